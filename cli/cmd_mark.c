#include "cli.h"

#include "util/numbers.h"

#include <norsim/attach.h>
#include <norsim/sweep.h>

static int set_mark(const struct cli_args *args)
{
    struct nsi_error error;
    uint64_t mark;
    if (!nsi_parse_number(args->operands[0], 0, UINT64_MAX, &mark, &error)) {
        cli_usage(args, "%s", error.text);
    }
    norsim_chip *chip = norsim_attach();
    if (!chip) {
        if (errno == ENOENT) {
            nsi_say("there is no sweep to mark; run this from the --workload of `norsim sweep`");
        }
        return NSI_EXIT_BAD_INPUT;
    }
    norsim_mark(chip, mark);
    norsim_free(chip);
    return NSI_EXIT_OK;
}

const struct cli_command cli_command_mark = {
    .name = "mark",
    .summary = "tell a sweep how far its workload has come",
    .operands = "N",
    .description = "Sets a progress mark from a workload that reaches the chip through spidev. The "
                   "check of each later cut finds it in $NORSIM_MARK. A program that links the "
                   "library calls norsim_mark() instead.",
    .example = "norsim sweep --part S25FL116K --check ./verify \\\n"
               "    --workload './store first && norsim mark 1 && ./store second && norsim mark 2'",
    .min_operands = 1,
    .max_operands = 1,
    .run = set_mark,
};
