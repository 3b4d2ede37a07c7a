#include "chip/cells.h"
#include "lib/os/clock.h"
#include "lib/share/live.h"
#include "lib/share/mirror.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    /* The owner looks at the ring at these intervals, so a borrower needs no system call. */
    BUSY_TICK_MS = 1,
    IDLE_TICK_MS = 10,
    /* How long a borrower that is still running has to finish its turn. */
    RECLAIM_PATIENCE_MS = 2000,
};

struct nsi_share {
    struct nsi_observer observer;
    struct nsi_mirror mirror;
    struct nsi_region region;
    norsim_chip copy;
    int fd;
    pid_t owner;
    unsigned flags; /* enum nsi_lending */
    bool lent;
    char variable[64];
};

static void before_change(struct nsi_observer *self, norsim_chip *chip, uint32_t sector)
{
    (void)chip;
    struct nsi_share *share = (struct nsi_share *)self;
    if (!share->lent) {
        share->region.stale[sector] = true;
    }
}

static void free_share(struct nsi_share *share)
{
    nsi_unmap_region(&share->region);
    if (share->fd >= 0) {
        close(share->fd);
    }
    free(share);
}

static void release(struct nsi_observer *self, norsim_chip *chip)
{
    (void)chip;
    struct nsi_share *share = (struct nsi_share *)self;
    if (share->lent && share->owner == getpid()) {
        share->region.header->lending++;
        pthread_mutex_unlock(&share->region.header->lent);
    }
    free_share(share);
}

static void make_lock(pthread_mutex_t *lock, int type)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
    pthread_mutexattr_settype(&attributes, type);
    pthread_mutex_init(lock, &attributes);
    pthread_mutexattr_destroy(&attributes);
}

static void fill_header(struct nsi_region_header *header, const norsim_part *part)
{
    header->stamp = nsi_region_stamp();
    const struct nsi_generic_spec *generic = nsi_generic_spec_of(part);
    if (generic) {
        header->generic = *generic;
    } else {
        (void)snprintf(header->part, sizeof header->part, "%s", part->name);
    }
    make_lock(&header->lent, PTHREAD_MUTEX_NORMAL);
    make_lock(&header->bus, PTHREAD_MUTEX_ERRORCHECK);
    sem_init(&header->bell, true, 0);
    sem_init(&header->answer, true, 0);
}

struct nsi_share *nsi_share_new(norsim_chip *chip)
{
    struct nsi_share *share = calloc(1, sizeof *share);
    if (!share) {
        return NULL;
    }
    share->fd = memfd_create("norsim-chip", MFD_CLOEXEC);
    if (share->fd < 0 || ftruncate(share->fd, (off_t)nsi_region_size(chip->part)) != 0 ||
        !nsi_map_region(&share->region, share->fd, chip->part)) {
        int error = errno;
        free_share(share);
        errno = error;
        return NULL;
    }
    const struct nsi_pieces *pieces = &share->region.pieces;
    nsi_bind(&share->copy, chip->part, pieces->store, pieces->array, pieces->weak);
    fill_header(share->region.header, chip->part);
    memset(share->region.stale, true, nsi_sector_count(chip->part));

    /* A path, unlike an inherited descriptor, outlives the programs that close all of theirs. */
    share->owner = getpid();
    (void)snprintf(share->variable, sizeof share->variable, NSI_SHARE_VARIABLE "=/proc/%d/fd/%d",
                   (int)share->owner, share->fd);
    share->mirror.chip = chip;
    share->observer = (struct nsi_observer){.before_change = before_change, .release = release};
    nsi_observe(chip, &share->observer);
    return share;
}

const char *nsi_share_variable(const struct nsi_share *share)
{
    return share->variable;
}

/* Any observer may read the cells, so their changes go along with whatever else is watched. */
static uint32_t wanted_events(const struct nsi_share *share)
{
    const norsim_chip *chip = share->mirror.chip;
    uint32_t wanted = chip->watched & ~(uint32_t)(NSI_WATCH_before_change | NSI_WATCH_finding);
    if (share->flags & NSI_SHARE_DISCARD_CELLS) {
        return wanted & ~(uint32_t)NSI_WATCH_after_change;
    }
    return wanted || chip->eager ? wanted | NSI_WATCH_after_change : 0;
}

static void copy_stale_sectors(struct nsi_share *share, const norsim_chip *from, norsim_chip *to)
{
    uint8_t *stale = share->region.stale;
    uint8_t *end = stale + nsi_sector_count(to->part);
    for (uint8_t *at = stale; (at = memchr(at, true, (size_t)(end - at))) != NULL; *at++ = false) {
        uint32_t sector = (uint32_t)(at - stale);
        struct nsi_sector_view view = nsi_view_sector(from, sector);
        nsi_write_sector(to, sector, &view);
        NSI_NOTIFY(to, after_change, NSI_CHANGED_WEAK, sector * NSI_SECTOR,
                   nsi_sector_length(to, sector));
    }
}

