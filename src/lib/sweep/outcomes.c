#include "lib/sweep/outcomes.h"

#include <stdlib.h>
#include <string.h>

void nsi_add_outcome(struct nsi_log *log, uint64_t order, const struct nsi_path *path,
                     const struct nsi_verdict *verdict)
{
    /* When nearly every cut of a long sweep fails, the later ones do without their output. */
    bool with_output = verdict->failure[0] && log->used < log->capacity / 4;
    const char *output = with_output ? verdict->output : "";
    size_t failure_size = strlen(verdict->failure) + 1;
    size_t output_size = strlen(output) + 1;
    struct nsi_outcome *outcome =
        nsi_log_append(log, 0, sizeof *outcome + failure_size + output_size);
    if (outcome) {
        outcome->order = order;
        outcome->path = *path;
        memcpy(outcome->failure, verdict->failure, failure_size);
        memcpy(outcome->failure + failure_size, output, output_size);
    }
}

static int by_order(const void *left, const void *right)
{
    uint64_t a = (*(const struct nsi_outcome *const *)left)->order;
    uint64_t b = (*(const struct nsi_outcome *const *)right)->order;
    return (a > b) - (a < b);
}

bool nsi_sort_outcomes(const struct nsi_log *log, const norsim_chip *chip,
                       struct nsi_outcomes *outcomes)
{
    const size_t most = log->used / sizeof(struct nsi_outcome) + 1;
    *outcomes = (struct nsi_outcomes){.chip = chip, .all = calloc(most, sizeof(void *))};
    if (!outcomes->all) {
        return false;
    }
    bool sorted = true;
    uint64_t last = 0;
    for (const struct nsi_record *record = nsi_log_next(log, NULL); record;
         record = nsi_log_next(log, record)) {
        const struct nsi_outcome *outcome = nsi_record_body(record);
        outcomes->all[outcomes->count++] = outcome;
        sorted &= outcome->order >= last;
        last = outcome->order;
        if (outcome->failure[0]) {
            const struct nsi_outcome *first = outcomes->first_failure;
            outcomes->first_failure = first && first->order < outcome->order ? first : outcome;
            outcomes->failures++;
        }
    }
    if (!sorted) {
        qsort(outcomes->all, outcomes->count, sizeof(void *), by_order);
    }
    return true;
}

norsim_cut nsi_public_cut(const struct nsi_outcomes *outcomes, const struct nsi_outcome *outcome,
                          struct nsi_cut_words *words)
{
    const struct nsi_path *path = &outcome->path;
    nsi_describe_cut(outcomes->chip, path, words);
    return (norsim_cut){
        .id = words->id,
        .during = words->during,
        .phase = words->phase,
        .failure = outcome->failure[0] ? outcome->failure : NULL,
        .output = outcome->failure + strlen(outcome->failure) + 1,
        .operation = path->points[0].operation,
        .mark = path->points[path->depth - 1].mark,
        .time_ns = path->points[0].time_ns,
    };
}
