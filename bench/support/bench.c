#include "bench.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    ROUNDS = 11
};

double bench_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static int ascending(const void *left, const void *right)
{
    double a = *(const double *)left;
    double b = *(const double *)right;
    return (a > b) - (a < b);
}

static double median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, ascending);
    return values[count / 2];
}

void bench_report(const char *title, double *ratios, size_t count, enum bench_goal goal,
                  double target, const char *detail)
{
    double middle = median(ratios, count);
    bool met = goal == BENCH_AT_MOST ? middle <= target : middle >= target;
    printf("%s\n    %.3g (%.3g to %.3g), target %s %g: %s; %s\n", title, middle, ratios[0],
           ratios[count - 1], goal == BENCH_AT_MOST ? "<=" : ">=", target, met ? "met" : "MISSED",
           detail);
    fflush(stdout);
}

static double time_side(struct bench_side side)
{
    double start = bench_seconds();
    side.run(side.context);
    return bench_seconds() - start;
}

void bench_compare(const char *title, struct bench_side subject, struct bench_side baseline,
                   double units, enum bench_goal goal, double target)
{
    double ours[ROUNDS];
    double theirs[ROUNDS];
    double ratios[ROUNDS];
    char detail[96];
    time_side(subject);
    time_side(baseline);
    for (size_t i = 0; i < ROUNDS; i++) {
        ours[i] = time_side(subject);
        theirs[i] = time_side(baseline);
        ratios[i] = goal == BENCH_AT_MOST ? ours[i] / theirs[i] : theirs[i] / ours[i];
    }
    snprintf(detail, sizeof detail, "%.1f ns beside %.1f ns", median(ours, ROUNDS) / units * 1e9,
             median(theirs, ROUNDS) / units * 1e9);
    bench_report(title, ratios, ROUNDS, goal, target, detail);
}
