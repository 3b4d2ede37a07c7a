/* The findings of a run: every one counted, and the first of each rule kept. */
#ifndef NSI_REPORT_JOURNAL_H
#define NSI_REPORT_JOURNAL_H

#include "chip/findings.h"
#include "util/json.h"

/* Stands for a rule where the run failed by something other than a finding. */
#define JOURNAL_FAILURE NSI_RULES

struct journal_place {
    const char *file; /* NULL outside a script */
    unsigned long line;
    bool expected;
};

struct journal_rule {
    uint64_t count;
    json_t *kept;
    enum norsim_severity severity; /* the worst, since a fatal finding is an error */
};

/* All zero is an empty journal. Expected findings are apart, in the second index. */
struct journal {
    struct journal_rule rules[NSI_RULES + 1][2];
    bool troubled; /* it has an error or warning that was not expected */
};

/* Whether it was kept. `*room` is how many more all journals together may keep; the first of a
 * rule is kept regardless. */
bool journal_add(struct journal *journal, enum nsi_rule rule, const norsim_finding *finding,
                 const struct journal_place *place, size_t *room);
/* Releases the journal. */
json_t *journal_finish(struct journal *journal, const norsim_part *part);

#endif
