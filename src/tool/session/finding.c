#include "tool/session/finding.h"

#include "chip/findings.h"
#include "util/json.h"
#include "util/print.h"

void nsi_print_finding_text(FILE *file, const norsim_finding *finding)
{
    (void)fprintf(file, "%s: ", nsi_severity_name(finding->severity));
    nsi_print_safe(file, finding->message);
    (void)fprintf(file, " [%s]", finding->rule);
    if (*finding->document) {
        (void)fprintf(file, " (%s%s%s)", finding->document, *finding->section ? " " : "",
                      finding->section);
    }
}

json_t *nsi_finding_json(const norsim_finding *finding)
{
    return json_pack("{ss ss so ss ss so so}", "rule", finding->rule, "severity",
                     nsi_severity_name(finding->severity), "message",
                     nsi_json_text(finding->message), "document", finding->document, "section",
                     finding->section, "time_ns", nsi_json_number(finding->time_ns), "frame",
                     nsi_json_number(finding->frame));
}
