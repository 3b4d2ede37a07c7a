/* Opening, locking and creating the two files of an image. Whoever has them open holds an flock()
 * on each, which is exclusive unless it only takes a copy. */
#ifndef NSI_IMAGE_FILES_H
#define NSI_IMAGE_FILES_H

#include "chip/chip.h"
#include "lib/image/failure.h"

#include <limits.h>
#include <sys/stat.h>

struct nsi_image_files {
    char path[PATH_MAX];
    char state_path[PATH_MAX];
    int raw; /* -1 while it is missing, as is the next */
    int state;
    uint64_t raw_size;
    uint64_t state_size;
};

/* Opens nothing yet. */
bool nsi_name_image_files(struct nsi_image_files *files, const char *path,
                          norsim_image_error *error);
/* Opens and locks those that exist. */
bool nsi_open_image_files(struct nsi_image_files *files, bool writable, norsim_image_error *error);
/* The same for the state file alone, while the raw file is held. */
bool nsi_open_state_file(struct nsi_image_files *files, bool writable, norsim_image_error *error);
void nsi_close_image_files(struct nsi_image_files *files);

enum nsi_write_flag {
    NSI_WRITE_ARRAY = 1,      /* as well as the state */
    NSI_WRITE_IF_MISSING = 2, /* does nothing if another process has made the raw file meanwhile */
};

/* Puts complete new files in place, or changes nothing. The state file gets at least `room` bytes.
 * `flags` are enum nsi_write_flag. */
bool nsi_write_image_files(const struct nsi_image_files *files, const norsim_chip *chip,
                           size_t room, unsigned flags, norsim_image_error *error);

/* Gives the first `size` bytes their disk blocks, or leaves the file as it is and sets errno. */
bool nsi_reserve(int fd, size_t size);
/* The same, and maps them for writing, which then cannot run into a full disk. NULL on failure. */
uint8_t *nsi_map_reserved(int fd, size_t size);
/* Keeps errno, and takes -1. */
void nsi_close_quietly(int fd);

#endif
