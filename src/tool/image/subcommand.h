/* `norsim image info`, `load` and `save`. Each returns the exit status. */
#ifndef NSI_IMAGE_SUBCOMMAND_H
#define NSI_IMAGE_SUBCOMMAND_H

#include "tool/image/firmware/formats.h"

struct nsi_image_request {
    const char *image;
    const norsim_part *part; /* NULL: the one that the image's state file names */
    norsim_config config;
    bool json;

    /* For `load` and `save`. */
    const char *file; /* "-" is standard input or output */
    enum nsi_firmware_format
        format;                     /* only `load` takes an unknown one, and goes by the contents */
    struct nsi_placement placement; /* without `crop`, the part gives its range */
    bool skip_blank;
};

int nsi_image_info_main(const struct nsi_image_request *request);
int nsi_image_load_main(const struct nsi_image_request *request);
int nsi_image_save_main(const struct nsi_image_request *request);

#endif
