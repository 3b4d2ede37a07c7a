#include "tool/report/cuts.h"

#include "tool/report/list.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_MARKS = 65536,
    MOST_PHASES = 64,
    KEPT_FAILURES = 1000,
    KEPT_OUTPUT = 2048,
};

struct score {
    uint64_t cuts;
    uint64_t failed;
};

struct mark {
    uint64_t time_ns;
    struct score score;
};

struct phase {
    char name[80];
    struct score score;
};

struct failure {
    uint64_t time_ns;
    uint64_t order; /* of arrival, which breaks ties */
    json_t *json;
};

struct cuts {
    struct score total;
    uint64_t grain_ns; /* marks closer than this have been merged */
    size_t mark_count;
    size_t phase_count;
    size_t failure_count;
    uint64_t too_late_ns; /* a failure from this time on is not among the earliest */
    struct mark marks[MOST_MARKS];
    struct phase phases[MOST_PHASES];
    struct failure failures[KEPT_FAILURES * 2];
};

struct cuts *cuts_new(void)
{
    struct cuts *cuts = calloc(1, sizeof *cuts);
    if (cuts) {
        cuts->grain_ns = 1;
        cuts->too_late_ns = UINT64_MAX;
    }
    return cuts;
}

static void add_score(struct score *sum, struct score score)
{
    sum->cuts += score.cuts;
    sum->failed += score.failed;
}

static int compare(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

static int compare_marks(const void *a, const void *b)
{
    return compare(((const struct mark *)a)->time_ns, ((const struct mark *)b)->time_ns);
}

static int compare_failures(const void *one, const void *other)
{
    const struct failure *a = one;
    const struct failure *b = other;
    return a->time_ns != b->time_ns ? compare(a->time_ns, b->time_ns) : compare(a->order, b->order);
}

/* Leaves at most half of the marks. */
static void merge_marks(struct cuts *cuts)
{
    qsort(cuts->marks, cuts->mark_count, sizeof cuts->marks[0], compare_marks);
    for (;; cuts->grain_ns *= 2) {
        size_t kept = 0;
        for (size_t i = 0; i < cuts->mark_count; i++) {
            const struct mark *mark = &cuts->marks[i];
            if (kept && mark->time_ns - cuts->marks[kept - 1].time_ns < cuts->grain_ns) {
                add_score(&cuts->marks[kept - 1].score, mark->score);
            } else {
                cuts->marks[kept++] = *mark;
            }
        }
        cuts->mark_count = kept;
        if (kept <= MOST_MARKS / 2) {
            return;
        }
    }
}

static struct phase *phase_named(struct cuts *cuts, const char *name)
{
    for (size_t i = 0; i < cuts->phase_count; i++) {
        if (strncmp(cuts->phases[i].name, name, sizeof cuts->phases[i].name - 1) == 0) {
            return &cuts->phases[i];
        }
    }
    if (cuts->phase_count < MOST_PHASES) {
        struct phase *phase = &cuts->phases[cuts->phase_count++];
        (void)snprintf(phase->name, sizeof phase->name, "%s",
                       cuts->phase_count < MOST_PHASES ? name : "others");
    }
    return &cuts->phases[cuts->phase_count - 1];
}

static void keep_earliest(struct cuts *cuts)
{
    qsort(cuts->failures, cuts->failure_count, sizeof cuts->failures[0], compare_failures);
    while (cuts->failure_count > KEPT_FAILURES) {
        const struct failure *late = &cuts->failures[--cuts->failure_count];
        cuts->too_late_ns = late->time_ns;
        json_decref(late->json);
    }
}

/* The end of a check's output says why it failed. */
static json_t *output_json(const char *output)
{
    size_t length = output ? strlen(output) : 0;
    if (length <= KEPT_OUTPUT) {
        return nsi_json_text(output);
    }
    char text[KEPT_OUTPUT + sizeof "..."];
    (void)snprintf(text, sizeof text, "...%s", output + length - KEPT_OUTPUT);
    return nsi_json_text(text);
}

static void add_failure(struct cuts *cuts, const struct report_cut *cut)
{
    if (cuts->failure_count == sizeof cuts->failures / sizeof cuts->failures[0]) {
        keep_earliest(cuts);
    }
    cuts->failures[cuts->failure_count++] = (struct failure){
        .time_ns = cut->time_ns,
        .order = cuts->total.cuts,
        .json = json_pack("{so so so so so so}", "time", nsi_json_number(cut->time_ns), "id",
                          nsi_json_text(cut->id), "during", nsi_json_text(cut->during), "phase",
                          nsi_json_text(cut->phase), "failure", nsi_json_text(cut->failure),
                          "output", output_json(cut->output)),
    };
}

void cuts_add(struct cuts *cuts, const struct report_cut *cut)
{
    struct score score = {1, cut->failure != NULL};
    add_score(&cuts->total, score);
    add_score(&phase_named(cuts, cut->phase ? cut->phase : "")->score, score);
    if (cuts->mark_count == MOST_MARKS) {
        merge_marks(cuts);
    }
    cuts->marks[cuts->mark_count++] = (struct mark){cut->time_ns, score};
    if (cut->failure && cut->time_ns < cuts->too_late_ns) {
        add_failure(cuts, cut);
    }
}

static json_t *score_json(json_t *key, struct score score)
{
    return json_pack("[ooo]", key, nsi_json_number(score.cuts), nsi_json_number(score.failed));
}

json_t *cuts_json(struct cuts *cuts)
{
    merge_marks(cuts);
    keep_earliest(cuts);
    json_t *marks = json_array();
    json_t *phases = json_array();
    json_t *failures = json_array();
    for (size_t i = 0; i < cuts->mark_count; i++) {
        list_add(&marks, score_json(nsi_json_number(cuts->marks[i].time_ns), cuts->marks[i].score));
    }
    for (size_t i = 0; i < cuts->phase_count; i++) {
        list_add(&phases, score_json(nsi_json_text(cuts->phases[i].name), cuts->phases[i].score));
    }
    for (size_t i = 0; i < cuts->failure_count; i++) {
        list_add(&failures, json_incref(cuts->failures[i].json));
    }
    return json_pack("{so so so so so so}", "cuts", nsi_json_number(cuts->total.cuts), "failed",
                     nsi_json_number(cuts->total.failed), "grain", nsi_json_number(cuts->grain_ns),
                     "marks", marks, "phases", phases, "failures", failures);
}

void cuts_free(struct cuts *cuts)
{
    for (size_t i = 0; cuts && i < cuts->failure_count; i++) {
        json_decref(cuts->failures[i].json);
    }
    free(cuts);
}
