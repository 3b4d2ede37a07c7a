/* Security regions, the unique ID, passwords and the one-way operations. */
#include "rig.h"

static const uint8_t PASSWORD[8] = {1, 2, 3, 4, 5, 6, 7, 0x88};
static const norsim_config SECURE = {.options = NORSIM_HIGH_SECURITY};

static void power_cycle(struct rig *rig)
{
    norsim_power_cycle(rig->chip);
    CHECK_EQ(rig_init(rig, rig->controller, 0), NORDRV_OK);
}

static void check_only_one_way_warnings(const struct rig *rig)
{
    check_no_finding(rig, NORSIM_ERROR);
    CHECK_EQ(norsim_count(rig->chip, NORSIM_WARNING),
             norsim_count_rule(rig->chip, "permanent-lock"));
}

static void check_regions(const char *part, struct controller controller)
{
    struct rig *rig = rig_start(part, &(norsim_config){.timing = NORSIM_MAX}, controller);
    struct nordrv *flash = &rig->flash;
    bool fl_l = flash->id >> 8 == 0x0160;
    uint8_t data[256];
    uint8_t found[256];
    for (unsigned region = fl_l ? 0 : 1; region < 4; region++) {
        fill_random(data, sizeof data, region);
        CHECK_EQ(nordrv_region_program(flash, region, 100, data + 100, 156), NORDRV_OK);
        CHECK_EQ(nordrv_region_program(flash, region, 0, data, 100), NORDRV_OK);
        CHECK_EQ(nordrv_region_read(flash, region, 0, found, 256), NORDRV_OK);
        CHECK_BYTES(found, data, 256);
    }
    CHECK_EQ(nordrv_region_erase(flash, 2), NORDRV_OK);
    CHECK_EQ(nordrv_release(flash), NORDRV_OK);
    for (unsigned region = 2; region < 4; region++) {
        const uint8_t read[] = {0x48, 0, (uint8_t)(fl_l ? region : region << 4), 0, 0};
        norsim_frame(rig->chip, read, sizeof read, found, 256);
        CHECK_EQ(found[0] & found[255], region == 2 ? 0xFF : data[0] & data[255]);
    }
    check_no_finding(rig, NORSIM_WARNING);
}

TEST(regions_are_programmed_read_and_erased_each_on_its_own)
{
    const char *parts[] = {"S25FL116K-2013", "S25FL164K", "S25FL128L", "S25FL256L"};
    struct controller controllers[] = {PLAIN_SPI, QUAD, QPI, DDR};
    controllers[0].max_length = 8;
    for (size_t i = 0; i < COUNT(parts) * COUNT(controllers); i++) {
        check_regions(parts[i / 4], controllers[i % 4]);
    }
}

TEST(what_lies_outside_the_regions_is_refused)
{
    struct rig *rig = rig_start("S25FL116K", NULL, SINGLE);
    struct nordrv *flash = &rig->flash;
    uint8_t bytes[8] = {0};
    CHECK_EQ(nordrv_region_read(flash, 0, 0, bytes, 1), NORDRV_E_RANGE);
    CHECK_EQ(nordrv_region_read(flash, 1, 257, bytes, 0), NORDRV_E_RANGE);
    CHECK_EQ(nordrv_region_program(flash, 1, 255, bytes, 2), NORDRV_E_RANGE);
    CHECK_EQ(nordrv_region_program(flash, 1, 0, NULL, 2), NORDRV_E_ARGUMENT);
    CHECK_EQ(nordrv_region_erase(flash, 4), NORDRV_E_RANGE);
    CHECK_EQ(nordrv_region_lock_forever(flash, 40, NORDRV_FOREVER), NORDRV_E_RANGE);
    CHECK_EQ(nordrv_region_read(flash, 1, 256, NULL, 0), NORDRV_OK);
    CHECK_EQ(nordrv_nvlock(flash), NORDRV_E_UNSUPPORTED);
    CHECK_EQ(nordrv_password_unlock(flash, PASSWORD), NORDRV_E_UNSUPPORTED);
    CHECK_EQ(nordrv_nvlock_forever(flash, NORDRV_FOREVER), NORDRV_E_UNSUPPORTED);
    CHECK_EQ(rig->operations, 0);
    CHECK_EQ(nordrv_region_program(flash, 1, 0, bytes, 0), NORDRV_OK);
    flash = &rig_start("S25FL004D", NULL, SINGLE)->flash;
    CHECK_EQ(nordrv_region_read(flash, 1, 0, bytes, 1), NORDRV_E_UNSUPPORTED);
    CHECK_EQ(nordrv_unique_id(flash, bytes), NORDRV_E_UNSUPPORTED);
}

