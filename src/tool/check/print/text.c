/* The heading and the summary of `norsim check`. */
#include "tool/check/print/printer.h"

#include "chip/operation.h"
#include "tool/check/readers/names.h"
#include "tool/report/report.h"

#include <inttypes.h>

static void say(const struct check_printer *printer, struct report *page, const char *name,
                const struct nsi_error *text)
{
    report_fact(page, name, text->text);
    if (!printer->request->json) {
        printf("%c%s: ", name[0] | 0x20, name + 1);
        nsi_print_safe(stdout, text->text);
        putchar('\n');
    }
}

static void describe_recording(const struct check *check, struct nsi_error *text)
{
    const struct capture_info *info = capture_info(check->capture);
    double step_ns = check->wiring.sample * info->tick_ns;
    if (info->decoded) {
        nsi_set_error(text, "%s", info->format);
    } else if (info->sample_hz > 0) {
        nsi_set_error(text, "%s, sampled at %s", info->format,
                      nsi_format_frequency((uint64_t)info->sample_hz).text);
    } else {
        nsi_set_error(text, "%s, with changes %s or more apart", info->format,
                      step_ns < 1 ? "under 1 ns"
                                  : nsi_format_duration((uint64_t)(step_ns + 0.5)).text);
    }
}

static void describe_channels(const struct check *check, struct nsi_error *text)
{
    static const char *const reasons[] = {
        [CAPTURE_BY_OPTION] = "as given",
        [CAPTURE_BY_NAME] = "by name",
        [CAPTURE_BY_BEHAVIOUR] = "by behaviour",
        [CAPTURE_BY_ORDER] = "by behaviour; IO2 and IO3 may be swapped",
        [CAPTURE_BY_DATA] = "by comparing reads",
    };
    const struct capture_wiring *wiring = &check->wiring;
    enum capture_reason reason = wiring->reason[CAPTURE_CS];
    text->text[0] = '\0';
    for (unsigned role = 0; role < CAPTURE_ROLES; role++) {
        if (wiring->channel[role] < 0) {
            continue;
        }
        if (wiring->reason[role] != reason) {
            nsi_set_error(text, "%s (%s)", text->text, reasons[reason]);
            reason = wiring->reason[role];
        }
        nsi_set_error(text, "%s%s%s = %s", text->text, role ? ", " : "", capture_role_pin(role),
                      capture_info(check->capture)->channels[wiring->channel[role]].name);
    }
    nsi_set_error(text, "%s (%s)%s", text->text, reasons[reason],
                  wiring->channel[CAPTURE_IO1] < 0
                      ? "; IO1 (MISO) is missing or never changes, so no answer is checked"
                      : "");
}

static void describe_part(const struct check *check, struct nsi_error *text)
{
    uint32_t id = check->survey.jedec_id;
    if (check->follow.part_is_given || !nsi_has_trait(check->part, NSI_APPROXIMATE)) {
        nsi_set_error(text, "%s, %s", check->part->name,
                      check->follow.part_is_given ? "as given" : "by the recorded ID");
    } else if (id) {
        nsi_set_error(text,
                      "generic, %s: ID %06" PRIX32 " is none of norsim's parts, so the model is "
                      "approximate",
                      check->sized ? nsi_format_size(check->part->size).text : "of unknown size",
                      id);
    } else if (check->survey.invalid_id) {
        nsi_set_error(text,
                      "generic, of unknown size: the recorded ID %06" PRIX32 " is no valid JEDEC "
                      "ID and may be garbled, so the model is approximate; give --part if you can",
                      check->survey.invalid_id);
    } else {
        nsi_set_error(text,
                      "generic, of unknown size: the recording shows no %s, so the model is "
                      "approximate; give --part if you can",
                      check->survey.id_unanswered ? "answer to its ID read" : "JEDEC ID");
    }
}

