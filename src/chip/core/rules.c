#include "chip/core/rules.h"

#include "chip/core/text.h"

const struct nsi_rule_info nsi_rules[NSI_RULES] = {
#define RULE(id, name, severity, summary, advice) {name, summary, advice, severity},
#include "chip/core/rules.def"
#undef RULE
};

enum nsi_rule nsi_find_rule(const char *name)
{
    for (unsigned rule = 0; name && rule < NSI_RULES; rule++) {
        const char *rest = nsi_after_prefix(name, nsi_rules[rule].name);
        if (rest && !*rest) {
            return (enum nsi_rule)rule;
        }
    }
    return NSI_RULES;
}

const char *nsi_severity_name(enum norsim_severity severity)
{
    static const char *const names[] = {"note", "warning", "error"};
    return names[severity];
}
