#include "tool/report/journal.h"

#include "parts/advice.h"
#include "tool/report/list.h"

enum {
    KEPT_PER_RULE = 100,
};

static json_t *finding_json(const norsim_finding *finding, const struct journal_place *place)
{
    return json_pack("{so so so so so so so}", "time", nsi_json_number(finding->time_ns), "frame",
                     nsi_json_number(finding->frame), "message", nsi_json_text(finding->message),
                     "document", nsi_json_text(finding->document), "section",
                     nsi_json_text(finding->section), "file", nsi_json_text(place->file), "line",
                     nsi_json_number(place->line));
}

bool journal_add(struct journal *journal, enum nsi_rule rule, const norsim_finding *finding,
                 const struct journal_place *place, size_t *room)
{
    bool serious = finding->severity > NORSIM_NOTE;
    bool expected = place->expected && serious && rule != JOURNAL_FAILURE && !finding->fatal;
    struct journal_rule *entry = &journal->rules[rule][expected];
    journal->troubled |= serious && !expected;
    if (finding->severity > entry->severity) {
        entry->severity = finding->severity;
    }
    if (entry->count++ == 0) {
        entry->kept = json_array();
    } else if (entry->count <= KEPT_PER_RULE && *room) {
        --*room;
    } else {
        return false;
    }
    list_add(&entry->kept, finding_json(finding, place));
    return true;
}

static json_t *rule_json(unsigned rule, bool expected, const struct journal_rule *entry,
                         const norsim_part *part)
{
    static const struct nsi_rule_info failure = {
        .name = "failure",
        .summary = "The run did not go as it was meant to.",
    };
    const struct nsi_rule_info *info = rule == JOURNAL_FAILURE ? &failure : &nsi_rules[rule];
    struct nsi_advice advice = {""};
    if (rule != JOURNAL_FAILURE) {
        advice = nsi_rule_advice((enum nsi_rule)rule, part);
    }
    return json_pack("{ss ss ss ss sb so so}", "name", info->name, "summary", info->summary,
                     "advice", advice.text, "severity", nsi_severity_name(entry->severity),
                     "expected", expected, "count", nsi_json_number(entry->count), "kept",
                     entry->kept);
}

json_t *journal_finish(struct journal *journal, const norsim_part *part)
{
    json_t *list = json_array();
    for (unsigned rule = 0; rule <= JOURNAL_FAILURE; rule++) {
        for (unsigned expected = 0; expected < 2; expected++) {
            if (journal->rules[rule][expected].count) {
                list_add(&list, rule_json(rule, expected, &journal->rules[rule][expected], part));
            }
        }
    }
    return list;
}
