/* The SFDP tables of real chips, whole and damaged. */
#include <stdio.h>
#include <stdlib.h>

#include "rig.h"
#include "strict_chip.h"
#include "table_chip.h"

struct dump {
    char name[64];
    uint32_t id, size, page, erase_sizes;
    uint8_t bytes[1024];
    size_t length;
};

static size_t read_file(const char *folder, const char *name, uint8_t *bytes, size_t room)
{
    char path[96];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(test_shared_path(path), "rb");
    CHECK(file != NULL);
    size_t length = fread(bytes, 1, room, file);
    fclose(file);
    return length;
}

static size_t read_dumps(struct dump *dumps, size_t room)
{
    FILE *file = fopen(test_shared_path("sfdp/expected.tsv"), "r");
    char line[512];
    size_t count = 0;
    CHECK(file != NULL && fgets(line, sizeof line, file) != NULL);
    for (; count < room && fgets(line, sizeof line, file) != NULL; count++) {
        struct dump *dump = &dumps[count];
        char page[16];
        char erases[128];
        CHECK_EQ(
            sscanf(line, "%63s %x %u %15s %127s", dump->name, &dump->id, &dump->size, page, erases),
            5);
        dump->page = page[0] == '-' ? 256 : (uint32_t)atoi(page);
        dump->erase_sizes = 0;
        for (char *erase = strtok(erases, ","); erase != NULL; erase = strtok(NULL, ",")) {
            dump->erase_sizes |= (uint32_t)atoi(erase);
        }
        dump->length = read_file("sfdp", dump->name, dump->bytes, sizeof dump->bytes);
    }
    fclose(file);
    CHECK(count >= 14);
    return count;
}

static bool is_one_of(const struct dump *dump, const char *names)
{
    return strstr(names, dump->name) != NULL;
}

static void check_use(struct rig *rig)
{
    struct nordrv *flash = &rig->flash;
    /* The generic model erases nothing smaller than 4 KiB. */
    for (uint32_t size = 4096; size <= flash->erase_sizes; size *= 2) {
        if (flash->erase_sizes & size) {
            /* Exactly the range is erased, so size and opcode belong together. */
            uint32_t address = flash->size - 2 * size;
            uint8_t found[2];
            norsim_poke(rig->chip, address - 1, "ab", 2);
            norsim_poke(rig->chip, address + size - 1, "cd", 2);
            CHECK_EQ(nordrv_erase(flash, address, size), NORDRV_OK);
            norsim_peek(rig->chip, address - 1, found, 2);
            CHECK_BYTES(found, "a\xFF", 2);
            CHECK_EQ(nordrv_read(flash, address + size - 1, found, 2), NORDRV_OK);
            CHECK(found[0] == 0xFF && found[1] == 'd');
            check_round_trip(rig, address);
        }
    }
    CHECK_EQ(nordrv_release(flash), NORDRV_OK);
    check_no_finding(rig, NORSIM_WARNING);
}

TEST(each_dump_gives_its_geometry_or_a_reasoned_refusal)
{
    static struct dump dumps[32];
    const struct controller controllers[] = {PLAIN_SPI, QPI_DDR};
    size_t count = read_dumps(dumps, COUNT(dumps));
    for (size_t i = 0; i < 2 * count; i++) {
        const struct dump *dump = &dumps[i / 2];
        test_context("%s, %s", dump->name, controllers[i % 2].name);
        struct rig *rig =
            rig_of(norsim_new_generic(dump->id, dump->size, dump->bytes, dump->length, NULL));
        int status = rig_init(rig, controllers[i % 2], 0);
        if (is_one_of(dump, "sst26vf032b.bin s28hs256t.bin")) { /* they have a sector map */
            CHECK_EQ(status, NORDRV_E_UNSAFE_CHIP);
            continue;
        }
        /* These have no 4-byte opcode for their 32 KiB erase. */
        uint32_t unusable =
            is_one_of(dump, "w25q_ef8022.bin mt25qu256a.bin mt25qu01g.bin") ? 32 * KIB : 0;
        CHECK_EQ(status, NORDRV_OK);
        CHECK_EQ(rig->flash.id, dump->id);
        CHECK_EQ(rig->flash.size, dump->size);
        CHECK_EQ(rig->flash.page_size, dump->page);
        CHECK_EQ(rig->flash.erase_sizes, dump->erase_sizes - unusable);
        check_use(rig);
    }
}

TEST(truncated_and_corrupt_dumps_are_refused_or_give_a_sane_geometry)
{
    static struct dump dumps[32];
    size_t count = read_dumps(dumps, COUNT(dumps));
    unsigned accepted = 0;
    struct nordrv flash;
    for (struct dump *dump = dumps; dump < dumps + count; dump++) {
        struct table_chip chip = {{0xC8, 0x40, 0x18}, 4, dump->bytes, 0, false};
        for (; chip.length < dump->length; chip.length++) {
            int status = table_chip_exercise(&chip, &flash);
            CHECK(chip.length > 0x30 || status != NORDRV_OK);
        }
        for (size_t bit = 0; bit < 8 * dump->length; bit++) {
            dump->bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
            accepted += table_chip_exercise(&chip, &flash) == NORDRV_OK;
            dump->bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        }
    }
    CHECK(accepted > 1000);
}

/* The dumps of faults/driver are an MX66L1G45G's table and variants of it. */
static struct rig *start_generic(const char *name)
{
    uint8_t bytes[512];
    size_t length = read_file("faults/driver", name, bytes, sizeof bytes);
    struct rig *rig = rig_of(norsim_new_generic(0xC2201B, 128 * MIB, bytes, length, NULL));
    CHECK_EQ(rig_init(rig, QPI_DDR, 0), NORDRV_OK);
    return rig;
}

TEST(the_mx66l1g45g_is_suspended_by_b0h_and_resumed_by_30h)
{
    struct strict_chip chip = strict_chip_new(0xC2, 2, STORED_ONLY);
    read_file("faults/driver", "mx66l1g45g.bin", chip.sfdp, sizeof chip.sfdp);
    CHECK(strict_chip_suspends(chip, true, MIB) && strict_chip_suspends(chip, false, MIB));
}

TEST(a_generic_part_is_suspended_only_if_its_dump_allows_reads_anywhere)
{
    for (int allowed = 0; allowed < 2; allowed++) {
        struct rig *rig =
            start_generic(allowed ? "suspend-reads-anywhere.bin" : "suspend-reads-restricted.bin");
        char found[4];
        norsim_poke(rig->chip, MIB, "abc", 4);
        CHECK_EQ(nordrv_start_erase(&rig->flash, 0, 4096), NORDRV_OK);
        CHECK_EQ(nordrv_read(&rig->flash, MIB, found, sizeof found), NORDRV_OK);
        CHECK_BYTES(found, "abc", 4);
        CHECK_EQ(finish(rig), NORDRV_OK);
        CHECK_EQ(rig->sent[0x75], allowed);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(a_generic_part_whose_dump_has_method_6_is_read_on_four_lanes)
{
    struct rig *rig = start_generic("quad-enable-6.bin");
    check_round_trip(rig, 0);
    CHECK_EQ(rig->last.data_lanes, 4);
    CHECK_EQ(ask(rig->chip, 0x35), 0x02);
    CHECK_EQ(norsim_register_wear(rig->chip), 0);
    check_no_finding(rig, NORSIM_WARNING);
}
