#include "lib/sweep/log.h"

#include "lib/os/shared_memory.h"

enum {
    LEAST_CAPACITY = 1 << 20
};

struct nsi_log *nsi_log_new(void)
{
    /* Where address space is short, a small sweep can still run. */
    for (size_t capacity = NSI_LOG_LIMIT; capacity >= LEAST_CAPACITY; capacity /= 4) {
        struct nsi_log *log = nsi_map_shared(sizeof *log + capacity);
        if (log) {
            log->capacity = capacity;
            return log;
        }
    }
    return NULL;
}

void nsi_log_free(struct nsi_log *log)
{
    if (log) {
        nsi_unmap_shared(log, sizeof *log + log->capacity);
    }
}

void nsi_log_clear(struct nsi_log *log)
{
    log->used = 0;
    log->full = false;
}

void *nsi_log_append(struct nsi_log *log, uint32_t type, size_t size)
{
    if (log->full) {
        return NULL;
    }
    size = (sizeof(struct nsi_record) + size + 7) & ~(size_t)7;
    size_t start = atomic_fetch_add(&log->used, size);
    if (start + size > log->capacity) {
        log->full = true;
        return NULL;
    }
    struct nsi_record *record = (struct nsi_record *)(log->records + start / 8);
    *record = (struct nsi_record){(uint32_t)size, type};
    return record + 1;
}
