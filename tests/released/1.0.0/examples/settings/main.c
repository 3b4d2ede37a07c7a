/* Sweeps the store through the library, or serves as the two commands of `norsim sweep`. */
#include "scenario.h"

#include <norsim/attach.h>
#include <norsim/sweep.h>

#include <stdio.h>
#include <string.h>

static uint32_t saves = SCENARIO_SAVES;

static int sweep(norsim_sweep_config config)
{
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    config.workload = scenario_workload;
    config.check = scenario_check;
    config.user = &saves;
    int status = norsim_sweep(chip, &config, NULL);
    norsim_free(chip);
    return status < 0 ? 2 : status;
}

static int run_attached(norsim_sweep_fn *function)
{
    norsim_chip *chip = norsim_attach();
    if (!chip) {
        fputs("run this as the --workload or --check of `norsim sweep`\n", stderr);
        return 2;
    }
    int status = function(chip, &saves);
    norsim_free(chip);
    return status != 0;
}

int main(int argc, char **argv)
{
    const char *word = argc == 2 ? argv[1] : "";
    if (strcmp(word, "between") == 0) {
        return sweep((norsim_sweep_config){.mode = NORSIM_CUT_BETWEEN});
    }
    if (strcmp(word, "anywhere") == 0) {
        return sweep((norsim_sweep_config){.mode = NORSIM_CUT_ANYWHERE});
    }
    if (argc == 3 && strcmp(argv[1], "replay") == 0) {
        return sweep((norsim_sweep_config){.replay = argv[2]});
    }
    if (strcmp(word, "workload") == 0) {
        return run_attached(scenario_workload);
    }
    if (strcmp(word, "check") == 0) {
        return run_attached(scenario_check);
    }
    fprintf(stderr, "usage: %s between | anywhere | replay ID | workload | check\n", argv[0]);
    return 2;
}
