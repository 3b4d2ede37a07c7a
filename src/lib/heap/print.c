/* The library's own printer of findings. */
#include "chip/findings.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MOST_PRINTED = 10
};

void norsim_print_finding(void *file, const norsim_finding *finding)
{
    FILE *out = file ? file : stderr;
    if (finding->severity == NORSIM_NOTE ||
        (finding->occurrence > MOST_PRINTED && !finding->fatal)) {
        return;
    }
    fprintf(out, "norsim: frame %llu at %s: %s: %s [%s] (%s%s%s)\n",
            (unsigned long long)finding->frame, nsi_duration_text(finding->time_ns).text,
            nsi_severity_name(finding->severity), finding->message, finding->rule,
            finding->document, finding->section[0] ? " " : "", finding->section);
    if (finding->fatal) {
        fflush(out);
        abort();
    }
    if (finding->occurrence == MOST_PRINTED) {
        fprintf(out, "norsim: more [%s] findings are counted, not printed\n", finding->rule);
    }
}
