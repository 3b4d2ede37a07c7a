#include "chip/part.h"
#include "test.h"

static const struct nsi_currents *currents_of(const char *name)
{
    test_context("%s", name);
    return norsim_find_part(name, NULL)->currents;
}

#define CHECK_CURRENT(current, typical, max)                                                       \
    do {                                                                                           \
        CHECK_EQ((current).typical_ua, typical);                                                   \
        CHECK_EQ((current).max_ua, max);                                                           \
    } while (0)

TEST(every_part_has_currents_for_all_it_can_do)
{
    const norsim_part *part;
    for (size_t i = 0; (part = norsim_part_at(i)); i++) {
        const struct nsi_currents *currents = currents_of(part->name);
        CHECK(currents && currents->single[0].mhz && currents->block_erase.typical_ua);
        CHECK_EQ(currents->sector_erase.typical_ua != 0, nsi_find_command(part, 0x20) != NULL);
        CHECK(currents->asleep.typical_ua < currents->standby.typical_ua);
    }
}

TEST(reads_draw_the_printed_current_at_the_printed_clocks)
{
    static const struct {
        const char *part;
        unsigned lanes, mhz, typical_ua, max_ua;
    } rows[] = {
        {"S25FL004D", NORSIM_X1, 50, 9000, 12000},
        {"S25FL116K", NORSIM_X1, 1, 4000, 6000},
        {"S25FL132K", NORSIM_X2, 33, 7000, 10500},
        {"GM25FL116K", NORSIM_X4, 50, 9000, 13500},
        {"S25FL116K-2013", NORSIM_X4, 108, 16000, 25000},
        {"S25FL128L", NORSIM_X1, 20, 10000, 15000},
        {"S25FL128L", NORSIM_X1, 108, 20000, 25000},
        {"S25FL128L", NORSIM_X1, 133, 22000, 30000},
        {"S25FL256L", NORSIM_X4, 133, 30000, 35000},
        {"S25FL256L", NORSIM_X4 | NORSIM_DDR, 66, 22000, 25000},
    };
    for (size_t i = 0; i < NSI_COUNT(rows); i++) {
        CHECK_CURRENT(
            nsi_read_current(currents_of(rows[i].part), rows[i].lanes, rows[i].mhz * 1000),
            rows[i].typical_ua, rows[i].max_ua);
    }
}

TEST(read_current_is_linear_between_rows_and_flat_outside_them)
{
    const struct nsi_currents *currents = currents_of("S25FL128L");
    CHECK_CURRENT(nsi_read_current(currents, NORSIM_X1, 35000), 12500, 17500);
    CHECK_CURRENT(nsi_read_current(currents, NORSIM_X1, 0), 10000, 15000);
    CHECK_CURRENT(nsi_read_current(currents, NORSIM_X1, UINT32_MAX), 22000, 30000);
    CHECK_CURRENT(nsi_read_current(currents, NORSIM_X4, 200000), 30000, 35000);
    CHECK_CURRENT(nsi_read_current(currents, NORSIM_X2, 50000), 15000, 20000);
}

TEST(the_larger_fl1_k_parts_may_draw_more_in_deep_power_down)
{
    CHECK_CURRENT(currents_of("S25FL116K")->asleep, 2, 5);
    CHECK_CURRENT(currents_of("S25FL132K")->asleep, 2, 8);
    CHECK_CURRENT(currents_of("S25FL164K")->asleep, 2, 8);
}
