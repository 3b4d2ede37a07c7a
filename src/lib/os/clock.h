/* Real time, from an arbitrary start. It never goes back. */
#ifndef NSI_OS_CLOCK_H
#define NSI_OS_CLOCK_H

#include <stdint.h>
#include <time.h>

static inline uint64_t nsi_real_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}

static inline uint64_t nsi_real_ms(void)
{
    return nsi_real_ns() / 1000000;
}

#endif
