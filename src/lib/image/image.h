/* What the tool needs of images beyond <norsim/image.h>. */
#ifndef NSI_IMAGE_H
#define NSI_IMAGE_H

#include "lib/heap/hosted.h"

#include <norsim/image.h>

#define NSI_STATE_SUFFIX ".state"

/* What opening found. */
struct nsi_image_facts {
    bool created;
    bool had_state;             /* with `created`: one was left over, and has been replaced */
    uint32_t rewritten_sectors; /* lost their weak cells, since another program changed them */
};

/* norsim_open_image() for any part, a generic one too. `part` and `facts` may be NULL. */
norsim_chip *nsi_open_image(const char *path, const norsim_part *part, const norsim_config *config,
                            unsigned flags, struct nsi_image_facts *facts,
                            norsim_image_error *error);

#endif
