/* JSON arrays that become NULL as a whole if any item fails, so no page lacks data unawares. */
#ifndef NSI_REPORT_LIST_H
#define NSI_REPORT_LIST_H

#include "util/json.h"

static inline void list_add(json_t **list, json_t *item)
{
    if (json_array_append_new(*list, item) != 0) {
        json_decref(*list);
        *list = NULL;
    }
}

static inline json_t *numbers_json(const uint64_t *numbers, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        list_add(&list, nsi_json_number(numbers[i]));
    }
    return list;
}

#endif
