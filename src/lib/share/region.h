/* The shared memory: this header, the ring, a byte for each sector, and the chip's three pieces. */
#ifndef NSI_SHARE_REGION_H
#define NSI_SHARE_REGION_H

#include "lib/heap/hosted.h"
#include "lib/share/share.h"
#include "parts/generic/generic.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

enum {
    NSI_RING_SIZE = 2 << 20,
    NSI_SHARE_DEVICE_SIZE = 128,
};

/* The start of every version's region. The two sides work together only if theirs are equal. */
struct nsi_region_stamp {
    char magic[8];
    char version[24];
    uint32_t header_size;
    uint32_t store_size;
};

struct nsi_region_header {
    struct nsi_region_stamp stamp;
    char part[40]; /* empty for a generic one */
    struct nsi_generic_spec generic;

    /* Both are robust. The owner holds `lent` throughout a lending, so its death shows. */
    pthread_mutex_t lent;
    pthread_mutex_t bus;
    _Atomic uint32_t lending; /* odd while the chip is lent; each lending has its own number */
    _Atomic bool used;
    bool halted;     /* by a fatal finding */
    uint32_t wanted; /* the enum nsi_watch that the ring carries */
    pid_t attached;  /* the process that holds the region's flock(), or did until it died */

    _Atomic uint64_t written; /* bytes ever put in the ring */
    /* Under NSI_SHARE_DURABLE a borrower posts `bell`, and the owner answers once it has played. */
    bool durable;
    sem_t bell;
    sem_t answer;

    struct nsi_state sent; /* what the owner's state is once it has played the ring */
    bool sent_is_unsure;   /* a borrower died, perhaps while it wrote an event */

    _Alignas(8) uint8_t note[NSI_SHARE_NOTE_SIZE];
    _Alignas(8) uint8_t device[NSI_SHARE_DEVICE_SIZE];

    /* Bytes ever played from the ring; far from `written`, which another processor changes. */
    _Atomic uint64_t played;
};

/* Where the parts of a region are mapped in this process. */
struct nsi_region {
    struct nsi_region_header *header;
    uint8_t *ring;
    uint8_t *stale; /* by sector: the copy may differ from the owner's, even after the ring */
    struct nsi_pieces pieces;
    size_t size;
};

struct nsi_region_stamp nsi_region_stamp(void);
size_t nsi_region_size(const norsim_part *part);

/* False, with errno set, on failure. */
bool nsi_map_region(struct nsi_region *region, int fd, const norsim_part *part);
void nsi_unmap_region(struct nsi_region *region);

/* Takes the result of locking `bus`, and repairs the lock if its holder died. Returns 0 if the lock
 * is held, with `orphaned` saying whether it had to be repaired. */
int nsi_bus_locked(struct nsi_region_header *header, int result, bool *orphaned);

/* Takes a post of `bell` or `answer`. False if none comes in time. */
bool nsi_await_post(sem_t *semaphore, int timeout_ms);

/* A whole sector. `cells` is NULL if it is blank, and `weak` if no cell is weak. */
struct nsi_sector_view {
    const uint8_t *cells;
    const uint8_t *weak;
    uint32_t wear;
    uint8_t flags; /* enum nsi_sector_flag */
};

struct nsi_sector_view nsi_view_sector(const norsim_chip *chip, uint32_t sector);

/* Tells the observers before the change, but not after it. */
void nsi_write_sector(norsim_chip *chip, uint32_t sector, const struct nsi_sector_view *view);

#endif
