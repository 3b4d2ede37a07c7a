/* <norsim/image.h>, as a program uses it. */
#include "scratch.h"

#include "lib/image/crc32.h"
#include "lib/image/image.h"
#include "test.h"

#include <fcntl.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const norsim_config quiet = {.quiet = true};

static uint8_t ask(norsim_chip *chip, const char *frame, size_t length)
{
    uint8_t answer = 0;
    norsim_frame(chip, frame, length, &answer, 1);
    return answer;
}

#define ASK(chip, frame) ask(chip, frame, sizeof(frame) - 1)

/* 002-00124 gives PASSRD, DLPRD and IRPRD one dummy clock. */
static uint8_t read_register(norsim_chip *chip, uint8_t opcode)
{
    uint8_t answer = 0;
    norsim_execute(chip,
                   &(norsim_op){.opcode = opcode, .dummy_clocks = 1, .rx = &answer, .length = 1});
    return answer;
}

static uint8_t byte_in_file(const char *path, off_t offset)
{
    uint8_t byte = 0;
    int fd = open(path, O_RDONLY);
    CHECK_EQ(pread(fd, &byte, 1, offset), 1);
    close(fd);
    return byte;
}

static void overwrite(const char *path, off_t offset, uint8_t byte)
{
    int fd = open(path, O_WRONLY);
    CHECK_EQ(pwrite(fd, &byte, 1, offset), 1);
    close(fd);
}

static off_t size_of(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? status.st_size : -1;
}

static bool has_weak_cells(const norsim_chip *chip, uint32_t sector_address)
{
    static const uint8_t none[4096];
    uint8_t mask[sizeof none];
    CHECK_EQ(norsim_weak_cells(chip, sector_address, mask, sizeof mask), NORSIM_OK);
    return memcmp(mask, none, sizeof mask) != 0;
}

static void cut(norsim_chip *chip, const char *hex, uint64_t after_ns)
{
    start_write(chip, hex);
    norsim_wait(chip, after_ns);
    CHECK(norsim_busy(chip));
    norsim_power_cycle(chip);
}

/* Something of every kind that outlives power, on the S25FL1-K. tSE is 50 ms. */
static void leave_traces(norsim_chip *chip)
{
    write_and_wait(chip, "02 000100 C0FFEE");
    write_and_wait(chip, "20 002000");
    write_and_wait(chip, "20 002000");
    write_and_wait(chip, "42 002010 5A");
    cut(chip, "20 005000", 30000000);
    cut(chip, "44 003000", 30000000);
    write_and_wait(chip, "01 04 16");
}

static void check_refused(const char *part, unsigned flags, int status, const char *words)
{
    norsim_image_error error;
    CHECK(!norsim_open_image(IMAGE, part, &quiet, flags, &error));
    test_context("%s", error.message);
    CHECK_EQ(error.status, status);
    CHECK(strstr(error.message, words));
}

TEST(the_checksum_is_the_usual_crc32)
{
    CHECK_EQ(nsi_crc32(nsi_crc32(0, "1234", 4), "56789", 5), 0xCBF43926);
}

TEST(a_missing_image_is_created_erased_for_every_part)
{
    for (size_t i = 0; norsim_part_at(i); i++) {
        const char *name = norsim_part_name(norsim_part_at(i));
        test_context("%s", name);
        enter_scratch();
        norsim_free(open_image(name, 0));
        CHECK_EQ(size_of(IMAGE), norsim_part_size(norsim_part_at(i)));
        norsim_chip *chip = open_image(NULL, 0);
        norsim_chip *shipped = norsim_new(name, NULL);
        CHECK(norsim_part_of(chip) == norsim_part_at(i));
        CHECK(same_state(chip, shipped) && same_array(chip, shipped));
        norsim_free(chip);
        norsim_free(shipped);
    }
}

TEST(all_that_outlives_power_comes_back)
{
    enter_scratch();
    norsim_chip *twin = norsim_new("S25FL116K", &quiet);
    norsim_chip *chip = open_image("S25FL116K", 0);
    leave_traces(twin);
    leave_traces(chip);
    CHECK_EQ(byte_in_file(IMAGE, 0x100), 0xC0);
    CHECK_EQ(norsim_close_image(chip, NULL), NORSIM_OK);
    for (unsigned flags = 0; flags <= NORSIM_IMAGE_COPY; flags++) {
        chip = open_image(NULL, flags);
        CHECK_EQ(ASK(chip, "\x05"), 0x04);
        CHECK_EQ(ASK(chip, "\x35"), 0x16);
        CHECK_EQ(ASK(chip, "\x48\x00\x20\x10\x00"), 0x5A);
        CHECK_EQ(norsim_wear(chip, 0x2000), 2);
        CHECK_EQ(norsim_register_wear(chip), 1);
        CHECK(has_weak_cells(chip, 0x5000));
        CHECK(same_state(chip, twin) && same_array(chip, twin));
        norsim_free(chip);
    }
    norsim_free(twin);
}

