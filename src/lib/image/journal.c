#include "lib/image/journal.h"

#include "lib/image/crc32.h"
#include "lib/image/files.h"

#include <stdatomic.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    APPEND_ROOM = 32768,
    LARGEST_FILE = INT32_MAX,
};

static uint32_t header(const struct nsi_journal *journal, size_t at)
{
    return nsi_get_le32(journal->file + at);
}

static void commit(struct nsi_journal *journal, uint32_t length, uint32_t crc)
{
    uint8_t bytes[8];
    uint64_t word;
    nsi_put_le32(bytes, length);
    nsi_put_le32(bytes + 4, crc);
    memcpy(&word, bytes, sizeof word);
    /* A kill can land between any two stores, so none may be moved across this one. */
    atomic_signal_fence(memory_order_seq_cst);
    atomic_store_explicit((_Atomic uint64_t *)(void *)(journal->file + NSI_STATE_LENGTH_AT), word,
                          memory_order_release);
    atomic_signal_fence(memory_order_seq_cst);
}

/* ---- The mapping ---- */

/* The file never shrinks here. */
static bool map_at_least(struct nsi_journal *journal, size_t size)
{
    struct stat status;
    if (fstat(journal->fd, &status) != 0) {
        return false;
    }
    if (size < (size_t)status.st_size) {
        size = (size_t)status.st_size;
    }
    if (size > LARGEST_FILE) {
        errno = EFBIG;
        return false;
    }
    uint8_t *file = nsi_map_reserved(journal->fd, size);
    if (!file) {
        return false;
    }
    nsi_unmap_journal(journal);
    journal->file = file;
    journal->size = size;
    return true;
}

void nsi_unmap_journal(struct nsi_journal *journal)
{
    if (journal->file) {
        munmap(journal->file, journal->size);
        journal->file = NULL;
    }
}

/* ---- Rewriting ---- */

/* Twice the state in each half keeps the cost of rewriting linear in what is appended. */
static size_t size_for(const norsim_part *part, size_t state_length)
{
    return 2 * (NSI_STATE_HEADER + 2 * state_length + nsi_sound_state_limit(part) + APPEND_ROOM);
}

static size_t measure(const norsim_chip *chip)
{
    struct nsi_records records = {0};
    nsi_encode_state(&records, chip, NSI_WEAK_CHECKED);
    return records.length;
}

size_t nsi_journal_size(const norsim_chip *chip)
{
    return size_for(chip->part, measure(chip));
}

static size_t records_end(const struct nsi_journal *journal)
{
    return (size_t)NSI_STATE_HEADER + header(journal, NSI_STATE_LENGTH_AT);
}

static void end_detour(struct nsi_journal *journal)
{
    uint32_t length = header(journal, NSI_STATE_LENGTH_AT);
    if (length & NSI_STATE_DETOUR) {
        length &= ~NSI_STATE_DETOUR;
        memmove(journal->file + NSI_STATE_HEADER,
                journal->file + header(journal, NSI_STATE_DETOUR_AT), length);
        commit(journal, length, header(journal, NSI_STATE_CRC_AT));
    }
    nsi_put_le32(journal->file + NSI_STATE_DETOUR_AT, 0);
}

static bool replace_records(struct nsi_journal *journal, const norsim_chip *chip,
                            enum nsi_weak_detail weak)
{
    size_t half = journal->size / 2;
    struct nsi_records records = {journal->file + half, half - NSI_STATE_HEADER, 0};
    nsi_encode_state(&records, chip, weak);
    if (records.length > records.capacity) {
        return false;
    }
    nsi_put_le32(journal->file + NSI_STATE_DETOUR_AT, (uint32_t)half);
    commit(journal, (uint32_t)records.length | NSI_STATE_DETOUR,
           nsi_crc32(0, records.data, records.length));
    end_detour(journal);
    return true;
}

static bool rewrite(struct nsi_journal *journal, const norsim_chip *chip, enum nsi_weak_detail weak)
{
    size_t length = measure(chip);
    if (4 * (NSI_STATE_HEADER + length) > journal->size) {
        /* If this fails there may be room even so. */
        (void)map_at_least(journal, size_for(chip->part, length));
    }
    if (replace_records(journal, chip, weak)) {
        return true;
    }
    (void)replace_records(journal, chip, NSI_WEAK_LEFT_OUT);
    return false;
}

bool nsi_start_journal(struct nsi_journal *journal, int fd, const norsim_chip *chip)
{
    journal->fd = fd;
    if (!map_at_least(journal, nsi_journal_size(chip))) {
        return false;
    }
    /* The last process may have been killed on a detour, or with a long journal. */
    end_detour(journal);
    size_t end = records_end(journal);
    return (end <= journal->size / 2 || map_at_least(journal, 2 * end)) &&
           rewrite(journal, chip, NSI_WEAK_CHECKED);
}

bool nsi_finish_journal(struct nsi_journal *journal, const norsim_chip *chip)
{
    bool whole = rewrite(journal, chip, NSI_WEAK_CHECKED);
    return ftruncate(journal->fd, (off_t)records_end(journal)) == 0 && whole;
}

/* ---- Appending ---- */

static struct nsi_records free_room(const struct nsi_journal *journal)
{
    size_t end = records_end(journal);
    return (struct nsi_records){journal->file + end, journal->size / 2 - end, 0};
}

/* A failure is not kept: closing the image writes the whole state again, and reports it. */
static void append(struct nsi_journal *journal, const struct nsi_records *records,
                   const norsim_chip *chip, enum nsi_weak_detail weak)
{
    if (records->length > records->capacity) {
        (void)rewrite(journal, chip, weak);
        return;
    }
    commit(journal, header(journal, NSI_STATE_LENGTH_AT) + (uint32_t)records->length,
           nsi_crc32(header(journal, NSI_STATE_CRC_AT), records->data, records->length));
}

void nsi_journal_before(struct nsi_journal *journal, const norsim_chip *chip, uint32_t sector)
{
    if (NSI_UNLIKELY(nsi_sector_is_torn(chip, sector))) {
        struct nsi_records records = free_room(journal);
        nsi_encode_weak(&records, chip, sector, NSI_WEAK_CHANGING);
        append(journal, &records, chip, NSI_WEAK_CHANGING);
    }
}

void nsi_journal_after(struct nsi_journal *journal, const norsim_chip *chip, enum nsi_change change,
                       uint32_t address, uint32_t length)
{
    struct nsi_records records = free_room(journal);
    nsi_encode_change(&records, chip, change, address, length);
    if (records.length > 0) {
        append(journal, &records, chip, NSI_WEAK_CHECKED);
    }
}
