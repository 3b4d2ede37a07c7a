/* docs/power-cuts.md describes this model, and says which of its numbers are assumptions. */
#include "chip/core/tear.h"

#include "chip/cells.h"
#include "chip/core/chance.h"
#include "chip/core/loading.h"
#include "chip/operation.h"

enum {
    LEVELS = 16,     /* each cell flips at one of this many points of a phase */
    LEVEL_SPAN = 18, /* so a phase looks finished during its last ninth */
    MOST_WEAK = 4,   /* cells that one cut leaves weak in a page (program) or sector (erase) */
    WEAK_GROUP = 16, /* bytes for each weak cell of a program after a cut erase */
    WORD = sizeof(uint64_t),
};

/* What a key is used for. */
enum {
    FOR_CLEARING,
    FOR_RAISING,
    FOR_ONE_BIT,
    FOR_WEAK,
    FOR_UNSOUND,
};

struct bit {
    uint32_t offset;
    uint8_t mask; /* 0 if there was none to pick */
};

static uint64_t key_of(const norsim_chip *chip, const struct nsi_operation *operation,
                       uint32_t variant, uint32_t address)
{
    uint64_t key = nsi_chance(nsi_chance(chip->state->seed, NSI_FOR_TEAR), operation->number);
    return nsi_chance(nsi_chance(key, variant), address);
}

static unsigned level_at(unsigned progress, unsigned span)
{
    unsigned level = progress * LEVEL_SPAN / span;
    return level < LEVELS ? level : LEVELS;
}

/* Of a program or register write, which have one phase. */
static unsigned write_level(struct nsi_tear tear)
{
    if (tear.shape == NSI_TEAR_AT_PROGRESS) {
        return level_at(tear.progress, NSI_PROGRESS_END);
    }
    return tear.shape >= NSI_TEAR_ALL_BUT_ONE ? LEVELS : 0;
}

/* The cells of a word that have flipped at `level`. Each cell's own level is four random bits, and
 * all 64 are compared at once; so a higher level keeps all the cells of a lower one. */
static uint64_t flipped(uint64_t key, uint32_t word, unsigned level)
{
    uint64_t random = nsi_chance(key, word);
    uint64_t below = 0;
    for (unsigned place = 1; place < LEVELS; place *= 2) {
        below = level & place ? random | below : random & below;
        random *= 0xD1342543DE82EF95U;
        random ^= random >> 32;
    }
    return level == LEVELS ? UINT64_MAX : below;
}

static uint64_t load(const uint8_t *bytes)
{
    uint64_t word;
    __builtin_memcpy(&word, bytes, WORD);
    return word;
}

static void store(uint8_t *bytes, uint64_t word)
{
    __builtin_memcpy(bytes, &word, WORD);
}

/* One of the bits that are 1 in `bytes` XOR `invert`. */
static struct bit pick(const uint8_t *bytes, uint32_t length, uint8_t invert, uint64_t random)
{
    uint32_t start = (uint32_t)random % length;
    for (uint32_t i = 0; i < length; i++) {
        uint32_t offset = start + i < length ? start + i : start + i - length;
        unsigned candidates = bytes[offset] ^ invert;
        for (unsigned place = (unsigned)(random >> 61); candidates; place++) {
            if (candidates >> place % 8 & 1) {
                return (struct bit){offset, (uint8_t)(1U << place % 8)};
            }
        }
    }
    return (struct bit){0, 0};
}

static unsigned weak_count(struct nsi_tear tear, uint64_t key)
{
    if (tear.stable) {
        return 0;
    }
    switch (tear.shape) {
    case NSI_TEAR_AT_PROGRESS:
        return 1 + (unsigned)(nsi_chance(key, FOR_WEAK) % MOST_WEAK);
    case NSI_TEAR_LOOKS_UNTOUCHED:
    case NSI_TEAR_LOOKS_DONE:
        return 1;
    default:
        return 0;
    }
}

