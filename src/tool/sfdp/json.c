/* A decoded SFDP dump, as JSON. What the dump does not say is left out. */
#include "tool/sfdp/sfdp.h"

#include "util/json.h"

static void set_time(json_t *object, struct nsi_sfdp_time time)
{
    if (time.typical_ns) {
        json_object_set_new(object, "typical_ns", nsi_json_number(time.typical_ns));
        json_object_set_new(object, "max_ns", nsi_json_number(time.max_ns));
    }
}

static json_t *time_json(struct nsi_sfdp_time time)
{
    json_t *object = time.typical_ns ? json_object() : NULL;
    set_time(object, time);
    return object;
}

static json_t *pair_json(const struct nsi_sfdp_pair *pair)
{
    return pair->delay_ns ? json_pack("{si si so}", "enter", pair->enter, "leave", pair->leave,
                                      "delay_ns", nsi_json_number(pair->delay_ns))
                          : NULL;
}

static json_t *tables_json(const struct nsi_sfdp *sfdp)
{
    json_t *list = json_array();
    for (size_t i = 0; i < sfdp->header_count; i++) {
        const struct nsi_sfdp_header *header = &sfdp->headers[i];
        json_array_append_new(list, json_pack("{si si si si si}", "id", header->id, "major",
                                              header->major, "minor", header->minor, "address",
                                              (int)header->address, "dwords", header->dwords));
    }
    return list;
}

static json_t *erases_json(const struct nsi_sfdp *sfdp)
{
    json_t *list = json_array();
    for (size_t i = 0; i < sfdp->erase_count; i++) {
        const struct nsi_sfdp_erase *erase = &sfdp->erases[i];
        json_array_append_new(list, json_pack("{so si}", "size", nsi_json_number(erase->size),
                                              "opcode", erase->opcode));
    }
    return list;
}

static json_t *erase_details_json(const struct nsi_sfdp *sfdp)
{
    json_t *list = erases_json(sfdp);
    for (size_t i = 0; i < sfdp->erase_count; i++) {
        const struct nsi_sfdp_erase *erase = &sfdp->erases[i];
        json_t *object = json_array_get(list, i);
        if (erase->opcode_4byte != NSI_SFDP_ABSENT) {
            json_object_set_new(object, "opcode_4byte", json_integer(erase->opcode_4byte));
        }
        set_time(object, erase->time);
    }
    return list;
}

static json_t *reads_json(const struct nsi_sfdp *sfdp)
{
    json_t *list = json_array();
    for (size_t i = 0; i < sfdp->read_count; i++) {
        const struct nsi_sfdp_read *read = &sfdp->reads[i];
        json_array_append_new(list, json_pack("{ss si si si}", "lanes", read->lanes, "opcode",
                                              read->opcode, "mode_clocks", read->mode_clocks,
                                              "dummy_clocks", read->dummy_clocks));
    }
    return list;
}

static json_t *regions_json(const struct nsi_sfdp *sfdp)
{
    json_t *list = sfdp->region_count ? json_array() : NULL;
    for (size_t i = 0; i < sfdp->region_count; i++) {
        const struct nsi_sfdp_region *region = &sfdp->regions[i];
        json_t *sizes = json_array();
        for (size_t j = 0; j < sfdp->erase_count; j++) {
            if (region->erase_types >> sfdp->erases[j].type & 1) {
                json_array_append_new(sizes, nsi_json_number(sfdp->erases[j].size));
            }
        }
        json_array_append_new(list,
                              json_pack("{si so so so}", "configuration", region->configuration,
                                        "address", nsi_json_number(region->address), "size",
                                        nsi_json_number(region->size), "erase_sizes", sizes));
    }
    return list;
}

static json_t *opcodes_json(const struct nsi_sfdp *sfdp)
{
    json_t *list = sfdp->opcode_4byte_count ? json_array() : NULL;
    for (size_t i = 0; i < sfdp->opcode_4byte_count; i++) {
        json_array_append_new(list, json_integer(sfdp->opcodes_4byte[i]));
    }
    return list;
}

static json_t *address_bytes_json(const struct nsi_sfdp *sfdp)
{
    return json_pack("[o* o*]", sfdp->address_3 ? json_integer(3) : NULL,
                     sfdp->address_4 ? json_integer(4) : NULL);
}

static json_t *warnings_json(const struct nsi_sfdp *sfdp)
{
    json_t *list = json_array();
    for (size_t i = 0; i < sfdp->warning_count; i++) {
        json_array_append_new(list, json_string(sfdp->warnings[i]));
    }
    return list;
}

json_t *nsi_sfdp_json(const struct nsi_sfdp *sfdp)
{
    json_t *result =
        json_pack("{so si sb so}", "size", nsi_json_number(sfdp->size), "page", (int)sfdp->page,
                  "page_stated", sfdp->page_stated, "erase", erases_json(sfdp));
    /* jansson sets no member for a NULL value. */
    json_object_set_new(result, "erase_details", erase_details_json(sfdp));
    json_object_set_new(result, "major", json_integer(sfdp->major));
    json_object_set_new(result, "minor", json_integer(sfdp->minor));
    json_object_set_new(result, "tables", tables_json(sfdp));
    json_object_set_new(result, "address_bytes", address_bytes_json(sfdp));
    json_object_set_new(result, "reads", reads_json(sfdp));
    json_object_set_new(result, "ddr", json_boolean(sfdp->ddr));
    if (sfdp->quad_enable != NSI_SFDP_ABSENT) {
        json_object_set_new(result, "quad_enable", json_integer(sfdp->quad_enable));
    }
    json_object_set_new(result, "page_program", time_json(sfdp->page_program));
    json_object_set_new(result, "chip_erase", time_json(sfdp->chip_erase));
    json_object_set_new(result, "erase_suspend", pair_json(&sfdp->erase_suspend));
    json_object_set_new(result, "program_suspend", pair_json(&sfdp->program_suspend));
    json_object_set_new(result, "power_down", pair_json(&sfdp->power_down));
    json_object_set_new(result, "opcodes_4byte", opcodes_json(sfdp));
    json_object_set_new(result, "sector_map", regions_json(sfdp));
    json_object_set_new(result, "warnings", warnings_json(sfdp));
    return result;
}
