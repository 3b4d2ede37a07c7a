/* A finding as a line of text and as JSON. */
#ifndef NSI_SESSION_FINDING_H
#define NSI_SESSION_FINDING_H

#include <norsim/norsim.h>

#include <jansson.h>
#include <stdio.h>

/* "<severity>: <message> [<rule>] (<document> <section>)", to follow a place. No newline. */
void nsi_print_finding_text(FILE *file, const norsim_finding *finding);

/* {rule, severity, message, document, section, time_ns, frame} */
json_t *nsi_finding_json(const norsim_finding *finding);

#endif