/* Makes some of the cells that are 1 in `candidates` weak. */
static void weaken(norsim_chip *chip, uint32_t address, const uint8_t *candidates, uint32_t length,
                   struct nsi_tear tear, uint64_t key)
{
    for (unsigned i = weak_count(tear, key); i > 0; i--) {
        struct bit bit = pick(candidates, length, 0, nsi_chance(nsi_chance(key, FOR_WEAK), i));
        if (bit.mask) {
            *nsi_edit_weak(chip, address + bit.offset) |= bit.mask;
        }
    }
}

static void tear_program(norsim_chip *chip, const struct nsi_operation *operation,
                         struct nsi_tear tear)
{
    uint32_t page = operation->address / NSI_PAGE * NSI_PAGE;
    uint64_t key = key_of(chip, operation, tear.variant, page);
    uint8_t *cells = nsi_edit_cells(chip, page);
    uint8_t targets[NSI_PAGE]; /* the bits that were to become 0 */
    for (unsigned i = 0; i < NSI_PAGE; i += WORD) {
        store(targets + i, load(cells + i) & ~load(operation->data + i));
    }

    unsigned level = write_level(tear);
    uint64_t clearing = nsi_chance(key, FOR_CLEARING);
    for (unsigned i = 0; i < NSI_PAGE; i += WORD) {
        if (load(targets + i)) {
            store(cells + i, load(cells + i) & ~(load(targets + i) & flipped(clearing, i, level)));
        }
    }
    if (tear.shape == NSI_TEAR_ONE_BIT || tear.shape == NSI_TEAR_ALL_BUT_ONE) {
        struct bit bit = pick(targets, NSI_PAGE, 0, nsi_chance(key, FOR_ONE_BIT));
        cells[bit.offset] ^= bit.mask;
    }
    weaken(chip, page, targets, NSI_PAGE, tear, key);
    nsi_cells_changed(chip, NSI_CHANGED_WEAK, page, NSI_PAGE);
}

void nsi_weaken_program(norsim_chip *chip, const struct nsi_operation *operation)
{
    uint32_t page = operation->address / NSI_PAGE * NSI_PAGE;
    uint64_t key = nsi_chance(key_of(chip, operation, 0, page), FOR_UNSOUND);
    for (unsigned group = 0; group < NSI_PAGE; group += WEAK_GROUP) {
        struct bit bit = pick(operation->data + group, WEAK_GROUP, 0xFF, nsi_chance(key, group));
        if (bit.mask) {
            *nsi_edit_weak(chip, page + group + bit.offset) |= bit.mask;
        }
    }
}

static void tear_sector(norsim_chip *chip, uint32_t address, struct nsi_tear tear, uint64_t key)
{
    uint32_t sector = address / NSI_SECTOR;
    uint32_t length = nsi_sector_length(chip, sector);
    uint8_t *cells = nsi_edit_cells(chip, address);
    chip->flags[sector] |= tear.stable ? 0 : NSI_SECTOR_ERASE_CUT;
    chip->wear[sector] += chip->wear[sector] != UINT32_MAX;

    bool partial = tear.shape == NSI_TEAR_AT_PROGRESS;
    bool clearing = partial && tear.progress < NSI_PROGRESS_ZEROED;
    if (tear.shape >= NSI_TEAR_ALL_BUT_ONE || (partial && !clearing)) {
        __builtin_memset(cells, 0xFF, length);
    }
    /* The cells on the move are those that are 1 now: old ones that fall, or any that rise. */
    weaken(chip, address, cells, length, tear, key);
    if (clearing) {
        unsigned level = level_at(tear.progress, NSI_PROGRESS_ZEROED);
        key = nsi_chance(key, FOR_CLEARING);
        for (uint32_t i = 0; i < length; i += WORD) {
            store(cells + i, load(cells + i) & ~flipped(key, i, level));
        }
    } else if (partial) {
        unsigned level = level_at(tear.progress - (unsigned)NSI_PROGRESS_ZEROED,
                                  NSI_PROGRESS_END - NSI_PROGRESS_ZEROED);
        key = nsi_chance(key, FOR_RAISING);
        for (uint32_t i = 0; i < length; i += WORD) {
            store(cells + i, flipped(key, i, level));
        }
    }
}

