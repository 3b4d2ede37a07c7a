/* From an image's files to a chip. Every check comes before the first write. */
#include "lib/image/image.h"
#include "lib/image/journal.h"
#include "lib/image/live.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

struct opening {
    struct nsi_image_files files;
    struct nsi_state_file state;
    void *state_bytes; /* the mapped state file, or NULL */
    const norsim_part *part;
    norsim_config config;
    struct nsi_image_facts facts;
    norsim_image_error *error;
};

static bool same_part(const norsim_part *one, const norsim_part *other)
{
    const struct nsi_generic_spec *a = nsi_generic_spec_of(one);
    const struct nsi_generic_spec *b = nsi_generic_spec_of(other);
    if (!a || !b) {
        return one == other;
    }
    return a->jedec_id == b->jedec_id && a->size == b->size && a->sfdp_length == b->sfdp_length &&
           memcmp(a->sfdp, b->sfdp, a->sfdp_length) == 0;
}

static bool check_config(const struct opening *opening)
{
    return nsi_config_fits(opening->part, &opening->config) ||
           nsi_image_refuse(opening->error,
                            "%s: the %s lacks the option that was asked for, or another setting "
                            "is invalid",
                            opening->files.path, opening->part->name);
}

static bool create(struct opening *opening, bool writable)
{
    struct nsi_image_files *files = &opening->files;
    if (!writable || !opening->part) {
        return nsi_image_fail(opening->error, NORSIM_E_IO, "%s: there is no such image%s",
                              files->path, writable ? "; name a part to create it" : "");
    }
    if (!check_config(opening)) {
        return false;
    }
    opening->facts.created = true;
    opening->facts.had_state = files->state >= 0;
    norsim_chip *blank = nsi_new_chip(opening->part, &opening->config, NULL);
    bool ok = blank ? nsi_write_image_files(files, blank, nsi_journal_size(blank),
                                            NSI_WRITE_ARRAY | NSI_WRITE_IF_MISSING, opening->error)
                    : nsi_image_no_memory(opening->error, files->path);
    norsim_free(blank);
    return ok && nsi_open_image_files(files, true, opening->error);
}

/* Takes the part and its options from the state file, which must agree with any that were named. */
static bool read_state(struct opening *opening)
{
    const char *path = opening->files.state_path;
    size_t size = (size_t)opening->files.state_size;
    if (opening->files.state_size > INT32_MAX) {
        return nsi_image_refuse(opening->error,
                                "%s: not a norsim state file, which is under 2 GiB; move it away",
                                path);
    }
    if (size > 0) {
        void *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, opening->files.state, 0);
        if (bytes == MAP_FAILED) {
            return nsi_image_fail_errno(opening->error, path, "read it");
        }
        opening->state_bytes = bytes;
    }
    if (!nsi_parse_state(&opening->state, path, opening->state_bytes, size, opening->error)) {
        return false;
    }
    const norsim_part *stored = opening->state.part;
    if (opening->part && !same_part(opening->part, stored)) {
        bool namesake = strcmp(stored->name, opening->part->name) == 0;
        return nsi_image_refuse(opening->error,
                                "%s: the state file is for the %s, not the %s%s; leave the part "
                                "out, or use another image",
                                path, stored->name, opening->part->name,
                                namesake ? " with this size and SFDP" : "");
    }
    opening->part = opening->part ? opening->part : stored;
    if (!check_config(opening)) {
        return false;
    }
    uint32_t lacking = opening->config.options & ~opening->state.options;
    if (lacking) {
        return nsi_image_refuse(opening->error,
                                "%s: the state file is for the %s without the %s option; leave "
                                "the option out, or use another image",
                                path, stored->name,
                                lacking & NORSIM_QUAD_FIXED ? "quad-fixed" : "high-security");
    }
    opening->config.options = opening->state.options;
    return true;
}

static bool identify(struct opening *opening)
{
    const struct nsi_image_files *files = &opening->files;
    if (files->state >= 0) {
        return read_state(opening);
    }
    if (!opening->part) {
        return nsi_image_refuse(opening->error,
                                "%s: there is no state file to tell the part from; name the part",
                                files->path);
    }
    return check_config(opening);
}

static bool check_size(const struct opening *opening)
{
    const struct nsi_image_files *files = &opening->files;
    return files->raw_size == opening->part->size ||
           nsi_image_refuse(opening->error,
                            "%s: the file has %" PRIu64 " bytes, but the %s holds %u; %s",
                            files->path, files->raw_size, opening->part->name, opening->part->size,
                            files->raw_size < opening->part->size
                                ? "put it into a new image with `norsim image load`"
                                : "check the part and the file");
}

/* Brings in the state, once the array is in place, and powers up. */
static bool load_state(struct opening *opening, norsim_chip *chip)
{
    if (opening->state_bytes) {
        int rewritten = nsi_apply_state(&opening->state, chip);
        if (rewritten < 0) {
            return nsi_image_no_memory(opening->error, opening->files.path);
        }
        opening->facts.rewritten_sectors = (uint32_t)rewritten;
    }
    for (uint32_t sector = 0; sector < chip->size / NSI_SECTOR; sector++) {
        if (chip->wear[sector] < opening->config.wear) {
            chip->wear[sector] = opening->config.wear;
        }
    }
    nsi_boot(chip);
    return true;
}

