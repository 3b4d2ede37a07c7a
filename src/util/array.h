/* An array that grows. Start it zeroed, and free() its `items`. */
#ifndef NSI_TEXT_ARRAY_H
#define NSI_TEXT_ARRAY_H

#include <stddef.h>
#include <stdlib.h>

struct nsi_array {
    void *items;
    size_t count;
    size_t capacity;
};

/* Adds `count` uninitialised items of `size` bytes, and returns the first; NULL for no memory. */
static inline void *nsi_array_add(struct nsi_array *array, size_t count, size_t size)
{
    size_t needed = array->count + count;
    if (needed > array->capacity || !array->items) {
        size_t capacity = needed > 2 * array->capacity ? needed + 16 : 2 * array->capacity + 16;
        void *items = reallocarray(array->items, capacity, size);
        if (!items) {
            return NULL;
        }
        array->items = items;
        array->capacity = capacity;
    }
    array->count = needed;
    return (char *)array->items + (needed - count) * size;
}

#endif
