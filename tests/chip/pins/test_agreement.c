/* Seeded random traffic. NORSIM_SEEDS in the environment asks for more runs. */
#include "test.h"
#include "traffic.h"

#include <stdlib.h>

typedef bool traffic_fn(struct choices *choices, struct reach *reach, struct nsi_error *why);

static struct reach run_seeds(traffic_fn *agree)
{
    const char *more = getenv("NORSIM_SEEDS");
    uint64_t seeds = 250 + (more ? strtoull(more, NULL, 10) : 0);
    struct reach reach = {0};
    for (uint64_t seed = 0; seed < seeds; seed++) {
        uint8_t data[4096];
        uint64_t state = seed;
        for (size_t i = 0; i < sizeof data; i++) {
            data[i] = (uint8_t)test_random(&state);
        }
        struct nsi_error why;
        if (!agree(&(struct choices){data, sizeof data}, &reach, &why)) {
            test_fail(__FILE__, __LINE__, "seed %llu: %s", (unsigned long long)seed, why.text);
        }
    }
    return reach;
}

TEST(the_three_ways_in_agree_on_data_state_time_and_findings)
{
    struct reach reach = run_seeds(ways_agree);
    CHECK(reach.frames > 20000 && reach.bytes_read > 50000 && reach.operations > 500);
    CHECK(reach.ddr_reads > 50 && reach.qpi_frames > 500 && reach.continuous_frames > 50);
    static const enum nsi_rule wanted[] = {
        NSI_RULE_BUSY,      NSI_RULE_CLOCK_TOO_FAST, NSI_RULE_CONTENTION,
        NSI_RULE_PAGE_WRAP, NSI_RULE_PARTIAL_BYTE,   NSI_RULE_CONTINUOUS_READ,
        NSI_RULE_SUSPENDED, NSI_RULE_RESET_PULSE,    NSI_RULE_REGISTERS_LOCKED,
        NSI_RULE_WEAK_CELL, NSI_RULE_MODE_CUT_SHORT, NSI_RULE_QPI_ONE_LANE,
    };
    for (size_t i = 0; i < NSI_COUNT(wanted); i++) {
        test_context("%s", nsi_rules[wanted[i]].name);
        CHECK(reach.rules[wanted[i]]);
    }
}

TEST(the_fast_path_of_the_pins_agrees_with_the_slow_one)
{
    struct reach reach = run_seeds(paths_agree);
    CHECK(reach.fast_edges > 100000);
    for (enum nsi_rule rule = NSI_RULE_FLOATING_INPUT; is_pin_rule(rule); rule++) {
        test_context("%s", nsi_rules[rule].name);
        CHECK(reach.rules[rule]);
    }
}
