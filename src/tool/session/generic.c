#include "tool/session/generic.h"

#include "util/numbers.h"

bool nsi_set_generic_id(struct nsi_generic_spec *spec, const char *hex, struct nsi_error *error)
{
    uint64_t id;
    if (!nsi_parse_hex(hex, 0xFFFFFF, &id, error)) {
        return nsi_fail(error, "--jedec-id: %s", error->text);
    }
    if (id <= 0xFFFF || id == 0xFFFFFF) {
        return nsi_fail(
            error, "--jedec-id needs the maker's byte and the two of the device, as in EF4018");
    }
    spec->jedec_id = (uint32_t)id;
    return true;
}

bool nsi_set_generic_sfdp(struct nsi_generic_spec *spec, const uint8_t *dump, size_t length,
                          size_t extent, struct nsi_error *error)
{
    if (extent > sizeof spec->sfdp) {
        return nsi_fail(error, "its tables reach past the %zu bytes that a generic part serves",
                        sizeof spec->sfdp);
    }
    spec->sfdp_length = (uint32_t)(length < sizeof spec->sfdp ? length : sizeof spec->sfdp);
    memcpy(spec->sfdp, dump, spec->sfdp_length);
    return true;
}

const norsim_part *nsi_finish_generic(struct nsi_generic *generic, struct nsi_generic_spec *spec,
                                      uint64_t size, struct nsi_error *error)
{
    if (size < NSI_GENERIC_MIN_SIZE || size > NSI_GENERIC_MAX_SIZE || (size & (size - 1))) {
        nsi_set_error(error, "a generic part needs --size, a power of two from 64K to 256M");
        return NULL;
    }
    spec->size = (uint32_t)size;
    const norsim_part *part = nsi_build_generic(generic, spec);
    if (!part) {
        nsi_set_error(error,
                      "no generic part can be built from this --jedec-id, --size and --sfdp");
    }
    return part;
}
