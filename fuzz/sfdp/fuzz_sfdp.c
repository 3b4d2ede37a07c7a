/* Decodes any bytes as `norsim sfdp` does, and prints them both ways. */
#include "tool/sfdp/sfdp.h"
#include "util/json.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static FILE *sink;
    sink = sink ? sink : fopen("/dev/null", "w");
    struct nsi_error error;
    struct nsi_sfdp *sfdp = nsi_parse_sfdp("fuzz", data, size, &error);
    if (sfdp && sink) {
        nsi_print_sfdp(sink, sfdp);
        if (!nsi_print_json(sink, nsi_sfdp_json(sfdp)) || sfdp->extent > sfdp->length) {
            abort();
        }
    }
    nsi_free_sfdp(sfdp);
    return 0;
}