/* A cell of the erase's target that is 1 (or with `invert`, 0), as a cell address and a mask. */
static struct bit pick_in_target(norsim_chip *chip, const struct nsi_operation *operation,
                                 uint8_t invert, uint64_t random)
{
    uint32_t sectors = (operation->length + NSI_SECTOR - 1) / NSI_SECTOR;
    uint32_t start = (uint32_t)(random >> 32);
    for (uint32_t i = 0; i < sectors; i++) {
        uint32_t address = operation->address + (start % sectors + i) % sectors * NSI_SECTOR;
        struct bit bit = pick(nsi_edit_cells(chip, address),
                              nsi_sector_length(chip, address / NSI_SECTOR), invert, random);
        if (bit.mask) {
            return (struct bit){address + bit.offset, bit.mask};
        }
    }
    return (struct bit){operation->address, 0};
}

static void tear_erase(norsim_chip *chip, const struct nsi_operation *operation,
                       struct nsi_tear tear)
{
    uint64_t random =
        nsi_chance(key_of(chip, operation, tear.variant, operation->address), FOR_ONE_BIT);
    struct bit zero = {operation->address, 0}; /* the one cell that ends as 0 against the rest */
    if (tear.shape == NSI_TEAR_ALL_BUT_ONE) {
        zero = pick_in_target(chip, operation, 0xFF, random);
    }
    if (tear.shape == NSI_TEAR_ONE_BIT || (tear.shape == NSI_TEAR_ALL_BUT_ONE && !zero.mask)) {
        zero = pick_in_target(chip, operation, 0, random);
    }
    for (uint32_t done = 0; done < operation->length; done += NSI_SECTOR) {
        uint32_t address = operation->address + done;
        tear_sector(chip, address, tear, key_of(chip, operation, tear.variant, address));
    }
    *nsi_cell(chip, zero.offset) &= (uint8_t)~zero.mask;
    nsi_cells_changed(chip, NSI_CHANGED_WEAK, operation->address, operation->length);
}

static void tear_registers(norsim_chip *chip, const struct nsi_operation *operation,
                           struct nsi_tear tear)
{
    const uint8_t *old = chip->state->persistent.nv;
    uint64_t key = key_of(chip, operation, tear.variant, 0);
    uint8_t targets[NSI_SLOTS];
    uint8_t nv[NSI_SLOTS];
    unsigned level = write_level(tear);
    for (unsigned slot = 0; slot < NSI_SLOTS; slot++) {
        targets[slot] = operation->slots >> slot & 1
                            ? old[slot] ^ nsi_stored_part(chip, operation->data, slot)
                            : 0;
        nv[slot] = (uint8_t)(old[slot] ^ (targets[slot] & flipped(key, slot, level)));
    }
    if (tear.shape == NSI_TEAR_ONE_BIT || tear.shape == NSI_TEAR_ALL_BUT_ONE) {
        struct bit bit = pick(targets, NSI_SLOTS, 0, nsi_chance(key, FOR_ONE_BIT));
        nv[bit.offset] ^= bit.mask;
    }
    nsi_store_slots(chip, operation, nv);
}

void nsi_tear_operation(norsim_chip *chip, const struct nsi_operation *operation,
                        struct nsi_tear tear)
{
    if (operation->kind == NSI_OP_PROGRAM) {
        tear_program(chip, operation, tear);
    } else if (operation->kind == NSI_OP_ERASE) {
        tear_erase(chip, operation, tear);
    } else {
        tear_registers(chip, operation, tear);
    }
}
