/* Chips kept in files. `flash.bin` is the raw array, and `flash.bin.state` holds the rest that
 * outlives power. Each write is in the files as soon as the chip has finished it, so killing the
 * process is at worst a power cut. docs/images.md has the details and the format.
 */
#ifndef NORSIM_IMAGE_H
#define NORSIM_IMAGE_H

#include <norsim/norsim.h>

#ifdef __cplusplus
extern "C" {
#endif

enum norsim_image_flag {
    /* The chip is a copy in memory: the files must exist, stay unchanged and are not held. */
    NORSIM_IMAGE_COPY = 1,
};

/* Why a call failed. Pass NULL instead to have the message printed on stderr. */
typedef struct norsim_image_error {
    /* NORSIM_E_IO: the system refused. NORSIM_E_STATE: the image is in use. NORSIM_E_FULL: no
     * memory or disk space. NORSIM_E_ARGUMENT: the files are damaged or do not suit the call. */
    int status;
    char message[1020]; /* names the file, the cause and what to do */
} norsim_image_error;

/* Powers up the chip in the image at `path`, which is created erased if it is missing. `part` may
 * be NULL if the image has a state file, and `config` always. `flags` are enum norsim_image_flag,
 * ORed. On failure it returns NULL and has changed nothing. */
NORSIM_API norsim_chip *norsim_open_image(const char *path, const char *part,
                                          const norsim_config *config, unsigned flags,
                                          norsim_image_error *error);

/* Lets a running operation finish, switches the chip off and frees it. norsim_free() does the same
 * and prints any error. `chip` may be NULL, or have no image. */
NORSIM_API int norsim_close_image(norsim_chip *chip, norsim_image_error *error);

/* Writes any chip as an image, in place of one that is there. An operation in flight is left out.
 * On failure it has changed nothing. */
NORSIM_API int norsim_save_image(const norsim_chip *chip, const char *path,
                                 norsim_image_error *error);

#ifdef __cplusplus
}
#endif

#endif
