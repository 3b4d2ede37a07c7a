/* Protection by range, and the guards of the registers. */
#include "rig.h"

/* Chip and driver must both see exactly this range as protected. */
static void check_range(struct rig *rig, uint32_t address, uint32_t length)
{
    uint32_t size = rig->flash.size;
    uint32_t end = address + length;
    const uint32_t probes[] = {0,       address - 1, address, address + length / 2,
                               end - 1, end,         size - 1};
    for (size_t i = 0; i < COUNT(probes); i++) {
        uint32_t at = probes[i];
        if (at < size) {
            bool inside = at >= address && at < end;
            CHECK_EQ(norsim_protected(rig->chip, at), inside);
            CHECK_EQ(nordrv_check_writable(&rig->flash, at, 1), inside ? NORDRV_E_PROTECTED : 0);
        }
    }
}

static void protect(struct rig *rig, enum nordrv_scheme scheme, uint32_t address, uint32_t length)
{
    CHECK_EQ(nordrv_protect(&rig->flash, scheme, address, length), NORDRV_OK);
    check_range(rig, address, length);
}

static void power_cycle(struct rig *rig)
{
    norsim_power_cycle(rig->chip);
    CHECK_EQ(rig_init(rig, rig->controller, 0), NORDRV_OK);
}

TEST(every_range_of_the_block_tables_can_be_set_and_no_other)
{
    /* The sizes in the datasheets' tables, ORed, at either end or as their complement. */
    static const struct {
        const char *part;
        uint32_t sizes;
    } parts[] = {
        {"S25FL116K", 0x1FF000}, {"S25FL132K", 0x3FF000},  {"S25FL164K", 0x7EF000},
        {"S25FL128L", 0xFCF000}, {"S25FL256L", 0x1FF0000},
    };
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct rig *rig = rig_start(parts[i].part, NULL, QPI);
        uint32_t size = rig->flash.size;
        for (uint32_t length = 2048; length < size; length *= 2) {
            if (!(parts[i].sizes & length)) {
                CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_BLOCKS, 0, length), NORDRV_E_ALIGNMENT);
                continue;
            }
            protect(rig, NORDRV_BLOCKS, 0, length);
            protect(rig, NORDRV_BLOCKS, size - length, length);
            protect(rig, NORDRV_BLOCKS, 0, size - length);
            protect(rig, NORDRV_BLOCKS, length, size - length);
        }
        protect(rig, NORDRV_BLOCKS, 0, size);
        protect(rig, NORDRV_BLOCKS, 4096, 0);
        CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_BLOCKS, MIB / 2, MIB / 2), NORDRV_E_ALIGNMENT);
        CHECK_EQ(norsim_register_wear(rig->chip), 0);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(driver_and_model_agree_on_every_value_of_the_protection_bits)
{
    const norsim_part *part;
    for (size_t i = 0; (part = norsim_part_at(i)) != NULL; i++) {
        struct rig *rig = rig_start(norsim_part_name(part), NULL, SINGLE);
        bool fl_d = rig->flash.id == 0x12;
        for (unsigned value = 0; value < (fl_d ? 8U : 64U); value++) {
            test_context("%s, value %u", norsim_part_name(part), value);
            const uint8_t write[] = {0x01, (uint8_t)((value & 31) << 2), value & 32 ? 0x40 : 0};
            send(rig->chip, fl_d ? "06" : "50");
            norsim_frame(rig->chip, write, fl_d ? 2 : 3, NULL, 0);
            norsim_wait_ready(rig->chip);
            for (uint32_t step = 4096; step <= rig->flash.size; step *= 2) {
                const uint32_t probes[] = {step - 1, rig->flash.size - step};
                for (size_t p = 0; p < COUNT(probes); p++) {
                    CHECK_EQ(nordrv_check_writable(&rig->flash, probes[p], 1),
                             norsim_protected(rig->chip, probes[p]) ? NORDRV_E_PROTECTED : 0);
                }
            }
        }
    }
}

TEST(a_range_that_is_partly_protected_is_not_written_at_all)
{
    const char *parts[] = {"S25FL004D", "S25FL116K", "S25FL256L"};
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct rig *rig = rig_start(parts[i], NULL, SINGLE);
        uint32_t fence = rig->flash.size - 64 * KIB;
        protect(rig, NORDRV_BLOCKS_STORED, fence, 64 * KIB);
        rig_forget(rig);
        CHECK_EQ(nordrv_program(&rig->flash, fence - 1, "ab", 2), NORDRV_E_PROTECTED);
        CHECK_EQ(nordrv_erase(&rig->flash, 0, rig->flash.size), NORDRV_E_PROTECTED);
        CHECK_EQ(nordrv_start_erase(&rig->flash, fence, 64 * KIB), NORDRV_E_PROTECTED);
        CHECK_EQ(rig->sent[0x06], 0);
        check_round_trip(rig, fence - 256);
    }
}

