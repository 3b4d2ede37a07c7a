/* The families' lists of parts, each ended by a NULL name. */
#ifndef NSI_PARTS_H
#define NSI_PARTS_H

#include "chip/part.h"

extern const norsim_part nsi_fl_d_parts[];
extern const norsim_part nsi_fl1_k_parts[];
extern const norsim_part nsi_fl_l_parts[];

#endif