void nsi_share_lend(struct nsi_share *share, unsigned flags)
{
    struct nsi_region_header *header = share->region.header;
    const norsim_chip *chip = share->mirror.chip;
    share->flags = flags;
    share->lent = true;
    copy_stale_sectors(share, chip, &share->copy);
    share->copy.store->tally = chip->store->tally;
    *share->copy.state = *chip->state;
    nsi_state_changed(&share->copy);

    header->sent_is_unsure = true;
    header->wanted = wanted_events(share);
    header->durable = flags & NSI_SHARE_DURABLE;
    header->used = false;
    header->halted = false;
    header->attached = 0;
    header->played = header->written;
    memset(header->device, 0, sizeof header->device);
    if (pthread_mutex_lock(&header->lent) == EOWNERDEAD) { /* an old borrower's, as it looked */
        pthread_mutex_consistent(&header->lent);
    }
    header->lending++;
}

static bool has_ended(pid_t pid)
{
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

/* Answers borrowers for about one tick. */
static void answer_bell(struct nsi_share *share)
{
    struct nsi_region_header *header = share->region.header;
    uint64_t end_ns = nsi_real_ns() + BUSY_TICK_MS * UINT64_C(1000000);
    while (nsi_real_ns() < end_ns && nsi_await_post(&header->bell, BUSY_TICK_MS)) {
        nsi_play_events(&share->mirror, &share->region);
        sem_post(&header->answer);
    }
}

enum nsi_share_outcome nsi_share_wait(struct nsi_share *share, pid_t pid, int64_t timeout_ms)
{
    uint64_t start_ns = nsi_real_ns();
    /* Without pidfd_open, poll() ignores the entry and only sleeps. */
    struct pollfd end = {(int)syscall(SYS_pidfd_open, pid, 0), POLLIN, 0};
    bool ended;
    for (;;) {
        ended = has_ended(pid);
        bool busy = nsi_play_events(&share->mirror, &share->region);
        if (ended ||
            (timeout_ms >= 0 && (nsi_real_ns() - start_ns) / 1000000 >= (uint64_t)timeout_ms)) {
            break;
        }
        const struct nsi_region_header *header = share->region.header;
        if (header->durable) {
            answer_bell(share);
        } else if (header->written - header->played < NSI_RING_SIZE / 4) {
            poll(&end, 1, busy || end.fd < 0 ? BUSY_TICK_MS : IDLE_TICK_MS);
        }
    }
    if (end.fd >= 0) {
        close(end.fd);
    }
    return ended ? NSI_SHARE_EXITED : NSI_SHARE_TIMEOUT;
}

/* Waits for the turn of a borrower that is still running to end. False if it does not. */
static bool take_bus(struct nsi_share *share)
{
    struct nsi_region_header *header = share->region.header;
    bool orphaned;
    for (int waited_ms = 0; waited_ms < RECLAIM_PATIENCE_MS; waited_ms++) {
        nsi_play_events(&share->mirror, &share->region);
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_nsec += 1000000;
        until.tv_sec += until.tv_nsec / 1000000000;
        until.tv_nsec %= 1000000000;
        if (nsi_bus_locked(header, pthread_mutex_timedlock(&header->bus, &until), &orphaned) == 0) {
            return true;
        }
    }
    return false;
}

static void take_back(struct nsi_share *share)
{
    norsim_chip *chip = share->mirror.chip;
    nsi_play_events(&share->mirror, &share->region);
    struct nsi_persistent before = chip->state->persistent;
    *chip->state = *share->copy.state;
    nsi_state_changed(chip);
    if (share->flags & NSI_SHARE_DISCARD_CELLS) {
        return;
    }
    copy_stale_sectors(share, &share->copy, chip);
    if (memcmp(&before, &chip->state->persistent, sizeof before) != 0) {
        NSI_NOTIFY(chip, after_change, NSI_CHANGED_PERSISTENT, 0, 0);
    }
}

bool nsi_share_reclaim(struct nsi_share *share)
{
    struct nsi_region_header *header = share->region.header;
    bool locked = take_bus(share);
    header->lending++;
    pthread_mutex_unlock(&header->lent);
    take_back(share);
    if (locked) {
        pthread_mutex_unlock(&header->bus);
    }
    share->lent = false;
    return nsi_abandon_frame(share->mirror.chip);
}

bool nsi_share_used(const struct nsi_share *share)
{
    return share->region.header->used;
}

void *nsi_share_note(struct nsi_share *share)
{
    return share->region.header->note;
}

void nsi_share_on_post(struct nsi_share *share, nsi_post_fn *callback, void *user)
{
    share->mirror.on_post = callback;
    share->mirror.user = user;
}
