/* `norsim check --json`. */
#include "tool/check/print/printer.h"

#include "chip/operation.h"
#include "tool/check/follower/wire.h"
#include "tool/check/readers/names.h"
#include "util/json.h"

#include <inttypes.h>

static json_t *line_json(const struct check_printer *printer, const struct follow_frame *frame,
                         unsigned line)
{
    uint8_t bytes[FOLLOW_SHOWN_BYTES];
    size_t count = 0;
    for (; count < sizeof bytes && 8 * count + 8 <= frame->wire->count; count++) {
        bytes[count] = wire_byte(frame->wire->clocks + 8 * count, line);
    }
    return printer->check->wiring.channel[CAPTURE_IO0 + line] < 0 ? json_null()
                                                                  : nsi_json_hex(bytes, count);
}

static json_t *frame_json(const struct check_printer *printer, const struct follow_frame *frame)
{
    const struct nsi_frame *decoded = frame->decoded;
    bool addressed = frame->command && decoded->address_bytes && frame->has_address;
    return json_pack(
        "{sI sI sI so ss? so sb sI so so so sb sb sb}", "frame", (json_int_t)frame->number,
        "time_ns", (json_int_t)check_time_ns(printer, frame->start_ns), "clocks",
        (json_int_t)frame->clocks, "opcode", decoded ? json_integer(decoded->opcode) : json_null(),
        "name", frame->command ? frame->command->name : NULL, "address",
        addressed ? json_integer(decoded->address) : json_null(), "continuous",
        decoded && decoded->implied, "bytes", (json_int_t)(decoded ? decoded->count : 0), "data",
        nsi_json_hex(frame->data, decoded ? frame->data_count : 0), "mosi",
        line_json(printer, frame, 0), "miso", line_json(printer, frame, 1), "ignored",
        frame->ignored, "cut", frame->cut, "unreadable", frame->unreadable);
}

static bool flush_frame(struct check_printer *printer)
{
    struct check_repeat *repeat = &printer->repeat;
    if (!repeat->count) {
        return true;
    }
    printf("%s\n    ", repeat->any ? "," : "{\n  \"frames\": [");
    repeat->any = true;
    bool ok = json_object_set_new(repeat->frame, "count", nsi_json_number(repeat->count)) == 0 &&
              json_object_set_new(repeat->frame, "end_ns",
                                  json_integer(check_time_ns(printer, repeat->end_ns))) == 0 &&
              json_dumpf(repeat->frame, stdout, 0) == 0;
    json_decref(repeat->frame);
    repeat->frame = NULL;
    repeat->count = 0;
    return ok;
}

/* Only polls that are the same on both lines are folded, so nothing is lost but their times. */
void check_json_frame(void *user, const struct follow_frame *frame)
{
    struct check_printer *printer = user;
    struct check_repeat *repeat = &printer->repeat;
    uint64_t pattern = 0;
    for (uint32_t clock = 0; check_is_plain_poll(frame) && clock < frame->wire->count; clock++) {
        pattern = pattern << 4 | (frame->wire->clocks[clock].rise & 0xF);
    }
    if (!pattern || pattern != repeat->pattern) {
        repeat->failed |= !flush_frame(printer);
        repeat->frame = frame_json(printer, frame);
        repeat->pattern = pattern;
    }
    repeat->count++;
    repeat->end_ns = frame->end_ns;
}

static json_t *channels_json(const struct check *check)
{
    json_t *channels = json_object();
    for (unsigned role = 0; role < CAPTURE_ROLES; role++) {
        int index = check->wiring.channel[role];
        if (index >= 0) {
            const struct capture_channel *channel = &capture_info(check->capture)->channels[index];
            json_object_set_new(channels, capture_role_option(role),
                                json_pack("{so sI ss}", "name", nsi_json_text(channel->name),
                                          "number", (json_int_t)channel->number, "by",
                                          capture_reason_name(check->wiring.reason[role])));
        }
    }
    return channels;
}