static bool read_block(const struct opening *opening, uint32_t address, uint8_t *block)
{
    for (size_t length = 0; length < NSI_BLOCK;) {
        ssize_t got = pread(opening->files.raw, block + length, NSI_BLOCK - length,
                            (off_t)(address + length));
        if (got == 0) {
            errno = EIO; /* it has been cut short since it was measured */
        }
        if (got <= 0 && errno != EINTR) {
            return nsi_image_fail_errno(opening->error, opening->files.path, "read it");
        }
        length += got > 0 ? (size_t)got : 0;
    }
    return true;
}

/* Blank sectors are left out, so they cost the chip no memory. */
static bool copy_array(const struct opening *opening, norsim_chip *chip)
{
    uint8_t *block = malloc(NSI_BLOCK);
    bool ok = block || nsi_image_no_memory(opening->error, opening->files.path);
    for (uint32_t address = 0; ok && address < chip->size; address += NSI_BLOCK) {
        ok = read_block(opening, address, block);
        for (uint32_t at = 0; ok && at < NSI_BLOCK; at += NSI_SECTOR) {
            if (!nsi_is_blank(block + at, NSI_SECTOR)) {
                memcpy(nsi_edit_cells(chip, address + at), block + at, NSI_SECTOR);
            }
        }
    }
    free(block);
    return ok;
}

static norsim_chip *open_copy(struct opening *opening)
{
    norsim_chip *chip = nsi_new_chip(opening->part, &opening->config, NULL);
    if (chip ? copy_array(opening, chip) && load_state(opening, chip)
             : nsi_image_no_memory(opening->error, opening->files.path)) {
        return chip;
    }
    norsim_free(chip);
    return NULL;
}

static bool go_live(struct opening *opening, norsim_chip *chip, uint8_t *array)
{
    struct nsi_image_files *files = &opening->files;
    nsi_adopt_array(chip);
    if (!load_state(opening, chip)) {
        return false;
    }
    if (files->state < 0 &&
        !(nsi_write_image_files(files, chip, nsi_journal_size(chip), 0, opening->error) &&
          nsi_open_state_file(files, true, opening->error))) {
        return false;
    }
    return nsi_keep_in_image(chip, files, array, opening->error);
}

static norsim_chip *open_live(struct opening *opening)
{
    const char *path = opening->files.path;
    uint8_t *array = nsi_map_reserved(opening->files.raw, opening->part->size);
    if (!array) {
        nsi_set_image_errno(opening->error, path, "prepare it for writing");
        return NULL;
    }
    norsim_chip *chip =
        nsi_new_chip(opening->part, &opening->config, &(struct nsi_pieces){.array = array});
    if (chip ? go_live(opening, chip, array) : nsi_image_no_memory(opening->error, path)) {
        return chip;
    }
    norsim_free(chip);
    munmap(array, opening->part->size);
    return NULL;
}

static norsim_chip *open_named(struct opening *opening, bool writable)
{
    if (!nsi_open_image_files(&opening->files, writable, opening->error)) {
        return NULL;
    }
    opening->facts.had_state = opening->files.state >= 0;
    if ((opening->files.raw < 0 && !create(opening, writable)) || !identify(opening) ||
        !check_size(opening)) {
        return NULL;
    }
    return writable ? open_live(opening) : open_copy(opening);
}

norsim_chip *nsi_open_image(const char *path, const norsim_part *part, const norsim_config *config,
                            unsigned flags, struct nsi_image_facts *facts,
                            norsim_image_error *error)
{
    struct opening *opening = calloc(1, sizeof *opening);
    if (!opening) {
        (void)nsi_image_no_memory(error, path);
        return NULL;
    }
    opening->part = part;
    opening->config = config ? *config : (norsim_config){0};
    opening->error = error;
    norsim_chip *chip = nsi_name_image_files(&opening->files, path, error)
                            ? open_named(opening, !(flags & NORSIM_IMAGE_COPY))
                            : NULL;
    if (facts) {
        *facts = opening->facts;
    }
    if (opening->state_bytes) {
        munmap(opening->state_bytes, (size_t)opening->files.state_size);
    }
    nsi_close_image_files(&opening->files);
    free(opening);
    return chip;
}

norsim_chip *norsim_open_image(const char *path, const char *part, const norsim_config *config,
                               unsigned flags, norsim_image_error *error)
{
    norsim_image_error outcome = {0};
    norsim_config settings = config ? *config : (norsim_config){0};
    unsigned options = 0;
    const norsim_part *found = part ? norsim_find_part(part, &options) : NULL;
    norsim_chip *chip = NULL;
    settings.options |= options;
    if (part && !found) {
        (void)nsi_image_refuse(&outcome, "there is no part %s; `norsim parts` lists them", part);
    } else if (flags & ~(unsigned)NORSIM_IMAGE_COPY) {
        (void)nsi_image_refuse(&outcome, "norsim %s does not know the image flags 0x%X",
                               NORSIM_VERSION, flags);
    } else {
        chip = nsi_open_image(path, found, &settings, flags, NULL, &outcome);
    }
    (void)nsi_pass_image_error(&outcome, error);
    return chip;
}
