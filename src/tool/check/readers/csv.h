/* The rows of a CSV export whose header has a time column, however it was saved. */
#ifndef NSI_CAPTURE_CSV_H
#define NSI_CAPTURE_CSV_H

#include "tool/check/readers/reader.h"
#include "util/lines.h"

enum {
    CSV_COLUMNS = 256
};

/* Seconds, and picoseconds from 0 to below 10^12. */
struct csv_instant {
    int64_t seconds;
    int64_t ps;
};

struct csv {
    struct nsi_line_reader *lines;
    char separator;
    size_t columns; /* of the header */
    size_t time_column;
    int time_exponent; /* -3 for "Time [ms]" */
    bool timed;        /* `origin` is set */
    struct csv_instant origin;
    int64_t origin_ns; /* 0 for a date */
    uint64_t time_ps;  /* the latest, from the origin */
    size_t count;
    char *fields[CSV_COLUMNS]; /* without quotes; those past `count` are empty */
    bool quoted[CSV_COLUMNS];
    char *joined; /* a row that has a line break within quotes */
};

/* Leaves the header as the current row. It needs csv_close() even after a failure. */
bool csv_open(struct csv *csv, const char *path, struct nsi_error *error);
void csv_close(struct csv *csv);

/* Skips empty rows. Returns 1 with a row, 0 at the end, or -1. */
int csv_next(struct csv *csv, struct nsi_error *error);
/* The header's column of that name in any letter case, or -1. */
int csv_column(const struct csv *csv, const char *name);

/* Sets `time_ps` from the current row. */
bool csv_take_time(struct csv *csv, struct nsi_error *error);
/* A decimal number, times 10^exponent, or an ISO 8601 date and time. */
bool csv_parse_instant(const char *text, int exponent, struct csv_instant *instant, bool *dated);

/* Each takes over `csv`, whose current row is the header. */
struct capture_reader *capture_open_levels(struct capture_source *source, struct csv *csv,
                                           struct nsi_error *error);
struct capture_reader *capture_open_table(struct capture_source *source, struct csv *csv,
                                          struct nsi_error *error);

#endif
