/* The cuts of a sweep: all counted by phase and by time, and the earliest failures kept. */
#ifndef NSI_REPORT_CUTS_H
#define NSI_REPORT_CUTS_H

#include "tool/report/report.h"
#include "util/json.h"

struct cuts;

/* NULL if there is no memory. */
struct cuts *cuts_new(void);
void cuts_add(struct cuts *cuts, const struct report_cut *cut);
json_t *cuts_json(struct cuts *cuts);
void cuts_free(struct cuts *cuts);

#endif
