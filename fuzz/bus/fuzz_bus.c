/* Bus traffic by all three ways in, which must agree, or unruly levels at the pins. */
#include "traffic.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct choices choices = {data, size};
    struct reach reach = {0};
    struct nsi_error why;
    if (!(choose(&choices, 2) ? paths_agree : ways_agree)(&choices, &reach, &why)) {
        (void)fprintf(stderr, "%s\n", why.text);
        abort();
    }
    return 0;
}
