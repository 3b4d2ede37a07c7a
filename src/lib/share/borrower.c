#include "lib/share/borrower.h"

#include "lib/share/live.h"

#include <norsim/attach.h>

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* An attached program that has just been killed takes a moment to let go. */
enum {
    ATTACH_PATIENCE_MS = 1000
};

static void release(struct nsi_observer *self, norsim_chip *chip)
{
    struct nsi_borrower *borrower = (struct nsi_borrower *)self;
    struct nsi_region_header *header = borrower->region.header;
    if (borrower->attached && header->attached == getpid() && !nsi_selected(chip)) {
        header->attached = 0;
    }
    nsi_unmap_region(&borrower->region);
    free(borrower);
}

static int lock_region(int fd)
{
    for (int waited_ms = 0; flock(fd, LOCK_EX | LOCK_NB) != 0; waited_ms++) {
        if (errno != EWOULDBLOCK) {
            return errno;
        }
        if (waited_ms == ATTACH_PATIENCE_MS) {
            return EBUSY;
        }
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    return 0;
}

static int read_header(int fd, struct nsi_region_header *header)
{
    struct nsi_region_stamp stamp = nsi_region_stamp();
    ssize_t got = pread(fd, header, sizeof *header, 0);
    if (got < (ssize_t)sizeof stamp ||
        memcmp(header->stamp.magic, stamp.magic, sizeof stamp.magic) != 0) {
        return ESHUTDOWN; /* another process has taken the owner's ID */
    }
    if (memcmp(&header->stamp, &stamp, sizeof stamp) != 0) {
        return EPROTO;
    }
    return header->lending % 2 ? 0 : ESHUTDOWN;
}

static int bind_chip(struct nsi_borrower *borrower, int fd)
{
    struct {
        struct nsi_region_header header;
        struct nsi_generic generic;
    } *scratch = malloc(sizeof *scratch);
    int error = scratch ? read_header(fd, &scratch->header) : ENOMEM;
    if (!error) {
        const norsim_part *part =
            scratch->header.part[0]
                ? norsim_find_part(scratch->header.part, NULL)
                : nsi_build_generic(&scratch->generic, &scratch->header.generic);
        borrower->lending = scratch->header.lending;
        if (part && nsi_map_region(&borrower->region, fd, part)) {
            borrower->chip =
                nsi_new_chip(part, &(norsim_config){.quiet = true}, &borrower->region.pieces);
        }
        error = borrower->chip ? 0 : part ? ENOMEM : EPROTO;
    }
    free(scratch);
    return error;
}

/* The mapping keeps the open file, and so its flock(), until it is unmapped or the process ends. */
static int join(struct nsi_borrower *borrower)
{
    int fd = open(borrower->path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    if (fd < 0) {
        return errno == ENOENT ? ESHUTDOWN : errno;
    }
    int error = bind_chip(borrower, fd);
    if (!error && borrower->attached) {
        error = lock_region(fd);
    }
    close(fd);
    return error;
}

static void explain(int error)
{
    const char *cause = error == EBUSY ? "it is attached already; let one program use it at a time"
                        : error == EPROTO ? "the norsim command is not version " NORSIM_VERSION
                                            ", as this program's library is; link the program again"
                        : error == ESHUTDOWN
                            ? "the norsim command that started this program has ended"
                            : strerror(error);
    (void)fprintf(stderr, "norsim: cannot reach the chip: %s\n", cause);
    errno = error;
}

static struct nsi_borrower *borrow(bool attached)
{
    const char *path = getenv(NSI_SHARE_VARIABLE);
    if (!path || !*path) {
        errno = ENOENT;
        return NULL;
    }
    struct nsi_borrower *borrower = calloc(1, sizeof *borrower);
    if (!borrower) {
        explain(ENOMEM);
        return NULL;
    }
    borrower->attached = attached;
    (void)snprintf(borrower->path, sizeof borrower->path, "%s", path);
    int error = join(borrower);
    if (error) {
        norsim_free(borrower->chip);
        nsi_unmap_region(&borrower->region);
        free(borrower);
        explain(error);
        return NULL;
    }
    nsi_prepare_relay(borrower);
    borrower->relay.release = release;
    nsi_observe(borrower->chip, &borrower->relay);
    borrower->region.header->used = true;
    return borrower;
}

struct nsi_borrower *nsi_borrow(void)
{
    return borrow(false);
}

static bool is_attached_elsewhere(const struct nsi_borrower *borrower)
{
    int fd = open(borrower->path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        return true;
    }
    bool locked = flock(fd, LOCK_SH | LOCK_NB) != 0;
    close(fd);
    return locked;
}

/* With the bus lock held: sees that the chip is free, and clears up after a borrower that died. */
static int take_over(struct nsi_borrower *borrower, bool orphaned)
{
    struct nsi_region_header *header = borrower->region.header;
    header->sent_is_unsure |= orphaned;
    if (header->halted || nsi_lending_is_over(borrower)) {
        return ESHUTDOWN;
    }
    if (header->attached && (borrower->attached || header->attached != getpid())) {
        if (!borrower->attached && is_attached_elsewhere(borrower)) {
            return EBUSY;
        }
        header->attached = 0;
        header->sent_is_unsure = true;
        orphaned = true;
    }
    if (orphaned) {
        nsi_abandon_frame(borrower->chip);
    }
    return 0;
}

int nsi_borrower_enter(struct nsi_borrower *borrower)
{
    struct nsi_region_header *header = borrower->region.header;
    bool orphaned;
    int error = nsi_bus_locked(header, pthread_mutex_lock(&header->bus), &orphaned);
    if (error) {
        /* A signal handler has interrupted this thread's own turn. */
        return error == EDEADLK ? EBUSY : ESHUTDOWN;
    }
    error = take_over(borrower, orphaned);
    if (error) {
        nsi_borrower_leave(borrower);
    }
    return error;
}

void nsi_borrower_leave(struct nsi_borrower *borrower)
{
    pthread_mutex_unlock(&borrower->region.header->bus);
}

norsim_chip *norsim_attach(void)
{
    struct nsi_borrower *borrower = borrow(true);
    if (!borrower) {
        return NULL;
    }
    int error = nsi_borrower_enter(borrower);
    if (error) {
        norsim_free(borrower->chip);
        explain(error);
        return NULL;
    }
    borrower->region.header->attached = getpid();
    nsi_borrower_leave(borrower);
    return borrower->chip;
}

static struct nsi_borrower *borrower_of(const norsim_chip *chip)
{
    struct nsi_observer *observer = chip->observers;
    while (observer && observer->release != release) {
        observer = observer->next;
    }
    return (struct nsi_borrower *)observer;
}

const void *nsi_borrowed_note(const norsim_chip *chip)
{
    struct nsi_borrower *borrower = borrower_of(chip);
    return borrower ? borrower->region.header->note : NULL;
}

bool nsi_borrowed_post(norsim_chip *chip, const void *data, size_t length)
{
    struct nsi_borrower *borrower = borrower_of(chip);
    if (!borrower || length > NSI_SHARE_NOTE_SIZE) {
        return false;
    }
    nsi_relay_post(borrower, data, length);
    return true;
}