TEST(stored_protection_outlives_power_and_is_written_only_when_it_differs)
{
    const char *parts[] = {"S25FL004D", "S25FL164K", "S25FL128L"};
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct rig *rig = rig_start(parts[i], &(norsim_config){.timing = NORSIM_MAX}, QPI);
        uint32_t half = rig->flash.size / 2;
        /* Being in force already is not being stored. */
        CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_BLOCKS, half, half),
                 i == 0 ? NORDRV_E_UNSUPPORTED : NORDRV_OK);
        for (int boot = 0; boot < 3; boot++) {
            protect(rig, NORDRV_BLOCKS_STORED, half, half);
            check_round_trip(rig, (uint32_t)boot * 256);
            CHECK_EQ(rig->last.data_lanes, i == 0 ? 1 : 4);
            power_cycle(rig);
            check_range(rig, half, half);
        }
        CHECK_EQ(norsim_register_wear(rig->chip), 1);
        check_no_finding(rig, i == 0 ? NORSIM_ERROR : NORSIM_WARNING);
    }
}

TEST(a_stored_write_does_not_store_a_qe_bit_left_by_an_earlier_run)
{
    struct rig *rig = rig_start("S25FL116K", NULL, QUAD);
    CHECK_EQ(rig_init(rig, QUAD, 0), NORDRV_OK);
    protect(rig, NORDRV_BLOCKS_STORED, 0, MIB);
    norsim_power_cycle(rig->chip);
    CHECK_EQ(ask(rig->chip, 0x35) & 2, 0);
}

TEST(a_failed_register_write_is_reported_and_the_old_protection_stays)
{
    const char *parts[] = {"S25FL164K", "S25FL256L"};
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct rig *rig = rig_start(parts[i], NULL, QPI);
        int failure = i == 0 ? NORDRV_E_VERIFY : NORDRV_E_FAILED;
        protect(rig, NORDRV_BLOCKS, 0, MIB);
        norsim_inject(rig->chip, NORSIM_FAIL_REGISTER, 0, 0);
        CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_BLOCKS_STORED, 0, 2 * MIB), failure);
        norsim_inject(rig->chip, NORSIM_FAIL_REGISTER, 0, 0);
        CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_POINTER, 4 * MIB, rig->flash.size - 4 * MIB),
                 failure);
        check_range(rig, 0, MIB);
        check_round_trip(rig, MIB);
    }
}

TEST(the_pointer_protects_any_number_of_sectors_from_either_end)
{
    const char *parts[] = {"S25FL132K", "S25FL164K", "S25FL128L", "S25FL256L"};
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct rig *rig = rig_start(parts[i], NULL, i % 2 ? QPI : PLAIN_SPI);
        uint32_t size = rig->flash.size;
        const uint32_t lengths[] = {4096, 0x23000, size - 0x11000, size - 4096, size, 0};
        for (size_t n = 0; n < 2 * COUNT(lengths); n++) {
            uint32_t length = lengths[n / 2];
            uint32_t address = n % 2 ? size - length : 0;
            protect(rig, NORDRV_POINTER, address, length);
            uint32_t wear = norsim_register_wear(rig->chip);
            power_cycle(rig);
            check_range(rig, address, length);
            protect(rig, NORDRV_POINTER, address, length);
            CHECK_EQ(norsim_register_wear(rig->chip), wear);
        }
        CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_POINTER, 0, 100), NORDRV_E_ALIGNMENT);
        CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_POINTER, 4096, 4096), NORDRV_E_ALIGNMENT);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(the_pointer_overrides_the_bp_bits_on_the_fl1_k_and_adds_to_them_on_the_fl_l)
{
    struct rig *rig = rig_start("S25FL132K", NULL, SINGLE);
    protect(rig, NORDRV_BLOCKS, 2 * MIB, 2 * MIB);
    protect(rig, NORDRV_POINTER, 3 * MIB, MIB);
    CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_BLOCKS, 0, MIB), NORDRV_E_STATE);

    rig = rig_start("S25FL128L", NULL, SINGLE);
    protect(rig, NORDRV_POINTER, 0, 4096);
    CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_BLOCKS, 15 * MIB, MIB), NORDRV_OK);
    CHECK_EQ(nordrv_check_writable(&rig->flash, 0, 1), NORDRV_E_PROTECTED);
    CHECK_EQ(nordrv_check_writable(&rig->flash, 15 * MIB, 1), NORDRV_E_PROTECTED);
    CHECK_EQ(nordrv_erase(&rig->flash, 4096, 15 * MIB - 4096), NORDRV_OK);
}

