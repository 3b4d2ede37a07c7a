#include "lib/heap/hosted.h"

#include "lib/os/reserve.h"
#include "parts/generic/generic.h"

#include <stdlib.h>
#include <string.h>

struct hosted {
    norsim_chip chip;
    struct nsi_generic *generic;
    void *store;
    void *planes;
    size_t planes_size;
};

static void destroy(norsim_chip *chip)
{
    struct hosted *hosted = (struct hosted *)chip;
    if (hosted->planes) {
        nsi_release_memory(hosted->planes, hosted->planes_size);
    }
    free(hosted->store);
    free(hosted->generic);
    free(hosted);
}

/* Fills the gaps in `pieces`. */
static bool allocate(struct hosted *hosted, const norsim_part *part, struct nsi_pieces *pieces)
{
    size_t planes = (size_t)!pieces->array + !pieces->weak;
    if (planes) {
        hosted->planes_size = planes * part->size;
        hosted->planes = nsi_reserve_memory(hosted->planes_size);
        if (!hosted->planes) {
            return false;
        }
        uint8_t *plane = hosted->planes;
        if (!pieces->array) {
            pieces->array = plane;
            plane += part->size;
        }
        pieces->weak = pieces->weak ? pieces->weak : plane;
    }
    if (!pieces->store) {
        pieces->store = hosted->store = malloc(nsi_store_size(part));
    }
    return pieces->store;
}

static norsim_chip *build(const norsim_part *part, const struct nsi_generic_spec *spec,
                          const norsim_config *config, struct nsi_pieces pieces)
{
    struct hosted *hosted = malloc(sizeof *hosted);
    if (!hosted) {
        return NULL;
    }
    norsim_chip *chip = &hosted->chip;
    hosted->store = hosted->planes = NULL;
    hosted->generic = spec ? malloc(sizeof *hosted->generic) : NULL;
    if (spec) {
        part = hosted->generic ? nsi_build_generic(hosted->generic, spec) : NULL;
    }
    if (!part || !nsi_config_fits(part, config) || !allocate(hosted, part, &pieces)) {
        destroy(chip);
        return NULL;
    }
    nsi_bind(chip, part, pieces.store, pieces.array, pieces.weak);
    chip->destroy = destroy;
    if (hosted->store) {
        nsi_format(chip, config);
    }
    if (!config || !config->quiet) {
        norsim_on_finding(chip, norsim_print_finding, NULL);
    }
    return chip;
}

norsim_chip *nsi_new_chip(const norsim_part *part, const norsim_config *config,
                          const struct nsi_pieces *pieces)
{
    return build(part, nsi_generic_spec_of(part), config,
                 pieces ? *pieces : (struct nsi_pieces){0});
}

norsim_chip *norsim_new(const char *part, const norsim_config *config)
{
    norsim_config merged = config ? *config : (norsim_config){0};
    unsigned options = 0;
    const norsim_part *found = norsim_find_part(part, &options);
    merged.options |= options;
    return found ? nsi_new_chip(found, &merged, NULL) : NULL;
}

norsim_chip *norsim_new_generic(uint32_t jedec_id, uint32_t size, const uint8_t *sfdp,
                                size_t sfdp_length, const norsim_config *config)
{
    struct nsi_generic_spec spec = {.jedec_id = jedec_id, .size = size};
    if (sfdp) {
        if (sfdp_length > sizeof spec.sfdp) {
            return NULL;
        }
        spec.sfdp_length = (uint32_t)sfdp_length;
        memcpy(spec.sfdp, sfdp, sfdp_length);
    }
    return build(NULL, &spec, config, (struct nsi_pieces){0});
}

void norsim_free(norsim_chip *chip)
{
    if (!chip) {
        return;
    }
    while (chip->observers) {
        struct nsi_observer *observer = chip->observers;
        nsi_unobserve(chip, observer);
        if (observer->release) {
            observer->release(observer, chip);
        }
    }
    if (chip->destroy) {
        chip->destroy(chip);
    }
}
