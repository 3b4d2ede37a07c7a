#include "cli.h"

#include "tool/sfdp/sfdp.h"

static int explain_dump(const struct cli_args *args)
{
    struct nsi_error error;
    struct nsi_sfdp *sfdp = nsi_load_sfdp(args->operands[0], &error);
    if (!sfdp) {
        return nsi_say_error(&error);
    }
    int status = NSI_EXIT_OK;
    if (args->json) {
        status = nsi_print_result(nsi_sfdp_json(sfdp), status);
    } else {
        nsi_print_sfdp(stdout, sfdp);
    }
    (void)fflush(stdout);
    for (size_t i = 0; i < sfdp->warning_count; i++) {
        nsi_say("%s: warning: %s", args->operands[0], sfdp->warnings[i]);
    }
    nsi_free_sfdp(sfdp);
    return status;
}

const struct cli_command cli_command_sfdp = {
    .name = "sfdp",
    .summary = "explain a dump of a chip's SFDP tables",
    .operands = "FILE",
    .description = "Explains the SFDP tables of any maker's chip: size, page, erases, reads, times "
                   "and modes. FILE holds the SFDP space from address 0, binary or as hex text: "
                   "plain, a C array, or the output of xxd, hexdump or od. - is standard input.",
    .example = "echo '5A 000000 dummy 8 read 256' | norsim run --part S25FL164K - | norsim sfdp -",
    .shared = CLI_JSON,
    .min_operands = 1,
    .max_operands = 1,
    .run = explain_dump,
};
