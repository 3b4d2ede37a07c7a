/* What ties a chip to the files that it writes to. */
#ifndef NSI_IMAGE_LIVE_H
#define NSI_IMAGE_LIVE_H

#include "lib/image/files.h"

/* Takes over `array`, the mapped raw file, and the open `files`, and records the chip's state in
 * them from now until norsim_free(). On failure all stays the caller's. */
bool nsi_keep_in_image(norsim_chip *chip, struct nsi_image_files *files, uint8_t *array,
                       norsim_image_error *error);

#endif
