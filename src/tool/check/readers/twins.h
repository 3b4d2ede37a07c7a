/* A simulator's dump shows one bus many times: in each module, and on both sides of each buffer. */
#ifndef NSI_CAPTURE_TWINS_H
#define NSI_CAPTURE_TWINS_H

#include "tool/check/readers/capture.h"

/* Whether two choices of CS#, SCK and IO0, indexed by role, give the same commands at the same
 * times. IO0 may differ after the opcode of a read, where only the pad shows the chip's data. */
bool twins_carry_same_traffic(const int *one, const int *other,
                              const struct capture_change *changes, size_t count);

/* Those of `channels` whose names start most like that of `channel`: its vector, or its module. */
uint32_t twins_nearest(const struct capture_info *info, uint32_t channels, int channel);

#endif
