/* A benchmark is a ratio: norsim beside a peer or baseline, in alternating rounds of one run. */
#ifndef NORSIM_BENCH_H
#define NORSIM_BENCH_H

#include <stddef.h>

enum bench_goal {
    BENCH_AT_MOST,
    BENCH_AT_LEAST,
};

struct bench_side {
    void (*run)(void *context);
    void *context;
};

double bench_seconds(void);

/* Prints the median and range of `ratios`, which it sorts, and whether the median meets `target`.
 */
void bench_report(const char *title, double *ratios, size_t count, enum bench_goal goal,
                  double target, const char *detail);

/* Times both sides and reports subject time / baseline time for BENCH_AT_MOST, or subject speed /
 * baseline speed for BENCH_AT_LEAST. One call of a side does `units` pieces of work. */
void bench_compare(const char *title, struct bench_side subject, struct bench_side baseline,
                   double units, enum bench_goal goal, double target);

/* Keeps the compiler from dropping the work that wrote to `memory`. */
static inline void bench_keep(const void *memory)
{
    __asm__ volatile("" : : "r"(memory) : "memory");
}

#endif
