/* Parts, options and rules by the names that users type. Errors give no place. */
#ifndef NSI_SESSION_NAMES_H
#define NSI_SESSION_NAMES_H

#include "chip/part.h"
#include "util/error.h"

/* ORs the options that an ordering number implies into `options`. */
bool nsi_parse_part(const char *name, const norsim_part **part, unsigned *options,
                    struct nsi_error *error);
/* ORs the option into `options`. */
bool nsi_parse_part_option(const char *name, unsigned *options, struct nsi_error *error);
bool nsi_check_part_options(const norsim_part *part, unsigned options, struct nsi_error *error);
/* Of one enum norsim_option; NULL past the last. */
const char *nsi_part_option_name(unsigned option);

bool nsi_parse_rule(const char *name, enum nsi_rule *rule, struct nsi_error *error);

#endif
