#include "tool/session/names.h"

#include "util/print.h"
#include "util/spelling.h"

#include <strings.h>

bool nsi_parse_part(const char *name, const norsim_part **part, unsigned *options,
                    struct nsi_error *error)
{
    unsigned implied = 0;
    *part = norsim_find_part(name, &implied);
    if (*part) {
        *options |= implied;
        return true;
    }
    nsi_set_error(error, "unknown part '%s'; the parts are", nsi_excerpt(name).text);
    for (size_t i = 0; norsim_part_at(i); i++) {
        nsi_set_error(error, "%s%s %s", error->text, i ? "," : "", norsim_part_at(i)->name);
    }
    return false;
}

const char *nsi_part_option_name(unsigned option)
{
    return option == NORSIM_QUAD_FIXED      ? "quad-fixed"
           : option == NORSIM_HIGH_SECURITY ? "high-security"
                                            : NULL;
}

bool nsi_parse_part_option(const char *name, unsigned *options, struct nsi_error *error)
{
    for (unsigned option = 1; nsi_part_option_name(option); option <<= 1) {
        if (strcasecmp(name, nsi_part_option_name(option)) == 0) {
            *options |= option;
            return true;
        }
    }
    return nsi_fail(error, "unknown part option '%s'; the options are quad-fixed and high-security",
                    nsi_excerpt(name).text);
}

bool nsi_check_part_options(const norsim_part *part, unsigned options, struct nsi_error *error)
{
    for (unsigned option = 1; nsi_part_option_name(option); option <<= 1) {
        if (options & option & ~(unsigned)part->options) {
            return nsi_fail(error, "the %s has no option %s; `norsim parts` lists the options",
                            part->name, nsi_part_option_name(option));
        }
    }
    return true;
}

bool nsi_parse_rule(const char *name, enum nsi_rule *rule, struct nsi_error *error)
{
    *rule = nsi_find_rule(name);
    if (*rule != NSI_RULES) {
        return true;
    }
    struct nsi_guess guess = {.word = name};
    for (size_t i = 0; i < NSI_RULES; i++) {
        nsi_consider(&guess, nsi_rules[i].name);
    }
    return nsi_fail(error, "unknown rule '%s'%s; `norsim explain` lists the rules",
                    nsi_excerpt(name).text, nsi_suggestion(&guess, "").text);
}
