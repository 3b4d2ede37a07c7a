#include "cli.h"

#include "tool/session/names.h"
#include "util/json.h"
#include "util/print.h"

static bool has_jedec_id(const norsim_part *part)
{
    return part->jedec_id[0] != 0;
}

static json_t *part_json(const norsim_part *part)
{
    json_t *options = json_array();
    for (unsigned option = 1; nsi_part_option_name(option); option <<= 1) {
        if (part->options & option) {
            json_array_append_new(options, json_string(nsi_part_option_name(option)));
        }
    }
    json_t *id = has_jedec_id(part) ? nsi_json_hex(part->jedec_id, 3) : json_null();
    return json_pack("{ss ss so so so so}", "name", part->name, "family", part->family->name,
                     "size", nsi_json_number(part->size), "jedec_id", id, "options", options,
                     "datasheet", nsi_json_text(part->datasheet));
}

static void print_row(const char *name, const char *size, const char *id, const char *options,
                      const char *datasheet)
{
    (void)printf("%-15s %-8s %-9s %-14s %s\n", name, size, id, options, datasheet);
}

static void print_part(const norsim_part *part)
{
    char id[16] = "-";
    if (has_jedec_id(part)) {
        (void)snprintf(id, sizeof id, "%02X %02X %02X", part->jedec_id[0], part->jedec_id[1],
                       part->jedec_id[2]);
    }
    char options[64] = "";
    for (unsigned option = 1; nsi_part_option_name(option); option <<= 1) {
        size_t used = strlen(options);
        if (part->options & option) {
            (void)snprintf(options + used, sizeof options - used, "%s%s", used ? "," : "",
                           nsi_part_option_name(option));
        }
    }
    print_row(part->name, nsi_format_size(part->size).text, id, *options ? options : "-",
              part->datasheet);
}

static int list_parts(const struct cli_args *args)
{
    if (args->json) {
        json_t *parts = json_array();
        for (size_t i = 0; norsim_part_at(i); i++) {
            json_array_append_new(parts, part_json(norsim_part_at(i)));
        }
        return nsi_print_result(parts, NSI_EXIT_OK);
    }
    print_row("PART", "SIZE", "JEDEC ID", "OPTIONS", "DATASHEET");
    for (size_t i = 0; norsim_part_at(i); i++) {
        print_part(norsim_part_at(i));
    }
    return NSI_EXIT_OK;
}

const struct cli_command cli_command_parts = {
    .name = "parts",
    .summary = "list the chips that norsim models",
    .description = "Lists the chips that norsim models. Wherever a part is named, any letter case "
                   "will do, and so will a full ordering number such as S25FL256LAGMFI001.\n"
                   "Another maker's chip can be approximated with --jedec-id, --size and --sfdp in "
                   "place of --part.",
    .example = "norsim parts",
    .shared = CLI_JSON,
    .run = list_parts,
};
