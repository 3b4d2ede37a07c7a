#include "tool/session/summary.h"

#include "util/json.h"
#include "util/print.h"

#include <inttypes.h>

void nsi_add_to_summary(struct nsi_summary *summary, const norsim_chip *chip)
{
    const struct nsi_traffic *traffic = &chip->state->traffic;
    summary->traffic.frames += traffic->frames;
    summary->traffic.clocks += traffic->clocks;
    summary->traffic.bytes_read += traffic->bytes_read;
    summary->traffic.bytes_programmed += traffic->bytes_programmed;
    summary->traffic.programs += traffic->programs;
    summary->traffic.erases += traffic->erases;
    summary->traffic.register_writes += traffic->register_writes;
    summary->time_ns += norsim_now_ns(chip);

    const struct nsi_tally *tally = &chip->store->tally;
    for (size_t i = 0; i <= NORSIM_ERROR; i++) {
        summary->by_severity[i] += tally->by_severity[i];
    }
    for (size_t i = 0; i < NSI_RULES; i++) {
        summary->by_rule[i] += tally->by_rule[i];
        summary->fatal[i] |= tally->action[i] == NORSIM_FATAL;
    }
}

static void print_rules(FILE *file, const struct nsi_summary *summary,
                        enum norsim_severity severity)
{
    for (size_t i = 0; i < NSI_RULES; i++) {
        if (summary->by_rule[i] &&
            severity == (summary->fatal[i] ? NORSIM_ERROR : nsi_rules[i].severity)) {
            (void)fprintf(file, "  %8" PRIu64 "  %-7s  %s\n", summary->by_rule[i],
                          nsi_severity_name(severity), nsi_rules[i].name);
        }
    }
}

void nsi_print_summary(FILE *file, const struct nsi_summary *summary, const char *time_kind)
{
    const struct nsi_traffic *traffic = &summary->traffic;
    const uint64_t *count = summary->by_severity;
    (void)fprintf(file, "traffic: %s, %s read, %s (%s), %s, %s\n",
                  nsi_format_count(traffic->frames, "frame").text,
                  nsi_format_size(traffic->bytes_read).text,
                  nsi_format_count(traffic->programs, "program").text,
                  nsi_format_size(traffic->bytes_programmed).text,
                  nsi_format_count(traffic->erases, "erase").text,
                  nsi_format_count(traffic->register_writes, "register write").text);
    (void)fprintf(file, "%s time: %s\n", time_kind, nsi_format_duration(summary->time_ns).text);
    if (!count[NORSIM_ERROR] && !count[NORSIM_WARNING] && !count[NORSIM_NOTE]) {
        (void)fputs("findings: none\n", file);
        return;
    }
    (void)fprintf(file, "findings: %s, %s, %s\n",
                  nsi_format_count(count[NORSIM_ERROR], "error").text,
                  nsi_format_count(count[NORSIM_WARNING], "warning").text,
                  nsi_format_count(count[NORSIM_NOTE], "note").text);
    print_rules(file, summary, NORSIM_ERROR);
    print_rules(file, summary, NORSIM_WARNING);
    print_rules(file, summary, NORSIM_NOTE);
}

static json_t *traffic_json(const struct nsi_traffic *traffic)
{
    return json_pack("{so so so so so so so}", "frames", nsi_json_number(traffic->frames), "clocks",
                     nsi_json_number(traffic->clocks), "bytes_read",
                     nsi_json_number(traffic->bytes_read), "bytes_programmed",
                     nsi_json_number(traffic->bytes_programmed), "programs",
                     nsi_json_number(traffic->programs), "erases", nsi_json_number(traffic->erases),
                     "register_writes", nsi_json_number(traffic->register_writes));
}

json_t *nsi_summary_json(const struct nsi_summary *summary)
{
    json_t *rules = json_object();
    for (size_t i = 0; i < NSI_RULES; i++) {
        if (summary->by_rule[i]) {
            json_object_set_new(rules, nsi_rules[i].name, nsi_json_number(summary->by_rule[i]));
        }
    }
    const uint64_t *count = summary->by_severity;
    return json_pack("{so so so so so so}", "time_ns", nsi_json_number(summary->time_ns), "traffic",
                     traffic_json(&summary->traffic), "errors",
                     nsi_json_number(count[NORSIM_ERROR]), "warnings",
                     nsi_json_number(count[NORSIM_WARNING]), "notes",
                     nsi_json_number(count[NORSIM_NOTE]), "rules", rules);
}