TEST(locks_protect_any_blocks_and_the_sectors_at_the_ends)
{
    for (int i = 0; i < 2; i++) {
        struct rig *rig = rig_start(i ? "S25FL256L" : "S25FL128L", NULL, i ? QPI : PLAIN_SPI);
        struct nordrv *flash = &rig->flash;
        CHECK_EQ(nordrv_set_locks(flash, 0, 4096, true), NORDRV_E_STATE);
        protect(rig, NORDRV_LOCKS, 8192, 4096);
        protect(rig, NORDRV_LOCKS, flash->size - 132 * KIB + 4096, 124 * KIB);
        protect(rig, NORDRV_LOCKS, MIB + 4096, 0);
        protect(rig, NORDRV_LOCKS, MIB, 128 * KIB);
        CHECK_EQ(nordrv_set_locks(flash, MIB + 128 * KIB, 64 * KIB, true), NORDRV_OK);
        CHECK_EQ(nordrv_set_locks(flash, MIB, 64 * KIB, false), NORDRV_OK);
        check_range(rig, MIB + 64 * KIB, 128 * KIB);
        CHECK_EQ(nordrv_erase(flash, 0, 2 * MIB), NORDRV_E_PROTECTED);
        CHECK_EQ(nordrv_program(flash, MIB + 64 * KIB - 1, "ab", 2), NORDRV_E_PROTECTED);
        CHECK_EQ(nordrv_set_locks(flash, MIB + 4096, 60 * KIB, true), NORDRV_E_ALIGNMENT);
        CHECK_EQ(nordrv_protect(flash, NORDRV_LOCKS, MIB, 4096), NORDRV_E_ALIGNMENT);
        protect(rig, NORDRV_BLOCKS, 0, MIB);
        check_no_finding(rig, NORSIM_WARNING);
    }
    struct rig *rig = rig_start("S25FL128L", NULL, SINGLE);
    rig->lost_opcode = 0xE2;
    CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_LOCKS, 0, 0), NORDRV_E_VERIFY);
}

TEST(stored_bp_bits_are_refused_where_the_chip_boots_with_locks)
{
    struct rig *rig = rig_new("S25FL128L", NULL);
    send(rig->chip, "06");
    send(rig->chip, "01 00 00 64");
    CHECK_EQ(rig_init(rig, SINGLE, 0), NORDRV_OK);
    check_range(rig, 0, 16 * MIB);
    CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_BLOCKS_STORED, 0, MIB), NORDRV_E_STATE);
}

TEST(schemes_that_a_part_lacks_are_refused)
{
    struct nordrv *flash = &rig_start("S25FL116K", NULL, SINGLE)->flash;
    CHECK_EQ(nordrv_protect(flash, NORDRV_POINTER, 0, 4096), NORDRV_E_UNSUPPORTED);
    CHECK_EQ(nordrv_protect(flash, NORDRV_LOCKS, 0, 4096), NORDRV_E_UNSUPPORTED);
    CHECK_EQ(nordrv_set_locks(flash, 0, 4096, true), NORDRV_E_UNSUPPORTED);
    CHECK_EQ(nordrv_protect(flash, (enum nordrv_scheme)9, 0, 0), NORDRV_E_ARGUMENT);
    CHECK_EQ(nordrv_protect(flash, NORDRV_BLOCKS, MIB, 2 * MIB), NORDRV_E_RANGE);
    CHECK_EQ(nordrv_guard_registers(flash, (enum nordrv_guard)9), NORDRV_E_ARGUMENT);
    flash = &rig_start("S25FL004D", NULL, SINGLE)->flash;
    CHECK_EQ(nordrv_protect(flash, NORDRV_BLOCKS_STORED, 0, 64 * KIB), NORDRV_E_ALIGNMENT);
    CHECK_EQ(nordrv_guard_registers(flash, NORDRV_GUARD_POWER_CYCLE), NORDRV_E_UNSUPPORTED);
}

