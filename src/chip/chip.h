/* A chip is three pointer-free pieces of memory, and a handle that binds them in one process:
 *
 *   store   nsi_store_size() bytes: state, finding counts, security regions, sector wear and flags
 *   array   the part's size; valid only in sectors that are NSI_SECTOR_FILLED
 *   weak    the same size; valid only in sectors that are NSI_SECTOR_WEAK
 *
 * None needs initialising, and a blank chip touches only the store.
 */
#ifndef NSI_CHIP_H
#define NSI_CHIP_H

#include "chip/core/observer.h"
#include "chip/core/state.h"
#include "chip/part.h"

#define NSI_UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* Operations never end by themselves, only by nsi_finish_operation(). */
#define NSI_TIMING_HELD 3

enum {
    NSI_KEPT_FINDINGS = 64,
    NSI_KEPT_PER_RULE = 4,
    NSI_MESSAGE_SIZE = 256,
};

/* The record of findings. It is the watcher's, so a snapshot leaves it out. */
struct nsi_tally {
    uint64_t by_severity[NORSIM_ERROR + 1];
    uint64_t by_rule[NSI_RULES];
    uint8_t action[NSI_RULES]; /* enum norsim_action */
};

/* Followed by a uint32_t of wear and then a byte of flags for each of nsi_sector_count(). */
struct nsi_store {
    struct nsi_state state;
    struct nsi_tally tally;
    uint8_t regions[NSI_REGIONS][NSI_PAGE];
    uint8_t weak_regions[NSI_REGIONS][NSI_PAGE];
};

struct nsi_kept_finding {
    norsim_finding finding;
    char message[NSI_MESSAGE_SIZE];
};

struct norsim_chip {
    struct nsi_state *state;
    const norsim_part *part;
    const struct nsi_family *family; /* always the part's */
    struct nsi_store *store;
    uint8_t *array;
    uint8_t *weak;
    uint32_t *wear;
    uint8_t *flags; /* enum nsi_sector_flag */
    uint32_t size;
    uint32_t watched; /* enum nsi_watch */
    bool eager;       /* blank sectors of the array are written out as FFh */
    struct nsi_observer *observers;
    norsim_finding_fn *on_finding;
    void *user;
    void (*destroy)(norsim_chip *chip); /* the last step of norsim_free() */
    size_t kept_count;
    struct nsi_layout layout;
    struct nsi_kept_finding kept[NSI_KEPT_FINDINGS];
};

size_t nsi_store_size(const norsim_part *part);

/* Joins the pieces, and changes none of them. */
void nsi_bind(norsim_chip *chip, const norsim_part *part, void *store, uint8_t *array,
              uint8_t *weak);

bool nsi_config_fits(const norsim_part *part, const norsim_config *config);

/* Makes the store a blank chip as shipped, powered and ready at time 0. `config` may be NULL. */
void nsi_format(norsim_chip *chip, const norsim_config *config);

/* Declares that the array holds real contents and must always do so, as a mapped file does. */
void nsi_adopt_array(norsim_chip *chip);

/* A power-up that takes no time: call it after loading `persistent`. */
void nsi_boot(norsim_chip *chip);

/* Call it after writing to the state from outside the engine. */
static inline void nsi_state_changed(norsim_chip *chip)
{
    chip->state->repeat.byte_clocks = 0;
}

#endif
