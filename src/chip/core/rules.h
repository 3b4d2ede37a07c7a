/* The table of rules, built from rules.def. */
#ifndef NSI_RULES_H
#define NSI_RULES_H

#include <norsim/norsim.h>

enum nsi_rule {
#define RULE(id, name, severity, summary, advice) NSI_RULE_##id,
#include "chip/core/rules.def"
#undef RULE
    NSI_RULES
};

struct nsi_rule_info {
    const char *name;
    const char *summary; /* one line */
    const char *advice;  /* a paragraph: why it matters and what to do */
    enum norsim_severity severity;
};

extern const struct nsi_rule_info nsi_rules[NSI_RULES];

/* In any letter case; NSI_RULES if there is none. */
enum nsi_rule nsi_find_rule(const char *name);
const char *nsi_severity_name(enum norsim_severity severity);

#endif