TEST(the_fl_l_keeps_its_password_pointer_pattern_and_modes)
{
    enter_scratch();
    norsim_config config = {.options = NORSIM_HIGH_SECURITY, .quiet = true};
    norsim_chip *chip = norsim_open_image(IMAGE, "S25FL128L", &config, 0, NULL);
    CHECK(chip);
    write_and_wait(chip, "E8 8877665544332211");
    write_and_wait(chip, "43 34");
    write_and_wait(chip, "FB 003000");
    write_and_wait(chip, "42 000000 A5");
    write_and_wait(chip, "2F EFFF");
    write_and_wait(chip, "71 000003 62");
    norsim_free(chip);
    chip = open_image(NULL, 0);
    CHECK_EQ(ASK(chip, "\x15"), 0x63); /* ADP has set ADS */
    CHECK_EQ(read_register(chip, 0xE7), 0x88);
    CHECK_EQ(read_register(chip, 0x41), 0x34);
    CHECK_EQ(read_register(chip, 0x2B), 0xEF);
    CHECK_EQ(ASK(chip, "\x48\x00\x00\x00\x00\x00"), 0xA5);
    CHECK(!norsim_protected(chip, 0x3FFF) && norsim_protected(chip, 0x4000));
    norsim_free(chip);
}

TEST(opening_is_a_power_up)
{
    enter_scratch();
    norsim_chip *chip = open_image("S25FL116K", 0);
    write_and_wait(chip, "01 00 05"); /* SRP1 alone lasts until power goes */
    norsim_frame(chip, "\x06", 1, NULL, 0);
    norsim_frame(chip, "\xB9", 1, NULL, 0);
    norsim_free(chip);
    chip = open_image(NULL, 0);
    CHECK_EQ(ASK(chip, "\x05"), 0x00);
    CHECK_EQ(ASK(chip, "\x35"), 0x04);
    CHECK_EQ(norsim_count(chip, NORSIM_NOTE), 0);
    norsim_free(chip);
}

TEST(closing_lets_a_running_operation_finish)
{
    enter_scratch();
    norsim_chip *chip = open_image("S25FL116K", 0);
    start_write(chip, "02 000000 12");
    CHECK_EQ(byte_in_file(IMAGE, 0), 0xFF);
    norsim_free(chip);
    CHECK_EQ(byte_in_file(IMAGE, 0), 0x12);
}

TEST(closing_tears_a_suspended_or_hung_operation)
{
    for (int hung = 0; hung < 2; hung++) {
        enter_scratch();
        norsim_chip *chip = open_image("S25FL116K", 0);
        if (hung) {
            norsim_inject(chip, NORSIM_HANG, 0, 0);
        }
        start_write(chip, "20 001000");
        norsim_wait(chip, 30000000);
        if (!hung) {
            norsim_frame(chip, "\x75", 1, NULL, 0);
        }
        norsim_free(chip);
        chip = open_image(NULL, 0);
        CHECK(has_weak_cells(chip, 0x1000));
        norsim_free(chip);
    }
}

TEST(a_cut_erase_still_warns_after_reopening_until_a_full_erase)
{
    enter_scratch();
    norsim_chip *chip = open_image("S25FL116K", 0);
    cut(chip, "20 001000", 49900000);
    for (int round = 0; round < 2; round++) {
        norsim_free(chip);
        chip = open_image(NULL, 0);
        write_and_wait(chip, round ? "02 001001 00" : "02 001000 00");
        CHECK(norsim_count(chip, NORSIM_WARNING) > 0);
    }
    write_and_wait(chip, "20 001000");
    norsim_free(chip);
    chip = open_image(NULL, 0);
    write_and_wait(chip, "02 001000 00");
    CHECK(!has_weak_cells(chip, 0x1000));
    CHECK_EQ(norsim_count(chip, NORSIM_WARNING), 0);
    norsim_free(chip);
}

