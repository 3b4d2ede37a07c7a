#include "scratch.h"

#include "chip/cells.h"
#include "test.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char folder[] = "/tmp/norsim-image-XXXXXX";

static void empty_scratch(void)
{
    DIR *listing = opendir(folder);
    for (struct dirent *entry; listing && (entry = readdir(listing)) != NULL;) {
        unlinkat(dirfd(listing), entry->d_name, 0);
    }
    if (listing) {
        closedir(listing);
    }
}

static void remove_scratch(void)
{
    empty_scratch();
    rmdir(folder);
}

void enter_scratch(void)
{
    static bool made;
    if (!made) {
        CHECK(mkdtemp(folder) && atexit(remove_scratch) == 0 && chdir(folder) == 0);
        made = true;
    }
    empty_scratch();
}

norsim_chip *open_image(const char *part, unsigned flags)
{
    norsim_image_error error;
    norsim_chip *chip =
        norsim_open_image(IMAGE, part, &(norsim_config){.quiet = true}, flags, &error);
    if (!chip) {
        test_fail(__FILE__, __LINE__, "%s", error.message);
    }
    return chip;
}

void start_write(norsim_chip *chip, const char *hex)
{
    uint8_t frame[300];
    size_t length = 0;
    for (hex += strspn(hex, " "); *hex; hex += 2 + strspn(hex + 2, " ")) {
        const char pair[] = {hex[0], hex[1], '\0'};
        frame[length++] = (uint8_t)strtoul(pair, NULL, 16);
    }
    norsim_frame(chip, "\x06", 1, NULL, 0);
    norsim_frame(chip, frame, length, NULL, 0);
}

void write_and_wait(norsim_chip *chip, const char *hex)
{
    start_write(chip, hex);
    CHECK(norsim_busy(chip));
    CHECK_EQ(norsim_wait_ready(chip), NORSIM_OK);
}

static bool same_cells(const norsim_chip *one, const norsim_chip *other, uint32_t sector)
{
    uint8_t a[NSI_SECTOR];
    uint8_t b[NSI_SECTOR];
    uint32_t length = nsi_sector_length(one, sector);
    nsi_read_cells(one, sector * NSI_SECTOR, a, length);
    nsi_read_cells(other, sector * NSI_SECTOR, b, length);
    return memcmp(a, b, length) == 0;
}

const uint8_t *weak_mask(const norsim_chip *chip, uint32_t sector)
{
    static const uint8_t none[NSI_SECTOR];
    return chip->flags[sector] & NSI_SECTOR_WEAK ? nsi_weak_mask(chip, sector * NSI_SECTOR) : none;
}

static bool torn_alike(const norsim_chip *one, const norsim_chip *other, uint32_t sector)
{
    uint32_t length = nsi_sector_length(one, sector);
    return !((one->flags[sector] ^ other->flags[sector]) & NSI_SECTOR_ERASE_CUT) &&
           memcmp(weak_mask(one, sector), weak_mask(other, sector), length) == 0;
}

bool same_state_beside(const norsim_chip *one, const norsim_chip *other, uint32_t torn)
{
    const struct nsi_persistent *kept = &one->state->persistent;
    bool same =
        one->size == other->size && memcmp(kept, &other->state->persistent, sizeof *kept) == 0;
    for (uint32_t sector = 0; same && sector < nsi_sector_count(one->part); sector++) {
        same = one->wear[sector] == other->wear[sector] &&
               (sector == torn || torn_alike(one, other, sector)) &&
               (sector < one->size / NSI_SECTOR || same_cells(one, other, sector));
    }
    return same;
}

bool same_state(const norsim_chip *one, const norsim_chip *other)
{
    return same_state_beside(one, other, UINT32_MAX);
}

bool same_array(const norsim_chip *one, const norsim_chip *other)
{
    bool same = one->size == other->size;
    for (uint32_t sector = 0; same && sector < one->size / NSI_SECTOR; sector++) {
        same = same_cells(one, other, sector);
    }
    return same;
}
