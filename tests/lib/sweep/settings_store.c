/* The mended example, under the sweeps that its own main() does not offer. */
#include "scenario.h"
#include "test.h"

#include <norsim/sweep.h>

static void survives(const char *part, uint32_t saves, norsim_sweep_config config)
{
    norsim_chip *chip = norsim_new(part, NULL);
    config.workload = scenario_workload;
    config.check = scenario_check;
    config.user = &saves;
    config.in_process = true;
    CHECK_EQ(norsim_sweep(chip, &config, NULL), NORSIM_OK);
    norsim_free(chip);
}

TEST(the_mended_store_survives_a_second_cut_during_recovery)
{
    survives("S25FL116K", 2, (norsim_sweep_config){.cut_recovery = true});
}

TEST(the_mended_store_survives_host_resets_with_no_finding)
{
    survives("S25FL256L", 40,
             (norsim_sweep_config){.mode = NORSIM_RESET_HOST, .fail_on = NORSIM_FAIL_ON_ERROR});
}
