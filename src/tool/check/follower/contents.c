#include "tool/check/follower/contents.h"

#include "chip/cells.h"

#include <stdlib.h>
#include <string.h>

struct sector {
    uint8_t *grades; /* four bits a byte; NULL while all have `grade` */
    uint64_t epoch;  /* the doubts that have been applied to it */
    int alike;       /* how many of `grades` equal `grade` */
    uint8_t grade;
};

struct contents {
    uint32_t size;
    uint32_t count;
    uint64_t epoch;
    bool failed;
    struct sector sectors[];
};

struct contents *contents_new(const norsim_part *part)
{
    uint32_t count = nsi_sector_count(part);
    struct contents *contents = calloc(1, sizeof *contents + count * sizeof(struct sector));
    if (contents) {
        contents->size = part->size;
        contents->count = count;
    }
    return contents;
}

void contents_free(struct contents *contents)
{
    for (uint32_t index = 0; contents && index < contents->count; index++) {
        free(contents->sectors[index].grades);
    }
    free(contents);
}

bool contents_failed(const struct contents *contents)
{
    return contents->failed;
}

static unsigned grade_at(const struct sector *sector, uint32_t offset)
{
    return sector->grades ? sector->grades[offset / 2] >> offset % 2 * 4 & 0xFU : sector->grade;
}

static void fill(struct sector *sector, unsigned grade)
{
    free(sector->grades);
    sector->grades = NULL;
    sector->grade = (uint8_t)grade;
}

/* Counts from now on the bytes that have `grade`, so that a sector that fills up can shrink. */
static void count_alike(struct sector *sector, unsigned grade)
{
    sector->grade = (uint8_t)grade;
    sector->alike = 0;
    for (uint32_t offset = 0; offset < NSI_SECTOR; offset++) {
        sector->alike += grade_at(sector, offset) == grade;
    }
}

static struct sector *sector_at(struct contents *contents, uint32_t address)
{
    struct sector *sector = &contents->sectors[address / NSI_SECTOR];
    if (sector->epoch == contents->epoch) {
        return sector;
    }
    sector->epoch = contents->epoch;
    if (!sector->grades) {
        sector->grade = sector->grade ? CONTENTS_SEEN : CONTENTS_UNKNOWN;
        return sector;
    }
    for (uint8_t *pair = sector->grades; pair < sector->grades + NSI_SECTOR / 2; pair++) {
        *pair = (*pair & 0xF ? CONTENTS_SEEN : 0) | (*pair >> 4 ? CONTENTS_SEEN << 4 : 0);
    }
    sector->grade = CONTENTS_KNOWN;
    sector->alike = 0;
    return sector;
}

enum contents_grade contents_grade(struct contents *contents, uint32_t address)
{
    return (enum contents_grade)grade_at(sector_at(contents, address), address % NSI_SECTOR);
}

static bool set_part(struct sector *sector, uint32_t first, uint32_t end, unsigned grade)
{
    if (!sector->grades && sector->grade == grade) {
        return true;
    }
    if (!sector->grades) {
        sector->grades = malloc(NSI_SECTOR / 2);
        if (!sector->grades) {
            return false;
        }
        memset(sector->grades, sector->grade * 0x11, NSI_SECTOR / 2);
        sector->grade = (uint8_t)grade;
        sector->alike = 0;
    } else if (grade > sector->grade) {
        count_alike(sector, grade);
    }
    for (uint32_t offset = first; offset < end; offset++) {
        unsigned shift = offset % 2 * 4;
        uint8_t *pair = &sector->grades[offset / 2];
        sector->alike -= grade_at(sector, offset) == sector->grade;
        sector->alike += grade == sector->grade;
        *pair = (uint8_t)((*pair & ~(0xFU << shift)) | grade << shift);
    }
    if (sector->alike == NSI_SECTOR) {
        fill(sector, sector->grade);
    }
    return true;
}

void contents_set(struct contents *contents, uint32_t address, uint32_t length,
                  enum contents_grade grade)
{
    for (uint32_t piece; length; address += piece, length -= piece) {
        struct sector *sector = sector_at(contents, address);
        uint32_t offset = address % NSI_SECTOR;
        piece = NSI_SECTOR - offset < length ? NSI_SECTOR - offset : length;
        if (piece == NSI_SECTOR) {
            fill(sector, grade);
        } else if (!set_part(sector, offset, offset + piece, grade)) {
            contents->failed = true;
        }
    }
}

void contents_doubt(struct contents *contents)
{
    contents->epoch++;
}

static uint32_t skip(struct contents *contents, uint32_t address, bool unknown)
{
    while (address < contents->size) {
        const struct sector *sector = sector_at(contents, address);
        if ((grade_at(sector, address % NSI_SECTOR) == CONTENTS_UNKNOWN) != unknown) {
            break;
        }
        address += sector->grades ? 1 : NSI_SECTOR - address % NSI_SECTOR;
    }
    return address;
}

bool contents_next_range(struct contents *contents, uint32_t *start, uint32_t *length)
{
    *start = skip(contents, *start + *length, true);
    *length = skip(contents, *start, false) - *start;
    return *length > 0;
}