TEST(one_way_operations_do_nothing_without_the_confirmation)
{
    struct rig *rig = rig_start("S25FL256L", &SECURE, SINGLE);
    for (uint32_t confirm = 0; confirm < 2; confirm++) {
        CHECK_EQ(nordrv_region_lock_forever(&rig->flash, 1, confirm), NORDRV_E_ARGUMENT);
        CHECK_EQ(nordrv_password_set_forever(&rig->flash, PASSWORD, 0, confirm), NORDRV_E_ARGUMENT);
        CHECK_EQ(nordrv_nvlock_forever(&rig->flash, confirm), NORDRV_E_ARGUMENT);
    }
    CHECK_EQ(rig->operations, 0);
}

TEST(a_locked_region_stays_as_it_is_and_volatile_protection_stays_volatile)
{
    const char *parts[] = {"S25FL116K", "S25FL128L"};
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct rig *rig = rig_start(parts[i], NULL, QPI);
        struct nordrv *flash = &rig->flash;
        char found[4];
        CHECK_EQ(nordrv_protect(flash, NORDRV_BLOCKS, 0, MIB), NORDRV_OK);
        CHECK_EQ(nordrv_region_program(flash, 2, 0, "key", 4), NORDRV_OK);
        CHECK_EQ(nordrv_region_lock_forever(flash, 2, NORDRV_FOREVER), NORDRV_OK);
        CHECK_EQ(nordrv_region_lock_forever(flash, 2, NORDRV_FOREVER), NORDRV_OK);
        CHECK_EQ(norsim_register_wear(rig->chip), 1);
        CHECK(norsim_protected(rig->chip, 0));
        power_cycle(rig);
        CHECK(!norsim_protected(rig->chip, 0));
        CHECK_EQ(nordrv_region_program(flash, 2, 8, "key", 4), NORDRV_E_PROTECTED);
        CHECK_EQ(nordrv_region_erase(flash, 2), NORDRV_E_PROTECTED);
        CHECK_EQ(nordrv_region_read(flash, 2, 0, found, 4), NORDRV_OK);
        CHECK_BYTES(found, "key", 4);
        CHECK_EQ(nordrv_region_erase(flash, 1), NORDRV_OK);
        CHECK_EQ(nordrv_region_erase(flash, 3), NORDRV_OK);
        check_only_one_way_warnings(rig);
    }
}

TEST(a_region_write_that_is_lost_is_an_error)
{
    struct rig *rig = rig_start("S25FL116K", NULL, SINGLE);
    CHECK_EQ(nordrv_region_program(&rig->flash, 1, 255, "", 1), NORDRV_OK);
    rig->lost_opcode = 0x06;
    CHECK_EQ(nordrv_region_program(&rig->flash, 1, 0, "", 1), NORDRV_E_VERIFY);
    CHECK_EQ(nordrv_region_erase(&rig->flash, 1), NORDRV_E_VERIFY);
    CHECK_EQ(nordrv_region_lock_forever(&rig->flash, 1, NORDRV_FOREVER), NORDRV_E_VERIFY);
}