TEST(a_sector_that_another_program_rewrote_is_sound_and_the_others_stay_weak)
{
    enter_scratch();
    norsim_chip *chip = open_image("S25FL116K", 0);
    cut(chip, "20 001000", 30000000);
    cut(chip, "20 002000", 30000000);
    norsim_free(chip);
    overwrite(IMAGE, 0x1FFF, (uint8_t)~byte_in_file(IMAGE, 0x1FFF));
    overwrite(IMAGE, 0x3000, 0);
    for (uint32_t expected = 2; expected-- > 0;) {
        struct nsi_image_facts facts;
        norsim_image_error error;
        chip = nsi_open_image(IMAGE, NULL, NULL, 0, &facts, &error);
        CHECK(chip);
        CHECK_EQ(facts.rewritten_sectors, expected);
        CHECK(!has_weak_cells(chip, 0x1000) && has_weak_cells(chip, 0x2000));
        norsim_free(chip);
    }
}

TEST(a_copy_changes_nothing_and_holds_nothing)
{
    enter_scratch();
    check_refused("S25FL116K", NORSIM_IMAGE_COPY, NORSIM_E_IO, "no such image");
    norsim_free(open_image("S25FL116K", 0));
    CHECK_EQ(unlink(STATE), 0);
    norsim_chip *copy = open_image("S25FL116K", NORSIM_IMAGE_COPY);
    leave_traces(copy);
    CHECK_EQ(size_of(STATE), -1);
    norsim_chip *chip = open_image("S25FL116K", 0);
    write_and_wait(chip, "02 000000 00");
    CHECK_EQ(ASK(copy, "\x03\x00\x00\x00"), 0xFF);
    norsim_free(chip);
    norsim_free(copy);
    CHECK_EQ(byte_in_file(IMAGE, 0x100), 0xFF);
}

TEST(an_image_in_use_is_refused_until_it_is_closed)
{
    enter_scratch();
    norsim_image_error error;
    norsim_chip *chip = open_image("S25FL004D", 0);
    check_refused(NULL, 0, NORSIM_E_STATE, "in use");
    check_refused(NULL, NORSIM_IMAGE_COPY, NORSIM_E_STATE, "in use");
    CHECK_EQ(norsim_save_image(chip, IMAGE, &error), NORSIM_E_STATE);
    norsim_free(chip);
    norsim_free(open_image(NULL, 0));
}

TEST(the_unique_id_and_options_are_the_image_s_and_wear_only_rises)
{
    enter_scratch();
    norsim_config first = {.seed = 1, .options = NORSIM_QUAD_FIXED, .wear = 50};
    norsim_chip *twin = norsim_new("S25FL116K", &first);
    norsim_free(norsim_open_image(IMAGE, "S25FL116K", &first, 0, NULL));
    norsim_chip *chip = norsim_open_image(IMAGE, NULL, &(norsim_config){.seed = 2}, 0, NULL);
    CHECK(chip && same_state(chip, twin));
    norsim_set_wear(chip, 0, 1, 900);
    norsim_free(chip);
    chip = norsim_open_image(IMAGE, NULL, &(norsim_config){.wear = 70}, 0, NULL);
    CHECK_EQ(norsim_wear(chip, 0), 900);
    CHECK_EQ(norsim_wear(chip, 0x1000), 70);
    norsim_free(chip);
    norsim_free(twin);
}

TEST(any_chip_can_be_saved_over_another_image)
{
    enter_scratch();
    norsim_free(open_image("S25FL004D", 0));
    norsim_chip *original = norsim_new("S25FL132K", &quiet);
    leave_traces(original);
    CHECK_EQ(norsim_save_image(original, IMAGE, NULL), NORSIM_OK);
    norsim_chip *chip = open_image("S25FL132K", 0);
    CHECK(same_state(chip, original) && same_array(chip, original));
    norsim_free(chip);
    norsim_free(original);
}

TEST(a_generic_part_comes_back_with_its_id_size_and_sfdp)
{
    static const uint8_t sfdp[] = {'S', 'F', 'D', 'P', 0, 1, 0, 0xFF, 0x77, 0, 1, 0, 16, 0, 0, 0};
    enter_scratch();
    norsim_chip *chip = norsim_new_generic(0xEF4011, 1 << 17, sfdp, sizeof sfdp, NULL);
    CHECK(chip);
    write_and_wait(chip, "02 01FFFF 42");
    CHECK_EQ(norsim_save_image(chip, IMAGE, NULL), NORSIM_OK);
    norsim_free(chip);
    chip = open_image(NULL, 0);
    CHECK_EQ(ASK(chip, "\x9F"), 0xEF);
    CHECK_EQ(ASK(chip, "\x5A\x00\x00\x08\x00"), 0x77);
    CHECK_EQ(ASK(chip, "\x03\x01\xFF\xFF"), 0x42);
    norsim_free(chip);
    check_refused("S25FL004D", 0, NORSIM_E_ARGUMENT, "not the S25FL004D");
}

