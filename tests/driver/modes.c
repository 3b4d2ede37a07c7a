/* Identification, the choice of mode, and handing the chip over. */
#include "rig.h"

TEST(each_part_is_identified_with_its_geometry)
{
    static const struct {
        const char *part;
        uint32_t id, size, erase_sizes;
    } parts[] = {
        {"S25FL004D", 0x000012, 512 * KIB, 0x10000},    {"S25FL116K", 0x014015, 2 * MIB, 0x11000},
        {"S25FL116K-2013", 0x014015, 2 * MIB, 0x11000}, {"GM25FL116K", 0x014015, 2 * MIB, 0x11000},
        {"S25FL132K", 0x014016, 4 * MIB, 0x11000},      {"S25FL164K", 0x014017, 8 * MIB, 0x11000},
        {"S25FL128L", 0x016018, 16 * MIB, 0x19000},     {"S25FL256L", 0x016019, 32 * MIB, 0x19000},
    };
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct nordrv *flash = &rig_start(parts[i].part, NULL, SINGLE)->flash;
        CHECK_EQ(flash->id, parts[i].id);
        CHECK_EQ(flash->size, parts[i].size);
        CHECK_EQ(flash->page_size, 256);
        CHECK_EQ(flash->erase_sizes, parts[i].erase_sizes);
        CHECK_EQ(flash->sector_size, i == 0 ? 64 * KIB : 4 * KIB);
    }
}