static json_t *timing_json(const norsim_part *part, const struct follow_timing *timing)
{
    if (!timing->count) {
        return json_null();
    }
    return json_pack(
        "{so so so so so so so}", "count", nsi_json_number(timing->count), "shortest_ns",
        nsi_json_number(timing->shortest_ns), "mean_ns",
        nsi_json_number(timing->total_ns / timing->count), "longest_ns",
        nsi_json_number(timing->longest_ns), "poll_gap_ns", nsi_json_number(timing->slack_ns),
        "typical_ns",
        nsi_json_number(nsi_rated_ns(part, timing->timer, timing->length, NORSIM_TYPICAL)),
        "max_ns", nsi_json_number(nsi_rated_ns(part, timing->timer, timing->length, NORSIM_MAX)));
}

static json_t *commands_json(const norsim_part *part, const struct follow_totals *totals)
{
    json_t *commands = json_array();
    for (unsigned opcode = 0; opcode < NSI_COUNT(totals->by_opcode); opcode++) {
        const struct nsi_command *command = nsi_find_command(part, (uint8_t)opcode);
        if (totals->by_opcode[opcode].frames) {
            json_array_append_new(
                commands, json_pack("{si ss? so so so so}", "opcode", opcode, "name",
                                    command ? command->name : NULL, "frames",
                                    nsi_json_number(totals->by_opcode[opcode].frames), "bytes",
                                    nsi_json_number(totals->by_opcode[opcode].bytes), "ignored",
                                    nsi_json_number(totals->by_opcode[opcode].ignored), "busy",
                                    timing_json(part, &totals->by_opcode[opcode].timing)));
        }
    }
    return commands;
}

static json_t *result_json(const struct check_printer *printer, const struct check_result *result)
{
    const struct check *check = printer->check;
    const struct capture_info *info = capture_info(check->capture);
    unsigned assumptions = result->totals->assumptions;
    json_t *whole =
        json_pack("{ss so so ss sb so so s[s*s*] so}", "format", info->format, "sample_hz",
                  info->sample_hz > 0 ? nsi_json_number((uint64_t)info->sample_hz) : json_null(),
                  "channels", channels_json(check), "part", check->part->name, "approximate",
                  nsi_has_trait(check->part, NSI_APPROXIMATE), "jedec_id",
                  check->survey.jedec_id ? json_integer(check->survey.jedec_id) : json_null(),
                  "size", check->sized ? json_integer(check->part->size) : json_null(), "assumed",
                  assumptions & FOLLOW_ASSUMED_ADDRESS ? "address-bytes" : NULL,
                  assumptions & FOLLOW_ASSUMED_LATENCY ? "latency" : NULL, "commands",
                  commands_json(check->part, result->totals));
    if (json_object_update_new(whole, nsi_summary_json(&result->summary)) != 0 ||
        json_object_set(whole, "findings", printer->findings) != 0) {
        json_decref(whole);
        return NULL;
    }
    return whole;
}

bool check_json_result(struct check_printer *printer, const struct check_result *result)
{
    bool ok = flush_frame(printer) && !printer->repeat.failed;
    printf("%s", printer->repeat.any        ? "\n  ],"
                 : printer->request->frames ? "{\n  \"frames\": [],"
                                            : "{");
    if (result->extracted) {
        const char *comma = "";
        printf("\n  \"known_ranges\": [");
        for (uint32_t start = 0, length = 0; contents_next_range(result->contents, &start, &length);
             comma = ",") {
            printf("%s\n    {\"address\": %" PRIu32 ", \"length\": %" PRIu32 "}", comma, start,
                   length);
        }
        printf("\n  ],");
    }
    json_t *whole = result_json(printer, result);
    ok = ok && whole && json_dumpf(whole, stdout, JSON_INDENT(2) | JSON_EMBED) == 0;
    json_decref(whole);
    printf("}\n");
    return ok;
}
