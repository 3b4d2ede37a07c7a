/* A list of records in memory that stays shared across fork(). Any number of processes may append
 * at once; read it when they have finished. */
#ifndef NSI_SWEEP_LOG_H
#define NSI_SWEEP_LOG_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NSI_LOG_LIMIT      ((size_t)1 << 30)
#define NSI_LOG_LIMIT_TEXT "1 GiB"

struct nsi_record {
    uint32_t size; /* with this header; a multiple of 8 */
    uint32_t type;
};

struct nsi_log {
    size_t capacity;
    atomic_size_t used;
    atomic_bool full; /* a record was refused, so the rest is not to be read */
    uint64_t records[];
};

struct nsi_log *nsi_log_new(void);
void nsi_log_free(struct nsi_log *log);
void nsi_log_clear(struct nsi_log *log);

/* Room for `size` bytes, aligned to 8; NULL if the log is full. */
void *nsi_log_append(struct nsi_log *log, uint32_t type, size_t size);

/* The record after `record`, or after NULL the first. NULL at the end. */
static inline const struct nsi_record *nsi_log_next(const struct nsi_log *log,
                                                    const struct nsi_record *record)
{
    const uint64_t *next = record ? (const uint64_t *)record + record->size / 8 : log->records;
    return next < log->records + log->used / 8 ? (const struct nsi_record *)next : NULL;
}

static inline const void *nsi_record_body(const struct nsi_record *record)
{
    return record + 1;
}

#endif