TEST(reads_use_the_fastest_shared_mode_with_enough_latency)
{
    enum {
        V = NORDRV_VARIABLE_CLOCK,
        Q = NORDRV_QPI,
        D = NORDRV_DDR
    };
    static const struct {
        const char *part;
        uint32_t mhz, lanes, abilities;
        uint32_t opcode, opcode_lanes, dummy, read_mhz;
    } cases[] = {
        {"S25FL004D", 133, 4, V | Q | D, 0x0B, 1, 8, 50},
        {"S25FL164K", 108, 1, 0, 0x0B, 1, 8, 108},
        {"S25FL164K", 78, 2, 0, 0xBB, 1, 0, 78},
        {"S25FL164K", 89, 2, 0, 0xBB, 1, 8, 89},
        {"S25FL164K", 78, 4, 0, 0xEB, 1, 4, 78},
        {"S25FL164K", 79, 4, 0, 0xEB, 1, 8, 79},
        {"S25FL116K-2013", 133, 4, V | Q | D, 0xEB, 1, 8, 108},
        {"S25FL128L", 108, 4, 0, 0xEB, 1, 8, 108},
        {"S25FL128L", 109, 4, V, 0xEB, 1, 13, 109},
        {"S25FL128L", 108, 4, Q, 0xEB, 4, 13, 108},
        {"S25FL128L", 66, 4, D, 0xED, 1, 8, 66},
        {"S25FL128L", 67, 4, D, 0xEB, 1, 8, 67},
        {"S25FL256L", 200, 1, V, 0x0C, 1, 13, 133},
        {"S25FL256L", 50, 2, 0, 0xBC, 1, 8, 50},
        {"S25FL256L", 200, 4, V, 0xEC, 1, 13, 133},
        {"S25FL256L", 100, 4, V | Q | D, 0xEE, 4, 8, 66},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct controller controller = {.name = "",
                                        .mhz = cases[i].mhz,
                                        .lanes = cases[i].lanes,
                                        .abilities = cases[i].abilities};
        struct rig *rig = rig_start(cases[i].part, NULL, controller);
        test_context("case %zu", i);
        check_round_trip(rig, rig->flash.size - 256);
        CHECK_EQ(rig->last.opcode, cases[i].opcode);
        CHECK_EQ(rig->last.opcode_lanes, cases[i].opcode_lanes);
        CHECK_EQ(rig->last.dummy_clocks, cases[i].dummy);
        CHECK_EQ(rig->last.clock_hz, cases[i].read_mhz * 1000000);
        CHECK_EQ(norsim_register_wear(rig->chip), 0);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(a_fixed_clock_that_is_too_fast_is_refused)
{
    /* The chips cannot be read at such a clock, so this port claims it but does slow down. */
    const char *parts[] = {"S25FL004D", "S25FL116K", "S25FL128L"};
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct rig *rig = rig_new(parts[i], NULL);
        struct nordrv_port port = norsim_nordrv_port(rig->chip);
        port.clock_hz = i == 0 ? 50000001 : 108000001;
        CHECK_EQ(nordrv_init(&rig->flash, &port, 0), NORDRV_E_CLOCK);
        port.clock_hz--;
        CHECK_EQ(nordrv_init(&rig->flash, &port, 0), NORDRV_OK);
    }
}

TEST(an_incomplete_port_is_refused_before_any_traffic)
{
    const struct controller controllers[] = {
        {.mhz = 0},
        {.mhz = 1, .max_length = 7},
        {.mhz = 1, .no_clock = true, .no_delay = true},
        {.mhz = 1, .no_clock = true, .no_delay = true, .plain_spi = true},
    };
    struct rig *rig = rig_new("S25FL116K", NULL);
    for (size_t i = 0; i < COUNT(controllers); i++) {
        CHECK_EQ(rig_init(rig, controllers[i], 0), NORDRV_E_PORT);
        CHECK_EQ(nordrv_erase(&rig->flash, 0, 4096), NORDRV_E_PORT);
    }
    CHECK_EQ(rig->operations, 0);
}

TEST(no_chip_is_an_error_within_two_seconds_whichever_way_the_lines_rest)
{
    for (int i = 0; i < 6; i++) {
        struct rig *rig = rig_new("S25FL256L", &(norsim_config){.pull_down = i % 2});
        rig->floating = i >= 4 ? 0x55 : 0;
        norsim_inject(rig->chip, NORSIM_MISSING, 0, 0);
        uint64_t start = norsim_now_ns(rig->chip);
        CHECK_EQ(rig_init(rig, i < 2 ? SINGLE : QPI, 0), NORDRV_E_NO_CHIP);
        CHECK(norsim_now_ns(rig->chip) - start < 2000000000);
    }
}

/* Makes every call, each on a copy of `before`. Those on a range of the array must give `ranged`,
 * those that need a feature `featured`, and the rest `other`. */
static void check_every_call(const struct nordrv *before, int ranged, int featured, int other)
{
    struct nordrv flash;
    struct nordrv_mapping mapping;
    uint8_t bytes[8] = {0};
#define CHECK_CALL(call, status)                                                                   \
    do {                                                                                           \
        flash = *before;                                                                           \
        CHECK_EQ(call, status);                                                                    \
    } while (0)
    CHECK_CALL(nordrv_read(&flash, 0, bytes, 8), ranged);
    CHECK_CALL(nordrv_program(&flash, 0, bytes, 8), ranged);
    CHECK_CALL(nordrv_erase(&flash, 0, 4096), ranged);
    CHECK_CALL(nordrv_start_program(&flash, 0, bytes, 8), ranged);
    CHECK_CALL(nordrv_start_erase(&flash, 0, 4096), ranged);
    CHECK_CALL(nordrv_set_locks(&flash, 0, 4096, true), ranged);

    CHECK_CALL(nordrv_sleep(&flash), featured);
    CHECK_CALL(nordrv_map(&flash, 32, &mapping), featured);
    CHECK_CALL(nordrv_protect(&flash, NORDRV_BLOCKS, 0, 0), featured);
    CHECK_CALL(nordrv_set_locks(&flash, 0, 0, true), featured);
    CHECK_CALL(nordrv_check_writable(&flash, 0, 8), featured);
    CHECK_CALL(nordrv_guard_registers(&flash, NORDRV_GUARD_POWER_CYCLE), featured);
    CHECK_CALL(nordrv_region_read(&flash, 3, 0, bytes, 8), featured);
    CHECK_CALL(nordrv_region_program(&flash, 1, 0, bytes, 8), featured);
    CHECK_CALL(nordrv_region_erase(&flash, 1), featured);
    CHECK_CALL(nordrv_unique_id(&flash, bytes), featured);
    CHECK_CALL(nordrv_nvlock(&flash), featured);
    CHECK_CALL(nordrv_password_unlock(&flash, bytes), featured);
    CHECK_CALL(nordrv_region_lock_forever(&flash, 1, NORDRV_FOREVER), featured);
    CHECK_CALL(nordrv_password_set_forever(&flash, bytes, true, NORDRV_FOREVER), featured);
    CHECK_CALL(nordrv_nvlock_forever(&flash, NORDRV_FOREVER), featured);

    CHECK_CALL(nordrv_read(&flash, 0, bytes, 0), other);
    CHECK_CALL(nordrv_program(&flash, 0, bytes, 0), other);
    CHECK_CALL(nordrv_start_erase(&flash, 0, 0), other);
    CHECK_CALL(nordrv_poll(&flash), other);
    CHECK_CALL(nordrv_wake(&flash), other);
    CHECK_CALL(nordrv_release(&flash), other);
    CHECK_CALL(nordrv_map(&flash, 0, &mapping), other);
    CHECK_EQ(nordrv_unmap(&flash), other);
#undef CHECK_CALL
}

TEST(every_call_is_harmless_on_a_zeroed_struct)
{
    struct nordrv flash = {0};
    check_every_call(&flash, NORDRV_E_RANGE, NORDRV_E_UNSUPPORTED, NORDRV_OK);
    CHECK_EQ(nordrv_release(&flash), NORDRV_OK);
    check_every_call(&flash, NORDRV_E_RELEASED, NORDRV_E_RELEASED, NORDRV_E_RELEASED);
}

static void check_failed_start(struct rig *rig, struct controller controller, int error)
{
    CHECK_EQ(rig_init(rig, controller, 0), error);
    rig_forget(rig);
    check_every_call(&rig->flash, error, error, error);
    CHECK_EQ(rig->operations, 0);
}

TEST(after_a_failed_start_every_call_repeats_the_error_and_sends_nothing)
{
    struct rig *rig = rig_new("S25FL256L", NULL);
    check_failed_start(rig, (struct controller){.mhz = 0}, NORDRV_E_PORT);
    rig->fail_at = 25; /* after the chip has given its ID */
    check_failed_start(rig, QUAD, NORDRV_E_PORT);
    CHECK_EQ(rig->flash.id, 0x016019);
    rig->fail_at = 0;
    norsim_inject(rig->chip, NORSIM_MISSING, 0, 0);
    check_failed_start(rig, QUAD, NORDRV_E_NO_CHIP);
    rig = rig_of(norsim_new_generic(0xC84018, MIB, NULL, 0, NULL));
    check_failed_start(rig, QUAD, NORDRV_E_UNKNOWN_CHIP);
}

TEST(lines_that_hold_their_last_level_are_not_taken_for_a_busy_chip_in_qpi)
{
    for (uint8_t nibble = 1; nibble < 16; nibble++) {
        struct rig *rig = rig_new("S25FL116K", NULL);
        rig->floating = (uint8_t)(nibble * 0x11);
        CHECK_EQ(rig_init(rig, QUAD, 0), NORDRV_OK);
    }
}

TEST(start_up_waits_for_a_chip_erase_and_for_a_status_of_all_ones)
{
    struct rig *rig = rig_new("S25FL256L", &(norsim_config){.timing = NORSIM_MAX});
    send(rig->chip, "06");
    send(rig->chip, "C7");
    CHECK_EQ(rig_init(rig, SINGLE, 0), NORDRV_OK);
    send(rig->chip, "50");
    send(rig->chip, "01 FC");
    send(rig->chip, "06");
    send(rig->chip, "01 FC");
    CHECK_EQ(ask(rig->chip, 0x05), 0xFF);
    CHECK_EQ(rig_init(rig, SINGLE, 0), NORDRV_OK);
    check_no_finding(rig, NORSIM_ERROR);
}

TEST(start_up_gives_up_on_a_chip_that_stays_busy)
{
    struct rig *rig = rig_new("S25FL116K", NULL);
    norsim_inject(rig->chip, NORSIM_HANG, 0, 0);
    send(rig->chip, "06");
    send(rig->chip, "20 00 00 00");
    CHECK_EQ(rig_init(rig, SINGLE, 0), NORDRV_E_TIMEOUT);
}

TEST(a_chip_frozen_in_qpi_gives_a_distinct_error)
{
    struct rig *rig = rig_new("S25FL128L", NULL);
    send(rig->chip, "38");
    send_on(rig->chip, 4, "50");
    send_on(rig->chip, 4, "01 00 01");
    CHECK_EQ(rig_init(rig, QPI, 0), NORDRV_E_PINNED);
    check_no_finding(rig, NORSIM_ERROR);
}

TEST(a_chip_frozen_in_4_byte_mode_without_quad_works_as_found)
{
    const char *parts[] = {"S25FL128L", "S25FL256L"};
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct rig *rig = rig_new(parts[i], NULL);
        send(rig->chip, "50");
        send(rig->chip, "01 00 01 61 23");
        CHECK_EQ(rig_init(rig, QPI, 0), NORDRV_OK);
        check_round_trip(rig, rig->flash.size - 256);
        CHECK_EQ(rig->last.data_lanes, 2);
        CHECK_EQ(nordrv_release(&rig->flash), NORDRV_E_FROZEN);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(a_latency_that_cannot_be_set_fails_start_up)
{
    struct rig *rig = rig_new("S25FL164K", NULL);
    rig->lost_opcode = 0x01;
    CHECK_EQ(rig_init(rig, QUAD, 0), NORDRV_E_PINNED);
}

TEST(start_up_keeps_volatile_protection_and_the_wp_pin)
{
    struct rig *rig = rig_new("S25FL164K", NULL);
    send(rig->chip, "50");
    send(rig->chip, "01 84 04");
    norsim_set_control(rig->chip, NORSIM_WP, false);
    CHECK_EQ(rig_init(rig, QUAD, 0), NORDRV_OK);
    check_round_trip(rig, 0);
    CHECK_EQ(ask(rig->chip, 0x05), 0x84);
    CHECK_EQ(ask(rig->chip, 0x35), 0x04);
    check_no_finding(rig, NORSIM_WARNING);
}

TEST(release_leaves_the_registers_as_delivered)
{
    const struct controller controllers[] = {SINGLE, QUAD, QPI, QPI_DDR};
    for (size_t i = 0; i < 2 * COUNT(controllers); i++) {
        bool fl_l = i % 2;
        struct rig *rig = rig_start(fl_l ? "S25FL256L" : "S25FL164K", NULL, controllers[i / 2]);
        struct nordrv_mapping mapping;
        CHECK_EQ(i < 4 ? nordrv_sleep(&rig->flash) : nordrv_map(&rig->flash, 32, &mapping), 0);
        CHECK_EQ(nordrv_release(&rig->flash), NORDRV_OK);
        CHECK_EQ(ask(rig->chip, 0x05), 0x00);
        CHECK_EQ(ask(rig->chip, 0x35), fl_l ? 0x00 : 0x04);
        CHECK_EQ(ask(rig->chip, 0x33), fl_l ? 0x78 : 0x70);
        CHECK(!fl_l || ask(rig->chip, 0x15) == 0x60);
        CHECK_EQ(nordrv_erase(&rig->flash, 0, 4096), NORDRV_E_RELEASED);
        CHECK_EQ(nordrv_release(&rig->flash), NORDRV_E_RELEASED);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(a_chip_that_boots_in_qpi_with_4_byte_addresses_keeps_that_address_length)
{
    struct rig *rig = rig_new("S25FL128L", NULL);
    send(rig->chip, "06");
    send(rig->chip, "01 00 00 6A 74");
    norsim_wait_ready(rig->chip);
    norsim_power_cycle(rig->chip);
    CHECK_EQ(rig_init(rig, QUAD, 0), NORDRV_OK);
    CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_BLOCKS_STORED, 0, 4096), NORDRV_OK);
    check_round_trip(rig, 4096);
    CHECK_EQ(nordrv_release(&rig->flash), NORDRV_OK);
    CHECK_EQ(ask(rig->chip, 0x15), 0x63);
    check_no_finding(rig, NORSIM_WARNING);
}

TEST(a_fixed_qe_bit_is_left_alone)
{
    struct rig *rig = rig_start("S25FL116K", &(norsim_config){.options = NORSIM_QUAD_FIXED}, QUAD);
    CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_BLOCKS_STORED, 0, 4096), NORDRV_OK);
    check_round_trip(rig, 4096);
    CHECK_EQ(rig->last.data_lanes, 4);
    CHECK_EQ(nordrv_release(&rig->flash), NORDRV_OK);
    check_no_finding(rig, NORSIM_WARNING);
}