void check_print_heading(const struct check_printer *printer, struct report *page)
{
    struct nsi_error text;
    describe_recording(printer->check, &text);
    say(printer, page, "Recording", &text);
    describe_channels(printer->check, &text);
    say(printer, page, "Channels", &text);
    describe_part(printer->check, &text);
    say(printer, page, "Part", &text);
    if (check_time_ns(printer, 0) != 0) {
        nsi_set_error(&text, "counted from %s of the recording", check_time_text(printer, 0).text);
        report_fact(page, "Times", text.text);
    }
}

static void print_commands(const norsim_part *part, const struct follow_totals *totals)
{
    printf("\n%-34s %10s %12s %8s\n", "command", "frames", "data bytes", "ignored");
    for (unsigned opcode = 0; opcode < NSI_COUNT(totals->by_opcode); opcode++) {
        const struct nsi_command *command = nsi_find_command(part, (uint8_t)opcode);
        if (totals->by_opcode[opcode].frames) {
            printf("%02Xh %-30s %10" PRIu64 " %12" PRIu64 " %8" PRIu64 "\n", opcode,
                   command ? command->name : "unknown opcode", totals->by_opcode[opcode].frames,
                   totals->by_opcode[opcode].bytes, totals->by_opcode[opcode].ignored);
        }
    }
    if (totals->without_opcode) {
        printf("%-34s %10" PRIu64 "\n", "too short, cut or unreadable", totals->without_opcode);
    }
}

static void print_timings(const norsim_part *part, const struct follow_totals *totals)
{
    bool any = false;
    for (unsigned opcode = 0; opcode < NSI_COUNT(totals->by_opcode); opcode++) {
        const struct follow_timing *timing = &totals->by_opcode[opcode].timing;
        if (!timing->count) {
            continue;
        }
        if (!any) {
            printf("\n%-22s %6s %9s %9s %9s %9s   %s\n", "measured busy time", "count", "shortest",
                   "mean", "longest", "poll gap",
                   nsi_has_trait(part, NSI_APPROXIMATE) ? "generic typical, max"
                                                        : "datasheet typical, max");
        }
        any = true;
        printf(
            "%02Xh %-18s %6" PRIu64 " %9s %9s %9s %9s   %s, %s\n", opcode,
            part->family->commands[opcode].name, timing->count,
            nsi_format_duration(timing->shortest_ns).text,
            nsi_format_duration(timing->total_ns / timing->count).text,
            nsi_format_duration(timing->longest_ns).text,
            nsi_format_duration(timing->slack_ns).text,
            nsi_format_duration(nsi_rated_ns(part, timing->timer, timing->length, NORSIM_TYPICAL))
                .text,
            nsi_format_duration(nsi_rated_ns(part, timing->timer, timing->length, NORSIM_MAX))
                .text);
    }
}

static void print_ranges(const struct check_printer *printer, const struct check_result *result)
{
    int digits = result->extracted > 1U << 24 ? 7 : 6;
    uint32_t known = 0;
    printf("\nknown ranges\n");
    for (uint32_t start = 0, length = 0; contents_next_range(result->contents, &start, &length);) {
        printf("0x%0*" PRIX32 "-0x%0*" PRIX32 "  %s\n", digits, start, digits, start + length - 1,
               nsi_format_count(length, "byte").text);
        known += length;
    }
    printf("extracted: ");
    nsi_print_safe(stdout, printer->request->extract);
    printf(", %s, with %s known and FFh for the rest\n", nsi_format_size(result->extracted).text,
           nsi_format_count(known, "byte").text);
}

void check_print_result(const struct check_printer *printer, const struct check_result *result)
{
    const struct follow_totals *totals = result->totals;
    print_commands(printer->check->part, totals);
    print_timings(printer->check->part, totals);
    if (result->extracted) {
        print_ranges(printer, result);
    }
    putchar('\n');
    if (totals->assumptions & FOLLOW_ASSUMED_ADDRESS) {
        printf("assumed: 3-byte addresses; give --address-bytes if the chip started otherwise\n");
    }
    if (totals->assumptions & FOLLOW_ASSUMED_LATENCY) {
        printf("assumed: the latency code; give --latency if the reads look shifted\n");
    }
    nsi_print_summary(stdout, &result->summary, "recorded");
}
