/* The state file of an open image. It is mapped, and a change costs no system call: its records go
 * behind the others, and one 8-byte store to the header's length and checksum makes them count.
 *
 * Records stay in the first half of the file. When that is full, the whole state is written to the
 * second half, made to count, and copied to the front. So the file is valid at every instant,
 * and needs no more of the disk than it was given when it was opened.
 */
#ifndef NSI_IMAGE_JOURNAL_H
#define NSI_IMAGE_JOURNAL_H

#include "lib/image/format.h"

struct nsi_journal {
    uint8_t *file;
    size_t size;
    int fd;
};

/* A size of file in which nothing but more weak cells can run out of room. */
size_t nsi_journal_size(const norsim_chip *chip);

/* Maps the valid state file that `chip` was loaded from. On failure it sets errno. */
bool nsi_start_journal(struct nsi_journal *journal, int fd, const norsim_chip *chip);
/* Leaves the chip's state in the file and no spare room. If the disk cannot take the weak cells it
 * records the rest, sets errno and returns false. */
bool nsi_finish_journal(struct nsi_journal *journal, const norsim_chip *chip);
void nsi_unmap_journal(struct nsi_journal *journal);

/* For an observer's `before_change` and `after_change`. */
void nsi_journal_before(struct nsi_journal *journal, const norsim_chip *chip, uint32_t sector);
void nsi_journal_after(struct nsi_journal *journal, const norsim_chip *chip, enum nsi_change change,
                       uint32_t address, uint32_t length);

#endif
