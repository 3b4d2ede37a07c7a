/* Images as the subcommands use them: with errors of their kind, and notes for the user. */
#ifndef NSI_SESSION_IMAGES_H
#define NSI_SESSION_IMAGES_H

#include "lib/image/image.h"
#include "util/error.h"

/* Opens the image for writing, and tells the user what that found. `part` may be NULL. */
norsim_chip *nsi_edit_image(const char *path, const norsim_part *part, const norsim_config *config,
                            struct nsi_error *error);
/* A chip whose changes do not reach the image. It tells nothing; `facts` may be NULL too. */
norsim_chip *nsi_copy_image(const char *path, const norsim_part *part, const norsim_config *config,
                            struct nsi_image_facts *facts, struct nsi_error *error);
/* Frees any chip, and fails if it has an image that could not be brought up to date. */
bool nsi_close_chip(norsim_chip *chip, struct nsi_error *error);

/* Tells the user what opening an image found, if there is anything to tell. */
void nsi_note_image_facts(const char *path, const struct nsi_image_facts *facts);

/* Whether `path` names the state file of `image`, present or yet to be made. */
bool nsi_is_state_file(const char *path, const char *image);

#endif
