/* From the module's parameters to a chip. */
#include "instance.h"
#include "readmemh.h"

#include "tool/session/names.h"
#include "util/file.h"
#include "util/print.h"

#include <norsim/image.h>

#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

#define LEAST_SCALE 1e-6
#define MOST_SCALE  1000.0

static bool take_part(const struct nsi_hdl_parameters *parameters, const norsim_part **part,
                      norsim_config *config, struct nsi_error *error)
{
    unsigned options = 0;
    if (!nsi_parse_part(parameters->part, part, &options, error)) {
        return nsi_fail(error, "PART: %s", error->text);
    }
    if (*parameters->option && !(nsi_parse_part_option(parameters->option, &options, error) &&
                                 nsi_check_part_options(*part, options, error))) {
        return nsi_fail(error, "OPTION: %s", error->text);
    }
    config->options = options;
    return true;
}

static bool take_timing(const struct nsi_hdl_parameters *parameters, norsim_config *config,
                        struct nsi_error *error)
{
    static const char *const names[] = {"typical", "max", "instant"};
    while (strcasecmp(parameters->timing, names[config->timing]) != 0) {
        if (++config->timing == NSI_COUNT(names)) {
            return nsi_fail(error, "TIMING is \"%s\"; use \"typical\", \"max\" or \"instant\"",
                            nsi_excerpt(parameters->timing).text);
        }
    }
    if (!(parameters->busy_scale >= LEAST_SCALE && parameters->busy_scale <= MOST_SCALE)) {
        return nsi_fail(error, "BUSY_SCALE is %g; use %g to %g, or TIMING \"instant\"",
                        parameters->busy_scale, LEAST_SCALE, MOST_SCALE);
    }
    config->busy_ppm = (uint32_t)(parameters->busy_scale * 1e6 + 0.5);
    return true;
}

/* `chip` may be NULL, to try the names only. */
static bool silence_rules(norsim_chip *chip, const char *list, struct nsi_error *error)
{
    static const char separators[] = ", ";
    while (*(list += strspn(list, separators))) {
        size_t length = strcspn(list, separators);
        struct nsi_words rule;
        (void)snprintf(rule.text, sizeof rule.text, "%.*s", (int)length, list);
        enum nsi_rule known;
        if (!nsi_parse_rule(rule.text, &known, error)) {
            return nsi_fail(error, "SILENCE: %s", error->text);
        }
        if (chip) {
            norsim_set_rule(chip, rule.text, NORSIM_SILENCE);
        }
        list += length;
    }
    return true;
}

/* Firmware or a bitstream, rather than a whole chip. */
static bool is_short_file(const char *path, const norsim_part *part)
{
    struct stat status;
    char *state_path;
    if (stat(path, &status) != 0 || status.st_size >= part->size || !S_ISREG(status.st_mode) ||
        asprintf(&state_path, "%s.state", path) < 0) {
        return false;
    }
    bool has_state = stat(state_path, &status) == 0;
    free(state_path);
    return !has_state;
}

static bool load_short_file(norsim_chip *chip, const char *path, uint32_t offset,
                            struct nsi_error *error)
{
    uint32_t size = norsim_part_size(norsim_part_of(chip));
    uint8_t *data;
    size_t length;
    if (!nsi_read_file(path, size, &data, &length, error)) {
        return false;
    }
    bool fits = norsim_poke(chip, offset, data, length) == NORSIM_OK;
    free(data);
    return fits || nsi_fail(error, "%s: %zu bytes at OFFSET 0x%X pass the end of the chip, 0x%X",
                            path, length, offset, size);
}

static norsim_chip *open_chip(const struct nsi_hdl_parameters *parameters, const norsim_part *part,
                              const norsim_config *config, struct nsi_error *error)
{
    bool write_back = parameters->flags & NSI_HDL_WRITE_BACK;
    const char *path = parameters->image;
    if (*path && (write_back || !is_short_file(path, part))) {
        if (parameters->offset && !*parameters->readmemh) {
            nsi_set_error(error, "OFFSET applies to READMEMH, or to an IMAGE that is shorter than "
                                 "the chip and not written back");
            return NULL;
        }
        norsim_image_error why;
        norsim_chip *chip = norsim_open_image(path, parameters->part, config,
                                              write_back ? 0 : NORSIM_IMAGE_COPY, &why);
        if (!chip) {
            nsi_set_error(error, "%s", why.message);
        }
        return chip;
    }
    norsim_chip *chip = norsim_new(parameters->part, config);
    if (!chip) {
        nsi_fail_memory(error);
    } else if (*path && !load_short_file(chip, path, (uint32_t)parameters->offset, error)) {
        norsim_free(chip);
        return NULL;
    }
    return chip;
}

static bool load_readmemh(const struct nsi_hdl_parameters *parameters, const norsim_part *part,
                          norsim_chip *chip, struct nsi_error *error)
{
    if (!*parameters->readmemh) {
        return true;
    }
    struct nsi_line_reader *reader = nsi_open_lines(parameters->readmemh, NSI_READMEMH_LINE, error);
    bool loaded =
        reader && nsi_readmemh(reader, chip, part->size, (uint32_t)parameters->offset, error);
    nsi_close_lines(reader);
    return loaded;
}

/* Whatever can be wrong is found before an image is made or changed. */
static bool check_parameters(const struct nsi_hdl_parameters *parameters, const norsim_part *part,
                             struct nsi_error *error)
{
    bool write_back = parameters->flags & NSI_HDL_WRITE_BACK;
    if (write_back && !*parameters->image) {
        return nsi_fail(error, "WRITE_BACK needs an IMAGE to write to");
    }
    if (parameters->offset >= part->size) {
        return nsi_fail(error, "OFFSET 0x%llX is past the end of the %s, 0x%X",
                        (unsigned long long)parameters->offset, part->name, part->size);
    }
    return silence_rules(NULL, parameters->silence, error) &&
           (!write_back || load_readmemh(parameters, part, NULL, error));
}

norsim_chip *nsi_hdl_make_chip(const struct nsi_hdl_parameters *parameters, struct nsi_error *error)
{
    const norsim_part *part;
    norsim_config config = {.seed = parameters->seed, .quiet = true};
    if (!take_part(parameters, &part, &config, error) || !take_timing(parameters, &config, error) ||
        !check_parameters(parameters, part, error)) {
        return NULL;
    }
    norsim_chip *chip = open_chip(parameters, part, &config, error);
    if (chip && !(silence_rules(chip, parameters->silence, error) &&
                  load_readmemh(parameters, part, chip, error))) {
        norsim_free(chip);
        return NULL;
    }
    return chip;
}
