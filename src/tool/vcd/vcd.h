/* Writes the pin waveforms of chips that are driven by operation or stream, as a VCD file.
 *
 * The one-bit signals are cs_n, sck, io0 to io3 and reset_n, in SPI mode 0. io2 also shows WP#.
 * A line that nobody drives is z, but io2 and io3 have pull-ups; one in contention is x. DDR data
 * is centred on its edges. The timescale is the coarsest that shows the run truly, from 10 ns down.
 */
#ifndef NSI_VCD_H
#define NSI_VCD_H

#include "util/error.h"

#include <norsim/norsim.h>

struct nsi_vcd;

/* Whatever is at `path` stays until nsi_finish_vcd(). NULL on failure. */
struct nsi_vcd *nsi_open_vcd(const char *path, struct nsi_error *error);

/* One chip at a time. The file's time runs on from one to the next. */
void nsi_attach_vcd(struct nsi_vcd *vcd, norsim_chip *chip);
/* Does nothing if no chip is attached. norsim_free() detaches too. */
void nsi_detach_vcd(struct nsi_vcd *vcd);

/* Detaches, and puts the file in place. */
bool nsi_finish_vcd(struct nsi_vcd *vcd, struct nsi_error *error);
/* Discards a file that was not finished. NULL is allowed. */
void nsi_free_vcd(struct nsi_vcd *vcd);

#endif