/* Reads as a memory-mapping controller would. */
static void read_mapped(norsim_chip *chip, const struct nordrv_mapping *mapping, bool first,
                        uint32_t address, uint8_t found[16])
{
    const struct nordrv_op *read = &mapping->read;
    uint8_t rate = read->ddr ? NORSIM_DDR : 0;
    norsim_op op = {
        .opcode = read->opcode,
        .no_opcode = mapping->continuous && !first,
        .opcode_lanes = read->opcode_lanes,
        .address_bytes = read->address_bytes,
        .address_lanes = read->address_lanes | rate,
        .address = address,
        .has_mode = read->has_mode,
        .mode = mapping->continuous ? mapping->continuous_mode : read->mode,
        .dummy_clocks = read->dummy_clocks,
        .data_lanes = read->data_lanes | rate,
        .rx = found,
        .length = 16,
    };
    CHECK_EQ(norsim_set_clock(chip, read->clock_hz), NORSIM_OK);
    CHECK_EQ(norsim_execute(chip, &op), NORSIM_OK);
}

TEST(the_mapping_reads_continuously_and_the_driver_takes_the_bus_back)
{
    const struct controller controllers[] = {SINGLE, DUAL, QUAD, QPI, DDR, QPI_DDR};
    const norsim_part *part;
    for (size_t i = 0; (part = norsim_part_at(i / COUNT(controllers))) != NULL; i++) {
        struct controller controller = controllers[i % COUNT(controllers)];
        struct rig *rig = rig_start(norsim_part_name(part), NULL, controller);
        bool one_lane = controller.lanes == 1 || strcmp(norsim_part_name(part), "S25FL004D") == 0;
        uint8_t data[32];
        uint8_t found[16];
        fill_random(data, sizeof data, i);
        norsim_poke(rig->chip, 0x1000, data, sizeof data);
        struct nordrv_mapping mapping;
        CHECK_EQ(nordrv_map(&rig->flash, 0, &mapping), NORDRV_OK);
        CHECK_EQ(mapping.continuous, !one_lane);
        for (uint32_t offset = 0; offset < 3; offset++) {
            read_mapped(rig->chip, &mapping, offset == 0, 0x1000 + offset, found);
            CHECK_BYTES(found, data + offset, sizeof found);
        }
        CHECK_EQ(nordrv_read(&rig->flash, 0, found, 1), NORDRV_E_STATE);
        CHECK_EQ(nordrv_map(&rig->flash, 0, &mapping), NORDRV_E_STATE);
        CHECK_EQ(nordrv_unmap(&rig->flash), NORDRV_OK);
        check_round_trip(rig, 0);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(a_mapping_can_wrap_inside_a_cache_line)
{
    uint8_t data[64];
    uint8_t found[16];
    struct nordrv_mapping mapping;
    fill_random(data, sizeof data, 3);
    for (unsigned wrap = 8; wrap <= 64; wrap *= 2) {
        struct rig *rig = rig_start(wrap < 32 ? "S25FL116K" : "S25FL256L", NULL, QPI);
        norsim_poke(rig->chip, 0, data, sizeof data);
        CHECK_EQ(nordrv_map(&rig->flash, wrap + 1, &mapping), NORDRV_E_ARGUMENT);
        CHECK_EQ(nordrv_map(&rig->flash, 128, &mapping), NORDRV_E_ARGUMENT);
        CHECK_EQ(nordrv_map(&rig->flash, wrap, &mapping), NORDRV_OK);
        read_mapped(rig->chip, &mapping, true, wrap - 1, found);
        CHECK_EQ(found[0], data[wrap - 1]);
        CHECK_BYTES(found + 1, data, 7);
        CHECK_EQ(nordrv_unmap(&rig->flash), NORDRV_OK);
        check_round_trip(rig, 256);
        check_no_finding(rig, NORSIM_WARNING);
    }
    CHECK_EQ(nordrv_map(&rig_start("S25FL116K", NULL, DUAL)->flash, 8, &mapping),
             NORDRV_E_UNSUPPORTED);
    CHECK_EQ(nordrv_map(&rig_start("S25FL004D", NULL, QUAD)->flash, 8, &mapping),
             NORDRV_E_UNSUPPORTED);
}

TEST(a_sleeping_chip_is_left_in_peace_and_gets_its_whole_wake_up_time)
{
    const norsim_part *part;
    for (size_t i = 0; (part = norsim_part_at(i)) != NULL; i++) {
        struct rig *rig = rig_start(norsim_part_name(part), NULL, QPI);
        uint8_t byte;
        CHECK_EQ(nordrv_wake(&rig->flash), NORDRV_OK);
        CHECK_EQ(nordrv_sleep(&rig->flash), NORDRV_OK);
        CHECK_EQ(nordrv_sleep(&rig->flash), NORDRV_E_STATE);
        CHECK_EQ(nordrv_read(&rig->flash, 0, &byte, 1), NORDRV_E_STATE);
        CHECK_EQ(nordrv_poll(&rig->flash), NORDRV_OK);
        CHECK_EQ(rig->operations, 1);
        CHECK_EQ(rig->sent[0xB9], 1);
        CHECK_EQ(nordrv_wake(&rig->flash), NORDRV_OK);
        check_round_trip(rig, 0);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(several_chips_run_side_by_side)
{
    norsim_chip *chips[] = {norsim_new("S25FL116K", NULL), norsim_new("S25FL256L", NULL)};
    struct nordrv flashes[2];
    const char *texts[] = {"one", "two"};
    for (int i = 0; i < 2; i++) {
        struct nordrv_port port = norsim_nordrv_port(chips[i]);
        CHECK_EQ(nordrv_init(&flashes[i], &port, 0), NORDRV_OK);
        CHECK_EQ(nordrv_start_program(&flashes[i], 0, texts[i], 4), NORDRV_OK);
    }
    for (int i = 0; i < 2; i++) {
        char found[4];
        while (nordrv_poll(&flashes[i]) == NORDRV_RUNNING) {
        }
        CHECK_EQ(nordrv_read(&flashes[i], 0, found, 4), NORDRV_OK);
        CHECK_BYTES(found, texts[i], 4);
        norsim_free(chips[i]);
    }
}

TEST(start_up_sends_ffh_for_8_16_and_24_clocks_and_in_qpi)
{
    /* The mode bits of a 4-byte dual read end after 20 clocks, and Winbond leaves QPI by FFh. */
    struct rig *rig = rig_new("S25FL256L", NULL);
    for (uint32_t at = 1; at <= 3; at++) {
        rig_forget(rig);
        rig->fail_at = at;
        CHECK_EQ(rig_init(rig, QUAD, 0), NORDRV_E_PORT);
        CHECK(rig->last.opcode == 0xFF && rig->last.length == at - 1);
    }
    rig = rig_new("S25FL256L", NULL);
    send(rig->chip, "38");
    CHECK_EQ(rig_init(rig, QUAD, 0), NORDRV_OK);
    CHECK_EQ(rig->sent[0xFF], 4);
}

static uint32_t fine_clock_us(void *chip)
{
    norsim_wait(chip, 100);
    return norsim_nordrv_now_us(chip);
}

TEST(a_delay_counted_on_the_clock_is_never_short)
{
    struct rig *rig = rig_new("S25FL128L", NULL);
    struct nordrv_port port = norsim_nordrv_port(rig->chip);
    port.delay_us = NULL;
    port.now_us = fine_clock_us;
    CHECK_EQ(nordrv_init(&rig->flash, &port, NORDRV_POWERED), NORDRV_OK);
    for (uint64_t phase_ns = 0; phase_ns < 1000; phase_ns += 100) {
        CHECK_EQ(nordrv_sleep(&rig->flash), NORDRV_OK);
        norsim_wait(rig->chip, phase_ns);
        CHECK_EQ(nordrv_wake(&rig->flash), NORDRV_OK);
    }
    check_no_finding(rig, NORSIM_WARNING);
}
