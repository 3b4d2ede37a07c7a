#include "parts/advice.h"

#include "chip/core/text.h"

static void add_family(struct nsi_advice *advice, enum nsi_rule rule,
                       const struct nsi_family *family)
{
    if (family->advice && family->advice[rule]) {
        nsi_add_text(advice->text, sizeof advice->text, " %s: %s", family->name,
                     family->advice[rule]);
    }
}

struct nsi_advice nsi_rule_advice(enum nsi_rule rule, const norsim_part *part)
{
    struct nsi_advice advice = {""};
    nsi_add_text(advice.text, sizeof advice.text, "%s", nsi_rules[rule].advice);
    if (part) {
        add_family(&advice, rule, part->family);
        return advice;
    }
    for (size_t index = 0; (part = norsim_part_at(index)); index++) {
        if (!index || part->family != norsim_part_at(index - 1)->family) {
            add_family(&advice, rule, part->family);
        }
    }
    return advice;
}
