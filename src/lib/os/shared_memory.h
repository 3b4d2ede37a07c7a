/* Memory that stays shared across fork(). */
#ifndef NSI_OS_SHARED_MEMORY_H
#define NSI_OS_SHARED_MEMORY_H

#include <stddef.h>

/* It is zeroed, and costs nothing until it is touched. NULL on failure. */
void *nsi_map_shared(size_t size);
void nsi_unmap_shared(void *memory, size_t size);

#endif
