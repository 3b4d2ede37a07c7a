/* Large blocks of which little may be used. It works on any system. */
#ifndef NSI_OS_RESERVE_H
#define NSI_OS_RESERVE_H

#include <stddef.h>

/* Unlike malloc() this writes no header where the system can map memory, so a block costs nothing
 * until it is touched. Its contents are undefined. NULL on failure. */
void *nsi_reserve_memory(size_t size);
/* `memory` is not NULL. */
void nsi_release_memory(void *memory, size_t size);

#endif
