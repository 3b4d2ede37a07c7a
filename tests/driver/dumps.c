/* The SFDP tables of real chips, whole and damaged. */
#include <stdio.h>
#include <stdlib.h>

#include "rig.h"
#include "table_chip.h"

struct dump {
    char name[64];
    uint32_t id, size, page, erase_sizes;
    uint8_t bytes[1024];
    size_t length;
};

static void read_bytes(struct dump *dump)
{
    char name[80];
    snprintf(name, sizeof name, "sfdp/%s", dump->name);
    FILE *file = fopen(test_shared_path(name), "rb");
    CHECK(file != NULL);
    dump->length = fread(dump->bytes, 1, sizeof dump->bytes, file);
    fclose(file);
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
        read_bytes(dump);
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
