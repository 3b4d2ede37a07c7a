/* A generic part from what the user says of it: its ID, perhaps a dump, and then its size. */
#ifndef NSI_SESSION_GENERIC_H
#define NSI_SESSION_GENERIC_H

#include "parts/generic/generic.h"
#include "util/error.h"

bool nsi_set_generic_id(struct nsi_generic_spec *spec, const char *hex, struct nsi_error *error);

/* The dump's tables end at `extent`. What it holds beyond them may be dropped. The error has no
 * place. */
bool nsi_set_generic_sfdp(struct nsi_generic_spec *spec, const uint8_t *dump, size_t length,
                          size_t extent, struct nsi_error *error);

/* Builds the part inside `generic`, which must then stay where it is. NULL on failure. */
const norsim_part *nsi_finish_generic(struct nsi_generic *generic, struct nsi_generic_spec *spec,
                                      uint64_t size, struct nsi_error *error);

#endif
