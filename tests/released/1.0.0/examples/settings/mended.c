/* No read can prove that cells are sound; only an erase that was seen to finish can. So the first
 * save after a boot starts a new sector. */
#include "store.h"

int store_find_room(struct store *store)
{
    store->next = store->flash->sector_size;
    return 0;
}
