/* The bus of `norsim run --via`: a real chip behind a programmer. */
#ifndef NSI_VIA_H
#define NSI_VIA_H

#include "tool/run/script/bus.h"

struct nsi_via_options {
    const char *target; /* serprog:DEVICE[:BAUD], serprog:HOST:PORT or spidev:PATH */
    bool allow_write;
    bool allow_permanent; /* counts only with allow_write */
};

/* Checks every line of the scripts against the options and the programmer, and fails before the
 * chip has heard anything. The bus runs only these scripts. */
struct nsi_bus *nsi_open_via(const struct nsi_via_options *options,
                             struct nsi_script *const *scripts, size_t count,
                             struct nsi_error *error);
void nsi_close_via(struct nsi_bus *bus);

#endif
