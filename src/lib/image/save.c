/* Writing a chip out as new files. */
#include "lib/image/files.h"
#include "lib/image/format.h"

#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

/* Always the same name, so that the next try clears away what a killed one has left. */
#define DRAFT_SUFFIX ".norsim-new"

enum {
    CHUNK = NSI_BLOCK, /* divides every part's size */
};

/* A file that takes the place of `target` once it is complete. */
struct draft {
    const char *name; /* for messages */
    char target[PATH_MAX];
    char path[PATH_MAX + sizeof DRAFT_SUFFIX];
    int fd;
    bool unplaced;
};

static bool begin_draft(struct draft *draft, const char *name, size_t size,
                        norsim_image_error *error)
{
    struct stat old;
    draft->name = name;
    if (!realpath(name, draft->target)) {
        stpcpy(draft->target, name);
    }
    stpcpy(stpcpy(draft->path, draft->target), DRAFT_SUFFIX);
    unlink(draft->path);
    draft->fd = open(draft->path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    draft->unplaced = draft->fd >= 0;
    if (draft->fd < 0 || !nsi_reserve(draft->fd, size)) {
        return nsi_image_fail_errno(error, name, "create it");
    }
    if (stat(draft->target, &old) == 0) {
        (void)fchmod(draft->fd, old.st_mode & 0777);
    }
    return true;
}

static bool write_draft(const struct draft *draft, const uint8_t *data, size_t length,
                        norsim_image_error *error)
{
    while (length > 0) {
        ssize_t written = write(draft->fd, data, length);
        if (written < 0 && errno != EINTR) {
            return nsi_image_fail_errno(error, draft->name, "write it");
        }
        if (written > 0) {
            data += written;
            length -= (size_t)written;
        }
    }
    return true;
}

static bool place_draft(struct draft *draft, norsim_image_error *error)
{
    if (rename(draft->path, draft->target) != 0) {
        return nsi_image_fail_errno(error, draft->name, "put it in place");
    }
    draft->unplaced = false;
    return true;
}

static void end_draft(const struct draft *draft)
{
    if (draft->unplaced) {
        unlink(draft->path);
    }
    nsi_close_quietly(draft->fd);
}

static bool draft_array(struct draft *draft, const char *name, const norsim_chip *chip,
                        norsim_image_error *error)
{
    uint8_t *chunk = malloc(CHUNK);
    bool ok =
        chunk ? begin_draft(draft, name, chip->size, error) : nsi_image_no_memory(error, name);
    for (uint32_t address = 0; ok && address < chip->size; address += CHUNK) {
        nsi_read_cells(chip, address, chunk, CHUNK);
        ok = write_draft(draft, chunk, CHUNK, error);
    }
    free(chunk);
    return ok;
}

static bool draft_state(struct draft *draft, const char *name, const norsim_chip *chip, size_t room,
                        norsim_image_error *error)
{
    struct nsi_records records = {0};
    nsi_encode_state(&records, chip, NSI_WEAK_CHECKED);
    size_t size = NSI_STATE_HEADER + records.length;
    uint8_t *file = malloc(size);
    if (!file) {
        return nsi_image_no_memory(error, name);
    }
    records = (struct nsi_records){file + NSI_STATE_HEADER, records.length, 0};
    nsi_encode_state(&records, chip, NSI_WEAK_CHECKED);
    nsi_encode_header(file, (uint32_t)records.length);
    bool ok = begin_draft(draft, name, size > room ? size : room, error) &&
              write_draft(draft, file, size, error);
    free(file);
    return ok;
}

/* A missing raw file cannot be locked, so those who would create it take turns by its folder. */
static int lock_folder(const char *path)
{
    char copy[PATH_MAX];
    stpcpy(copy, path);
    int fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    while (fd >= 0 && flock(fd, LOCK_EX) != 0 && errno == EINTR) {
    }
    return fd;
}

/* The raw file comes last: without it a state file counts for nothing. */
static bool write_files(const struct nsi_image_files *files, const norsim_chip *chip, size_t room,
                        bool with_array, norsim_image_error *error)
{
    struct draft raw = {.fd = -1};
    struct draft state = {.fd = -1};
    bool ok = (!with_array || draft_array(&raw, files->path, chip, error)) &&
              draft_state(&state, files->state_path, chip, room, error) &&
              place_draft(&state, error) && (!with_array || place_draft(&raw, error));
    end_draft(&raw);
    end_draft(&state);
    return ok;
}

/* Whatever else has that name is not ours to replace. */
static bool is_replaceable(const struct nsi_image_files *files, norsim_image_error *error)
{
    char magic[NSI_STATE_VERSION_AT];
    return files->state < 0 ||
           (pread(files->state, magic, sizeof magic, 0) == sizeof magic &&
            memcmp(magic, NSI_STATE_MAGIC, sizeof magic) == 0) ||
           nsi_image_refuse(error, "%s: not a norsim state file; move it away", files->state_path);
}

bool nsi_write_image_files(const struct nsi_image_files *files, const norsim_chip *chip,
                           size_t room, unsigned flags, norsim_image_error *error)
{
    if (!is_replaceable(files, error)) {
        return false;
    }
    int folder = files->raw < 0 ? lock_folder(files->path) : -1;
    bool ok;
    if (files->raw < 0 && access(files->path, F_OK) == 0) {
        ok = (flags & NSI_WRITE_IF_MISSING) ||
             nsi_image_fail(error, NORSIM_E_STATE, "%s: another process has just created it",
                            files->path);
    } else {
        ok = write_files(files, chip, room, flags & NSI_WRITE_ARRAY, error);
    }
    nsi_close_quietly(folder);
    return ok;
}

int norsim_save_image(const norsim_chip *chip, const char *path, norsim_image_error *error)
{
    norsim_image_error outcome = {0};
    struct nsi_image_files files;
    if (nsi_name_image_files(&files, path, &outcome) &&
        nsi_open_image_files(&files, true, &outcome)) {
        (void)nsi_write_image_files(&files, chip, 0, NSI_WRITE_ARRAY, &outcome);
    }
    nsi_close_image_files(&files);
    return nsi_pass_image_error(&outcome, error);
}