TEST(the_unique_id_is_the_chips_in_every_mode)
{
    static const uint8_t commands[][5] = {{0x5A, 0, 0, 0xF8, 0}, {0x4B, 0, 0, 0, 0}};
    const struct controller controllers[] = {PLAIN_SPI, QUAD, QPI};
    for (size_t i = 0; i < 2 * COUNT(controllers); i++) {
        struct rig *rig = rig_new(i % 2 ? "S25FL256L" : "S25FL132K", &(norsim_config){.seed = i});
        uint8_t wanted[8];
        uint8_t found[8];
        norsim_frame(rig->chip, commands[i % 2], 5, wanted, sizeof wanted);
        CHECK_EQ(rig_init(rig, controllers[i / 2], 0), NORDRV_OK);
        CHECK_EQ(nordrv_unique_id(&rig->flash, found), NORDRV_OK);
        CHECK_BYTES(found, wanted, sizeof wanted);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

static void check_nvlocked(struct nordrv *flash, bool locked)
{
    CHECK_EQ(nordrv_region_erase(flash, 1), NORDRV_OK);
    CHECK_EQ(nordrv_region_erase(flash, 2), locked ? NORDRV_E_PROTECTED : NORDRV_OK);
    CHECK_EQ(nordrv_protect(flash, NORDRV_POINTER, 0, 4096), locked ? NORDRV_E_FROZEN : NORDRV_OK);
    CHECK_EQ(nordrv_protect(flash, NORDRV_POINTER, 0, 0), NORDRV_OK);
}

TEST(nvlock_holds_until_the_next_power_cycle_on_the_standard_part)
{
    struct rig *rig = rig_start("S25FL128L", NULL, QPI);
    uint8_t byte;
    CHECK_EQ(nordrv_password_set_forever(&rig->flash, PASSWORD, false, NORDRV_FOREVER),
             NORDRV_E_FROZEN);
    CHECK_EQ(nordrv_password_unlock(&rig->flash, PASSWORD), NORDRV_E_STATE);
    CHECK_EQ(nordrv_nvlock(&rig->flash), NORDRV_OK);
    CHECK_EQ(nordrv_nvlock(&rig->flash), NORDRV_OK);
    check_nvlocked(&rig->flash, true);
    CHECK_EQ(nordrv_region_read(&rig->flash, 3, 0, &byte, 1), NORDRV_OK);
    power_cycle(rig);
    check_nvlocked(&rig->flash, false);
    check_no_finding(rig, NORSIM_WARNING);
}

TEST(the_password_opens_nvlock_and_can_hide_region_3)
{
    for (int hide = 0; hide < 2; hide++) {
        struct rig *rig = rig_start("S25FL256L", &SECURE, hide ? QPI : PLAIN_SPI);
        struct nordrv *flash = &rig->flash;
        char found[4];
        CHECK_EQ(nordrv_region_program(flash, 3, 0, "key", 4), NORDRV_OK);
        CHECK_EQ(nordrv_password_set_forever(flash, PASSWORD, hide, NORDRV_FOREVER), NORDRV_OK);
        for (int boot = 0; boot < 2; boot++) {
            check_nvlocked(flash, true);
            CHECK_EQ(nordrv_region_read(flash, 3, 0, found, 4), hide ? NORDRV_E_PROTECTED : 0);
            CHECK_EQ(nordrv_password_unlock(flash, PASSWORD), NORDRV_OK);
            CHECK_EQ(nordrv_region_read(flash, 3, 0, found, 4), NORDRV_OK);
            CHECK_BYTES(found, "key", 4);
            check_nvlocked(flash, false);
            power_cycle(rig);
        }
        check_only_one_way_warnings(rig);
        CHECK_EQ(nordrv_password_unlock(flash, (const uint8_t *)"guessing"), NORDRV_E_PASSWORD);
        check_nvlocked(flash, true);
        CHECK_EQ(nordrv_password_unlock(flash, (const uint8_t *)"guessing"), NORDRV_E_PASSWORD);
        CHECK_EQ(nordrv_password_unlock(flash, PASSWORD), NORDRV_OK);
        CHECK_EQ(nordrv_nvlock(flash), NORDRV_OK);
        check_nvlocked(flash, true);
    }
}

TEST(password_mode_is_not_chosen_unless_the_password_reads_back)
{
    struct rig *rig = rig_start("S25FL128L", &SECURE, SINGLE);
    struct nordrv *flash = &rig->flash;
    rig->lost_opcode = 0xE8;
    CHECK_EQ(nordrv_password_set_forever(flash, PASSWORD, false, NORDRV_FOREVER), NORDRV_E_VERIFY);
    CHECK_EQ(rig->sent[0x2F], 0);
    rig->lost_opcode = 0x2F;
    CHECK_EQ(nordrv_password_set_forever(flash, PASSWORD, false, NORDRV_FOREVER), NORDRV_E_VERIFY);
    rig->lost_opcode = 0;
    CHECK_EQ(nordrv_password_set_forever(flash, (const uint8_t *)"another", false, NORDRV_FOREVER),
             NORDRV_E_PASSWORD);
    CHECK_EQ(nordrv_password_set_forever(flash, PASSWORD, false, NORDRV_FOREVER), NORDRV_OK);
    rig->lost_opcode = 0xEA;
    CHECK_EQ(nordrv_password_unlock(flash, PASSWORD), NORDRV_E_VERIFY);
}

TEST(nvlock_forever_outlives_power)
{
    struct rig *rig = rig_start("S25FL128L", &SECURE, QUAD);
    rig->lost_opcode = 0xA6;
    CHECK_EQ(nordrv_nvlock(&rig->flash), NORDRV_E_VERIFY);
    rig->lost_opcode = 0;
    CHECK_EQ(nordrv_nvlock_forever(&rig->flash, NORDRV_FOREVER), NORDRV_OK);
    check_nvlocked(&rig->flash, true);
    power_cycle(rig);
    check_nvlocked(&rig->flash, true);
    check_only_one_way_warnings(rig);
}
