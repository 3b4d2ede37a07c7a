#include "tool/report/usage.h"

#include "tool/report/list.h"

#include <stdlib.h>

bool usage_start(struct usage *usage, uint32_t size)
{
    *usage = (struct usage){.size = size, .sectors = size / NSI_SECTOR};
    uint64_t *cells = calloc((size_t)usage->sectors * LAYERS, sizeof *cells);
    for (size_t i = 0; cells && i < LAYERS; i++) {
        usage->layers[i] = cells + i * usage->sectors;
    }
    return cells != NULL;
}

/* A read rolls over at the end of the array, any number of times. */
static void map_read(struct usage *usage, uint32_t address, uint64_t bytes)
{
    uint64_t *read = usage->layers[LAYER_READ];
    if (bytes >= usage->size) {
        for (uint32_t i = 0; i < usage->sectors; i++) {
            read[i] += bytes / usage->size * NSI_SECTOR;
        }
        bytes %= usage->size;
    }
    while (bytes) {
        uint32_t room = NSI_SECTOR - address % NSI_SECTOR;
        uint32_t here = bytes < room ? (uint32_t)bytes : room;
        read[address / NSI_SECTOR] += here;
        address = (address + here) & (usage->size - 1);
        bytes -= here;
    }
}

void usage_frame(struct usage *usage, const norsim_chip *chip, const struct nsi_frame_event *frame)
{
    usage->frames++;
    if (!frame->has_opcode) {
        return;
    }
    struct command_usage *command = &usage->commands[frame->opcode];
    command->frames++;
    command->refused += frame->refused;
    command->bytes += frame->bytes;
    command->ns += frame->end_ns - frame->start_ns;
    if (frame->kind != NSI_CMD_READ || frame->refused) {
        return;
    }
    uint32_t address = frame->target;
    if (chip->family->commands[frame->opcode].wraps && chip->state->modes.wrap) {
        usage->layers[LAYER_READ][address / NSI_SECTOR] += frame->bytes;
    } else {
        map_read(usage, address, frame->bytes);
    }
}

void usage_operation(struct usage *usage, const struct nsi_operation *operation)
{
    usage->operations[operation->timer].count++;
    if (operation->address >= usage->size) {
        return;
    }
    uint32_t sector = operation->address / NSI_SECTOR;
    if (operation->kind == NSI_OP_PROGRAM) {
        usage->layers[LAYER_PROGRAMMED][sector] += operation->length;
    } else if (operation->kind == NSI_OP_ERASE) {
        for (uint32_t i = 0; i < operation->length / NSI_SECTOR; i++) {
            usage->layers[LAYER_ERASES][sector + i]++;
        }
    }
}

/* Pairs of a value and how many sectors in a row have it. */
static json_t *layer_json(const uint64_t *cells, uint32_t count)
{
    json_t *runs = json_array();
    for (uint32_t first = 0, next = 0; first < count; first = next) {
        while (next < count && cells[next] == cells[first]) {
            next++;
        }
        list_add(&runs, nsi_json_number(cells[first]));
        list_add(&runs, json_integer(next - first));
    }
    return runs;
}

static json_t *commands_json(const struct usage *usage, const norsim_part *part)
{
    json_t *list = json_array();
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        const struct command_usage *used = &usage->commands[opcode];
        const struct nsi_command *command = nsi_find_command(part, (uint8_t)opcode);
        if (used->frames) {
            list_add(&list,
                     json_pack("{si ss so so so so}", "opcode", (int)opcode, "name",
                               command ? command->name : "unknown opcode", "frames",
                               nsi_json_number(used->frames), "refused",
                               nsi_json_number(used->refused), "bytes",
                               nsi_json_number(used->bytes), "ns", nsi_json_number(used->ns)));
        }
    }
    return list;
}

static json_t *operations_json(const struct usage *usage, const norsim_part *part)
{
    static const char *const names[NSI_TIMERS] = {
        [NSI_T_W] = "register write", [NSI_T_PP] = "program",     [NSI_T_BP1] = "byte program",
        [NSI_T_BP2] = "byte program", [NSI_T_SE] = "4 KiB erase", [NSI_T_HBE] = "32 KiB erase",
        [NSI_T_BE] = "64 KiB erase",  [NSI_T_CE] = "chip erase",
    };
    json_t *list = json_array();
    for (unsigned timer = 0; timer < NSI_TIMERS; timer++) {
        const struct operation_usage *used = &usage->operations[timer];
        if (used->count) {
            list_add(&list, json_pack("{ss so so so so}", "name", names[timer], "count",
                                      nsi_json_number(used->count), "ns", nsi_json_number(used->ns),
                                      "typical", nsi_json_number(part->times[timer].typical_ns),
                                      "max", nsi_json_number(part->times[timer].max_ns)));
        }
    }
    return list;
}

json_t *usage_finish(struct usage *usage, const norsim_chip *chip)
{
    for (uint32_t i = 0; i < usage->sectors; i++) {
        usage->layers[LAYER_WEAR][i] = norsim_wear(chip, i * NSI_SECTOR);
    }
    json_t *layers = json_array();
    for (unsigned i = 0; i < LAYERS; i++) {
        list_add(&layers, layer_json(usage->layers[i], usage->sectors));
    }
    free(usage->layers[0]);
    return json_pack("{so so so so}", "frames", nsi_json_number(usage->frames), "layers", layers,
                     "commands", commands_json(usage, chip->part), "operations",
                     operations_json(usage, chip->part));
}