TEST(calls_that_make_no_sense_are_refused_and_create_nothing)
{
    enter_scratch();
    norsim_image_error error;
    check_refused("S25FL999X", 0, NORSIM_E_ARGUMENT, "no part S25FL999X");
    check_refused("S25FL116K", 0x80, NORSIM_E_ARGUMENT, "flags");
    check_refused(NULL, 0, NORSIM_E_IO, "name a part");
    norsim_config unfit = {.options = NORSIM_QUAD_FIXED};
    CHECK(!norsim_open_image(IMAGE, "S25FL004D", &unfit, 0, &error));
    CHECK(!norsim_open_image(NULL, "S25FL004D", NULL, 0, &error));
    CHECK(size_of(IMAGE) == -1 && size_of(STATE) == -1);
    CHECK_EQ(norsim_close_image(NULL, &error), NORSIM_OK);
    CHECK_EQ(norsim_close_image(norsim_new("S25FL004D", NULL), &error), NORSIM_OK);
}

TEST(no_change_to_one_bit_of_the_state_file_goes_unnoticed)
{
    enter_scratch();
    norsim_chip *chip = open_image("S25FL116K", 0);
    write_and_wait(chip, "42 001000 0123");
    write_and_wait(chip, "20 001000");
    norsim_free(chip);
    for (off_t bit = 0; bit < 8 * size_of(STATE); bit++) {
        uint8_t byte = byte_in_file(STATE, bit / 8);
        if (bit / 8 < 12 || bit / 8 >= 16) { /* not the detour offset, which is unused */
            overwrite(STATE, bit / 8, (uint8_t)(byte ^ 1 << bit % 8));
            check_refused(NULL, 0, NORSIM_E_ARGUMENT, STATE);
            overwrite(STATE, bit / 8, byte);
        }
    }
    for (off_t size = size_of(STATE); size-- > 0;) {
        CHECK_EQ(truncate(STATE, size), 0);
        check_refused(NULL, 0, NORSIM_E_ARGUMENT, "damaged");
    }
}

TEST(the_state_file_does_not_grow_with_use)
{
    enter_scratch();
    norsim_chip *chip = open_image("S25FL116K", 0);
    off_t size = size_of(STATE);
    for (int i = 0; i < 20000; i++) {
        write_and_wait(chip, "20 001000");
    }
    CHECK_EQ(size_of(STATE), size);
    norsim_free(chip);
    CHECK(size_of(STATE) < 256);
    chip = open_image(NULL, 0);
    CHECK_EQ(norsim_wear(chip, 0x1000), 20000);
    norsim_free(chip);
}

/* tCE is 64 s on the S25FL164K. */
TEST(a_cut_chip_erase_survives_with_every_weak_cell)
{
    enter_scratch();
    norsim_chip *twin = norsim_new("S25FL164K", &quiet);
    norsim_chip *chip = open_image("S25FL164K", 0);
    cut(twin, "C7", 40000000000);
    cut(chip, "C7", 40000000000);
    norsim_free(chip);
    chip = open_image(NULL, 0);
    CHECK(has_weak_cells(chip, 0x7FF000) && same_state(chip, twin) && same_array(chip, twin));
    norsim_free(chip);
    norsim_free(twin);
}

TEST(weak_cells_that_find_no_room_are_reported_and_the_rest_is_kept)
{
    enter_scratch();
    struct rlimit usual;
    norsim_image_error error;
    norsim_chip *chip = open_image("S25FL164K", 0);
    CHECK_EQ(getrlimit(RLIMIT_FSIZE, &usual), 0);
    CHECK_EQ(setrlimit(RLIMIT_FSIZE, &(struct rlimit){(rlim_t)size_of(STATE), usual.rlim_max}), 0);
    for (int i = 0; i < 8; i++) {
        cut(chip, "C7", 40000000000);
    }
    write_and_wait(chip, "01 1C 04");
    int status = norsim_close_image(chip, &error);
    CHECK_EQ(setrlimit(RLIMIT_FSIZE, &usual), 0);
    CHECK_EQ(status, NORSIM_E_FULL);
    CHECK(strstr(error.message, "weak cells"));
    chip = open_image(NULL, 0);
    CHECK_EQ(ASK(chip, "\x05"), 0x1C);
    norsim_free(chip);
}

TEST(a_forked_child_that_frees_the_chip_leaves_the_image_open)
{
    enter_scratch();
    norsim_chip *chip = open_image("S25FL116K", 0);
    pid_t child = fork();
    if (child == 0) {
        norsim_free(chip);
        _exit(0);
    }
    CHECK_EQ(waitpid(child, NULL, 0), child);
    leave_traces(chip);
    CHECK_EQ(norsim_close_image(chip, NULL), NORSIM_OK);
}
