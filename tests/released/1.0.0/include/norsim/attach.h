/* The chip that `norsim exec` or `norsim sweep` started this program with. Linux only. */
#ifndef NORSIM_ATTACH_H
#define NORSIM_ATTACH_H

#include <norsim/norsim.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Returns that chip as it is now, for all the calls of norsim.h. Its time is virtual, as for any
 * chip, and the norsim command prints its findings. It is this program's until norsim_free() or the
 * program's end; after that the next program can attach.
 *
 * On failure it returns NULL and sets errno. ENOENT means that norsim did not start the program,
 * which may then make a chip of its own. The other causes are also explained on stderr:
 *   EBUSY      the chip is attached already
 *   EPROTO     the norsim command and this library are different versions
 *   ESHUTDOWN  the norsim command has ended */
NORSIM_API norsim_chip *norsim_attach(void);

#ifdef __cplusplus
}
#endif

#endif
