#include "tool/session/images.h"

#include "util/file.h"
#include "util/print.h"

#include <limits.h>

static void start_note(const char *path)
{
    (void)fputs("norsim: ", stderr);
    nsi_print_safe(stderr, path);
}

void nsi_note_image_facts(const char *path, const struct nsi_image_facts *facts)
{
    if (facts->created && facts->had_state) {
        start_note(path);
        (void)fputs(": it was missing, so this is a new chip, with a new state file\n", stderr);
    } else if (facts->rewritten_sectors) {
        start_note(path);
        (void)fprintf(stderr, ": another program changed %s; weak cells there are gone\n",
                      nsi_format_count(facts->rewritten_sectors, "sector").text);
    }
}

norsim_chip *nsi_edit_image(const char *path, const norsim_part *part, const norsim_config *config,
                            struct nsi_error *error)
{
    struct nsi_image_facts facts = {0};
    norsim_image_error failure;
    norsim_chip *chip = nsi_open_image(path, part, config, 0, &facts, &failure);
    if (chip) {
        nsi_note_image_facts(path, &facts);
    } else {
        nsi_set_error(error, "%s", failure.message);
    }
    return chip;
}

norsim_chip *nsi_copy_image(const char *path, const norsim_part *part, const norsim_config *config,
                            struct nsi_image_facts *facts, struct nsi_error *error)
{
    norsim_image_error failure;
    norsim_chip *chip = nsi_open_image(path, part, config, NORSIM_IMAGE_COPY, facts, &failure);
    if (!chip) {
        nsi_set_error(error, "%s", failure.message);
    }
    return chip;
}

bool nsi_close_chip(norsim_chip *chip, struct nsi_error *error)
{
    norsim_image_error failure;
    return norsim_close_image(chip, &failure) == NORSIM_OK ||
           nsi_fail(error, "%s", failure.message);
}

bool nsi_is_state_file(const char *path, const char *image)
{
    char state[PATH_MAX + sizeof NSI_STATE_SUFFIX];
    (void)snprintf(state, sizeof state, "%s%s", image, NSI_STATE_SUFFIX);
    return nsi_same_file(path, state);
}
