/* Building a chip in the caller's memory, and attaching observers. */
#include "chip/chip.h"

#include "chip/cells.h"
#include "chip/core/chance.h"
#include "chip/core/loading.h"

enum {
    DEFAULT_CLOCK_HZ = 25000000,
    ALIGNMENT = 8,
    CACHE_LINE = 64,
};

static size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

size_t nsi_store_size(const norsim_part *part)
{
    size_t sectors = nsi_sector_count(part);
    return round_up(sizeof(struct nsi_store) + sectors * (sizeof(uint32_t) + 1), CACHE_LINE);
}

void nsi_bind(norsim_chip *chip, const norsim_part *part, void *store, uint8_t *array,
              uint8_t *weak)
{
    __builtin_memset(chip, 0, offsetof(norsim_chip, kept));
    chip->store = store;
    chip->state = &chip->store->state;
    chip->part = part;
    chip->family = part->family;
    chip->size = part->size;
    chip->array = array;
    chip->weak = weak;
    chip->wear = (uint32_t *)(chip->store + 1);
    chip->flags = (uint8_t *)(chip->wear + nsi_sector_count(part));
    nsi_lay_out(&chip->layout, part);
}

bool nsi_config_fits(const norsim_part *part, const norsim_config *config)
{
    return !config ||
           (config->timing <= NORSIM_INSTANT && !(config->options & ~(uint32_t)part->options));
}

void nsi_format(norsim_chip *chip, const norsim_config *config)
{
    static const norsim_config defaults = {0};
    struct nsi_state *state = chip->state;
    config = config ? config : &defaults;

    __builtin_memset(chip->store, 0, nsi_store_size(chip->part));
    for (uint32_t sector = 0; config->wear && sector < chip->size / NSI_SECTOR; sector++) {
        chip->wear[sector] = config->wear;
    }
    state->seed = config->seed;
    state->timing = (uint8_t)config->timing;
    state->busy_ppm = config->busy_ppm;
    state->floating = config->pull_down ? 0x0 : 0xF;
    state->persistent.options = config->options;
    uint64_t id = nsi_chance(config->seed, NSI_FOR_UNIQUE_ID);
    for (unsigned i = 0; i < NSI_UNIQUE_ID_BYTES; i++) {
        state->persistent.unique_id[i] = (uint8_t)(id >> (8 * i));
    }
    norsim_set_clock(chip, config->clock_hz ? config->clock_hz : DEFAULT_CLOCK_HZ);
    nsi_deliver_registers(chip);
    nsi_boot(chip);
}

void nsi_adopt_array(norsim_chip *chip)
{
    chip->eager = true;
    for (uint32_t sector = 0; sector < chip->size / NSI_SECTOR; sector++) {
        chip->flags[sector] |= NSI_SECTOR_FILLED;
    }
}

size_t norsim_memory_size(const norsim_part *part)
{
    if (!part) {
        return 0;
    }
    return round_up(sizeof(norsim_chip), CACHE_LINE) + nsi_store_size(part) +
           2 * (size_t)part->size;
}

norsim_chip *norsim_init(void *memory, size_t size, const norsim_part *part,
                         const norsim_config *config)
{
    if (!memory || !part || (uintptr_t)memory % ALIGNMENT || size < norsim_memory_size(part) ||
        !nsi_config_fits(part, config)) {
        return NULL;
    }
    norsim_chip *chip = memory;
    uint8_t *store = (uint8_t *)memory + round_up(sizeof *chip, CACHE_LINE);
    uint8_t *array = store + nsi_store_size(part);
    nsi_bind(chip, part, store, array, array + part->size);
    nsi_format(chip, config);
    return chip;
}

const norsim_part *norsim_part_of(const norsim_chip *chip)
{
    return chip->part;
}

static void note_watchers(norsim_chip *chip)
{
    chip->watched = 0;
    for (const struct nsi_observer *each = chip->observers; each; each = each->next) {
#define WANTS(callback) (each->callback ? (unsigned)NSI_WATCH_##callback : 0U)
        chip->watched |= WANTS(clock) | WANTS(frame) | WANTS(operation) | WANTS(signal) |
                         WANTS(finding) | WANTS(before_change) | WANTS(after_change);
#undef WANTS
    }
}

void nsi_observe(norsim_chip *chip, struct nsi_observer *observer)
{
    observer->next = chip->observers;
    chip->observers = observer;
    note_watchers(chip);
}

void nsi_unobserve(norsim_chip *chip, struct nsi_observer *observer)
{
    for (struct nsi_observer **link = &chip->observers; *link; link = &(*link)->next) {
        if (*link == observer) {
            *link = observer->next;
            break;
        }
    }
    note_watchers(chip);
}

const char *norsim_strerror(int status)
{
    static const char *const texts[] = {
        [-NORSIM_OK] = "success",
        [-NORSIM_E_ARGUMENT] = "invalid argument",
        [-NORSIM_E_RANGE] = "outside the array",
        [-NORSIM_E_STATE] = "not possible in the chip's present state",
        [-NORSIM_E_NEVER] = "the chip will not become ready",
        [-NORSIM_E_FULL] = "out of memory, or a table is full",
        [-NORSIM_E_IO] = "the operating system refused",
    };
    return status <= 0 && status > -(int)NSI_COUNT(texts) ? texts[-status] : "unknown status";
}
