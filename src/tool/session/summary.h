/* Traffic, time and findings, added up over chips. */
#ifndef NSI_SESSION_SUMMARY_H
#define NSI_SESSION_SUMMARY_H

#include "chip/chip.h"

#include <jansson.h>
#include <stdio.h>

struct nsi_summary {
    struct nsi_traffic traffic;
    uint64_t time_ns;
    uint64_t by_severity[NORSIM_ERROR + 1];
    uint64_t by_rule[NSI_RULES];
    bool fatal[NSI_RULES]; /* the rule was made fatal, and so counts as an error */
};

void nsi_add_to_summary(struct nsi_summary *summary, const norsim_chip *chip);
/* `time_kind` is "virtual" or "recorded". */
void nsi_print_summary(FILE *file, const struct nsi_summary *summary, const char *time_kind);
/* {time_ns, traffic: {...}, errors, warnings, notes, rules: {name: count}} */
json_t *nsi_summary_json(const struct nsi_summary *summary);

#endif
