/* cuts PART MODE [ID]
 *
 * Sweeps a fixed workload, with MODE as an enum norsim_sweep_mode. Prints the ID of every cut, or
 * replays one and prints a digest of the chip that its check finds. The IDs in cuts.txt hold a
 * fingerprint of the workload and of the check's writes, so neither may change. */
#include <norsim/sweep.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    WATCHED = 0x11000 /* the largest erase, and a sector beyond it */
};

static uint64_t digest;

static void add(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        digest = (digest ^ bytes[i]) * 0x100000001B3U;
    }
}

static void write_and_wait(norsim_chip *chip, const char *frame, size_t length)
{
    norsim_frame(chip, "\x06", 1, NULL, 0);
    norsim_frame(chip, frame, length, NULL, 0);
    norsim_wait_ready(chip);
}

static int workload(norsim_chip *chip, void *user)
{
    (void)user;
    static const char program[] = "\x02\x00\x01\x00"
                                  "a record that is longer than a word";
    write_and_wait(chip, program, sizeof program);
    norsim_mark(chip, 1);
    write_and_wait(chip, "\xD8\x00\x00\x00", 4);
    write_and_wait(chip, "\x01\x8C", 2);
    return 0;
}

static int check(norsim_chip *chip, void *user)
{
    (void)user;
    static uint8_t bytes[WATCHED];
    digest = 0xCBF29CE484222325U ^ norsim_last_mark(chip);
    norsim_frame(chip, "\x05", 1, bytes, 1);
    add(bytes, 1);
    norsim_wait_ready(chip);
    norsim_peek(chip, 0, bytes, WATCHED);
    add(bytes, WATCHED);
    norsim_weak_cells(chip, 0, bytes, WATCHED);
    add(bytes, WATCHED);
    for (int pass = 0; pass < 2; pass++) { /* weak cells read differently each time */
        norsim_frame(chip, "\x03\x00\x00\x00", 4, bytes, WATCHED);
        add(bytes, WATCHED);
    }
    write_and_wait(chip, "\x02\x01\x00\x00\x12\x34", 6); /* a recovery, for a second cut */
    return 0;
}

static void print_id(void *user, const norsim_cut *cut)
{
    (void)user;
    puts(cut->id);
}

int main(int argc, char **argv)
{
    norsim_chip *chip =
        argc < 3 ? NULL : norsim_new(argv[1], &(norsim_config){.seed = 7, .quiet = true});
    if (!chip) {
        return 2;
    }
    uint32_t mode = (uint32_t)strtoul(argv[2], NULL, 10);
    norsim_sweep_config config = {.workload = workload,
                                  .check = check,
                                  .on_cut = argv[3] ? NULL : print_id,
                                  .replay = argv[3],
                                  .mode = mode,
                                  .cut_recovery = mode == NORSIM_CUT_ANYWHERE,
                                  .in_process = true,
                                  .quiet = true};
    norsim_sweep_result result;
    int status = norsim_sweep(chip, &config, &result);
    norsim_free(chip);
    if (status != 0) {
        (void)fprintf(stderr, "%s\n", result.error);
        return 1;
    }
    if (config.replay) {
        printf("%016" PRIx64 "\n", digest);
    }
    return 0;
}
