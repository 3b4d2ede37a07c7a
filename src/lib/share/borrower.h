/* A process's hold on a lent chip. */
#ifndef NSI_SHARE_BORROWER_H
#define NSI_SHARE_BORROWER_H

#include "lib/share/region.h"

struct nsi_borrower {
    struct nsi_observer relay;
    struct nsi_region region;
    norsim_chip *chip; /* norsim_free() on it frees the borrower */
    uint32_t lending;
    bool attached;
    bool lost_change; /* the lending ended before a durable change had been played */
    char path[64];
};

/* Joins the chip that the environment names, to take turns with other threads and processes. On
 * failure it returns NULL, with errno and a message as for norsim_attach(). */
struct nsi_borrower *nsi_borrow(void);

/* Takes the chip for this thread, until nsi_borrower_leave(). Returns 0, or ESHUTDOWN if the
 * lending is over or a fatal rule has fired, or EBUSY if another process is attached. */
int nsi_borrower_enter(struct nsi_borrower *borrower);
void nsi_borrower_leave(struct nsi_borrower *borrower);

/* ---- relay.c ---- */

/* Sets the callbacks of `relay` that send the events which the owner wants. */
void nsi_prepare_relay(struct nsi_borrower *borrower);
void nsi_relay_post(struct nsi_borrower *borrower, const void *data, size_t length);
bool nsi_lending_is_over(struct nsi_borrower *borrower);

#endif
