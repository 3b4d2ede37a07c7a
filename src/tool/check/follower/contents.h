/* How much a recording has shown of each cell. The values themselves are in the chip. */
#ifndef NSI_FOLLOW_CONTENTS_H
#define NSI_FOLLOW_CONTENTS_H

#include <norsim/norsim.h>

enum contents_grade {
    CONTENTS_UNKNOWN,
    CONTENTS_SEEN,     /* the best guess, but nothing to judge the chip by */
    CONTENTS_PRESUMED, /* read, under an assumption */
    CONTENTS_WRITTEN,  /* programmed over the unknown, so only its 0s are sure */
    CONTENTS_KNOWN,
};

struct contents;

/* Addresses are cell addresses (chip/cells.h). NULL if there is no memory. */
struct contents *contents_new(const norsim_part *part);
void contents_free(struct contents *contents);
/* Whether memory ran out, and grades were lost. */
bool contents_failed(const struct contents *contents);

enum contents_grade contents_grade(struct contents *contents, uint32_t address);
void contents_set(struct contents *contents, uint32_t address, uint32_t length,
                  enum contents_grade grade);
/* Anything may have changed: all that is not unknown becomes CONTENTS_SEEN. */
void contents_doubt(struct contents *contents);

/* Finds the next run of the array that is not unknown, from `*start` + `*length` on. */
bool contents_next_range(struct contents *contents, uint32_t *start, uint32_t *length);

#endif