TEST(the_wp_pin_guards_the_registers_even_on_a_quad_port)
{
    const char *parts[] = {"S25FL004D", "S25FL116K-2013", "S25FL164K", "S25FL256L"};
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct rig *rig = rig_start(parts[i], NULL, QPI);
        struct nordrv *flash = &rig->flash;
        uint32_t half = flash->size / 2;
        protect(rig, NORDRV_BLOCKS_STORED, half, half);
        CHECK_EQ(nordrv_guard_registers(flash, NORDRV_GUARD_WP), NORDRV_OK);
        norsim_set_control(rig->chip, NORSIM_WP, false);
        power_cycle(rig);
        check_round_trip(rig, 0);
        check_no_finding(rig, NORSIM_ERROR);
        CHECK_EQ(nordrv_protect(flash, NORDRV_BLOCKS_STORED, 0, 0), NORDRV_E_FROZEN);
        CHECK_EQ(nordrv_guard_registers(flash, NORDRV_GUARD_NONE), NORDRV_E_FROZEN);
        if (i == 2) {
            CHECK_EQ(nordrv_protect(flash, NORDRV_BLOCKS, 0, 0), NORDRV_E_FROZEN);
            CHECK_EQ(nordrv_protect(flash, NORDRV_POINTER, 0, flash->size), NORDRV_E_FROZEN);
        }
        check_range(rig, half, half);
        norsim_set_control(rig->chip, NORSIM_WP, true);
        CHECK_EQ(nordrv_guard_registers(flash, NORDRV_GUARD_NONE), NORDRV_OK);
        protect(rig, NORDRV_BLOCKS_STORED, 0, 0);
    }
}

TEST(the_guard_until_power_cycle_holds_volatile_protection_through_a_restart)
{
    const char *parts[] = {"S25FL164K", "S25FL256L"};
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct rig *rig = rig_start(parts[i], NULL, QPI);
        struct nordrv *flash = &rig->flash;
        protect(rig, NORDRV_BLOCKS, 0, MIB);
        for (int start = 0; start < 2; start++) {
            CHECK_EQ(nordrv_guard_registers(flash, NORDRV_GUARD_POWER_CYCLE), NORDRV_OK);
            CHECK_EQ(nordrv_protect(flash, NORDRV_BLOCKS, 0, 0), NORDRV_E_FROZEN);
            CHECK_EQ(nordrv_protect(flash, NORDRV_BLOCKS_STORED, 0, 0), NORDRV_E_FROZEN);
            CHECK(i == 1 || nordrv_protect(flash, NORDRV_POINTER, 0, 8 * MIB) == NORDRV_E_FROZEN);
            check_range(rig, 0, MIB);
            check_round_trip(rig, MIB + (uint32_t)start * 256);
            CHECK_EQ(nordrv_release(flash), NORDRV_OK);
            CHECK_EQ(rig_init(rig, QPI, 0), NORDRV_OK);
        }
        power_cycle(rig);
        protect(rig, NORDRV_BLOCKS, 0, 0);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(a_stored_write_does_not_reset_its_way_round_the_wp_pin)
{
    struct rig *rig = rig_new("S25FL128L", NULL);
    send(rig->chip, "50");
    send(rig->chip, "01 98");
    norsim_set_control(rig->chip, NORSIM_WP, false);
    CHECK_EQ(rig_init(rig, SINGLE, 0), NORDRV_OK);
    CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_BLOCKS_STORED, 0, 0), NORDRV_E_FROZEN);
    check_range(rig, 8 * MIB, 8 * MIB);
}

TEST(a_stored_write_that_is_lost_fails_even_if_the_volatile_bits_match)
{
    struct rig *rig = rig_start("S25FL116K-2013", NULL, SINGLE);
    protect(rig, NORDRV_BLOCKS, 0, MIB);
    rig->lost_opcode = 0x01;
    CHECK_EQ(nordrv_protect(&rig->flash, NORDRV_BLOCKS_STORED, 0, MIB), NORDRV_E_VERIFY);
}

TEST(locks_stay_in_force_through_a_stored_write_and_come_back_locked)
{
    struct rig *rig = rig_start("S25FL128L", NULL, QUAD);
    protect(rig, NORDRV_LOCKS, 0, MIB);
    CHECK_EQ(nordrv_guard_registers(&rig->flash, NORDRV_GUARD_WP), NORDRV_OK);
    check_range(rig, 0, 16 * MIB);
}
