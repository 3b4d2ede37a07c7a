#include <norsim/norsim.h>

const char *norsim_version(void)
{
    return NORSIM_VERSION;
}
