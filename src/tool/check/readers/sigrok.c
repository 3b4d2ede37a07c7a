/* sigrok session files: a zip archive of `metadata` and raw samples, which version 1 has in one
 * member and version 2 in numbered chunks. */
#include "tool/check/readers/reader.h"
#include "tool/check/readers/unzip.h"
#include "util/lines.h"
#include "util/numbers.h"
#include "util/print.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

enum {
    BUFFER_SIZE = 1 << 19,
    MAX_UNIT = 8,
    BLOCK = 64, /* bytes that are compared at once */
};

struct sigrok {
    struct capture_reader reader;
    struct capture_source *source;
    char stem[64]; /* of the members that hold samples */
    size_t unit;   /* bytes a sample */
    uint64_t mask; /* the probes that are channels */
    bool in_place; /* channel n is probe n */
    bool chunked;
    uint64_t chunks;
    uint64_t next_chunk;
    uint64_t sample; /* the number of the one at `start` */
    uint64_t last;   /* the one before it, masked */
    size_t start;
    size_t end;
    bool ended;
    struct unzip unzip;
    uint8_t buffer[BUFFER_SIZE + MAX_UNIT];
};

/* ---- The description ---- */

static ptrdiff_t read_small_member(struct sigrok *self, const char *name, struct nsi_error *error)
{
    zip_int64_t index = zip_name_locate(self->unzip.archive, name, 0);
    if (index < 0) {
        bool saleae = zip_name_locate(self->unzip.archive, "meta.json", 0) >= 0;
        nsi_set_error(error, "%s: %s", self->source->path,
                      saleae ? "a Saleae capture; in Logic, export the raw data as CSV"
                             : "a zip archive but no sigrok session: `version` or `metadata` is "
                               "missing; unpack it if it holds a recording");
        return -1;
    }
    if (!unzip_select(&self->unzip, (uint64_t)index, error)) {
        return -1;
    }
    if (self->unzip.stat.size >= BUFFER_SIZE) {
        nsi_set_error(error, "%s: damaged: its %s is longer than the limit of %s",
                      self->source->path, name, nsi_format_size(BUFFER_SIZE).text);
        return -1;
    }
    ptrdiff_t total = 0;
    ptrdiff_t length;
    while ((length = unzip_read(&self->unzip, self->buffer + total, (uint32_t)(BUFFER_SIZE - total),
                                error)) > 0) {
        total += length;
    }
    self->buffer[total] = '\0';
    return length < 0 ? -1 : total;
}

static bool take_key(struct sigrok *self, const char *key, const char *value,
                     struct nsi_error *error)
{
    uint64_t number;
    if (strcasecmp(key, "capturefile") == 0) {
        (void)snprintf(self->stem, sizeof self->stem, "%s", value);
    } else if (strcasecmp(key, "unitsize") == 0) {
        if (!nsi_parse_number(value, 1, MAX_UNIT, &number, error)) {
            return false;
        }
        self->unit = (size_t)number;
    } else if (strcasecmp(key, "samplerate") == 0) {
        if (!nsi_parse_number(value, 1, UINT64_C(1000000000000), &number, error) &&
            !nsi_parse_frequency(value, UINT64_C(1000000000000), &number, error)) {
            return false;
        }
        self->source->info.sample_hz = (double)number;
        self->source->info.tick_ns = 1e9 / (double)number;
    } else if (strncasecmp(key, "probe", 5) == 0 && isdigit((unsigned char)key[5])) {
        if (!nsi_parse_number(key + 5, 1, 8 * MAX_UNIT, &number, error)) {
            return false;
        }
        capture_offer_channel(self->source, value, (uint32_t)number - 1);
    }
    return true;
}

/* Only the first device that has logic samples counts. */
static bool parse_metadata(struct sigrok *self, struct nsi_error *error)
{
    char *rest = (char *)self->buffer;
    for (char *line; (line = strsep(&rest, "\r\n"));) {
        char *value = strchr(line, '=');
        if (*line == '[' && self->stem[0]) {
            break;
        }
        if (value) {
            *value++ = '\0';
            const char *key = nsi_trim(line);
            if (!take_key(self, key, nsi_trim(value), error)) {
                return nsi_fail(error, "%s: damaged metadata: %s: %s", self->source->path,
                                nsi_excerpt(key).text, error->text);
            }
        }
    }
    return true;
}

static bool read_description(struct sigrok *self, struct nsi_error *error)
{
    const char *path = self->source->path;
    struct capture_info *info = &self->source->info;
    if (read_small_member(self, "version", error) < 0) {
        return false;
    }
    long version = strtol((char *)self->buffer, NULL, 10);
    if (version != 1 && version != 2) {
        return nsi_fail(error, "%s: sigrok session version %ld is unknown; export it as VCD", path,
                        version);
    }
    if (read_small_member(self, "metadata", error) < 0 || !parse_metadata(self, error)) {
        return false;
    }
    if (!self->stem[0] || !self->unit || !info->channel_count) {
        return nsi_fail(error,
                        "%s: it has no logic channels; record CS#, SCK and the data lines "
                        "as digital ones",
                        path);
    }
    if (info->sample_hz == 0) {
        return nsi_fail(error,
                        "%s: its metadata gives no sample rate; record with the analyser's "
                        "own clock",
                        path);
    }
    self->in_place = true;
    for (size_t index = 0; index < info->channel_count; index++) {
        uint32_t probe = info->channels[index].number;
        self->mask |= probe < 8 * self->unit ? UINT64_C(1) << probe : 0;
        self->in_place &= probe == index;
    }
    info->format = "sigrok session";
    return true;
}

static zip_int64_t locate_chunk(const struct sigrok *self, uint64_t chunk)
{
    char name[sizeof self->stem + 24];
    (void)snprintf(name, sizeof name, "%s-%llu", self->stem, (unsigned long long)chunk + 1);
    return zip_name_locate(self->unzip.archive, self->chunked ? name : self->stem, 0);
}

static bool count_chunks(struct sigrok *self, struct nsi_error *error)
{
    const char *path = self->source->path;
    zip_t *archive = self->unzip.archive;
    size_t stem = strlen(self->stem);
    self->chunked = zip_name_locate(archive, self->stem, 0) < 0;
    self->chunks = !self->chunked;
    for (zip_int64_t index = zip_get_num_entries(archive, 0); self->chunked && index-- > 0;) {
        const char *name = zip_get_name(archive, (uint64_t)index, 0);
        self->chunks += name && strncmp(name, self->stem, stem) == 0 && name[stem] == '-';
    }
    uint64_t total = 0;
    for (uint64_t chunk = 0; chunk < self->chunks; chunk++) {
        zip_int64_t index = locate_chunk(self, chunk);
        zip_stat_t stat;
        if (index < 0 || zip_stat_index(archive, (uint64_t)index, 0, &stat) < 0) {
            return nsi_fail(error,
                            "%s: damaged: the samples in %s-%llu are missing; save the "
                            "recording again",
                            path, self->stem, (unsigned long long)chunk + 1);
        }
        if (stat.size > CAPTURE_MAX_UNPACKED - total) {
            return nsi_fail(error, "%s: it unpacks to more than the limit of %s; save a part of it",
                            path, nsi_format_size(CAPTURE_MAX_UNPACKED).text);
        }
        total += stat.size;
    }
    if (total % self->unit) {
        return nsi_fail(error, "%s: damaged: it ends inside a sample; save the recording again",
                        path);
    }
    return total || nsi_fail(error, "%s: it holds no samples; record again", path);
}

/* ---- The samples ---- */

/* Returns 1 with at least a sample in the buffer, 0 at the end, or -1. */
static int refill(struct sigrok *self, struct nsi_error *error)
{
    self->end -= self->start;
    memmove(self->buffer, self->buffer + self->start, self->end);
    self->start = 0;
    while (self->end < self->unit) {
        ptrdiff_t length = 0;
        if (self->next_chunk > 0) {
            length = unzip_read(&self->unzip, self->buffer + self->end,
                                (uint32_t)(BUFFER_SIZE - self->end), error);
        }
        if (length < 0) {
            return -1;
        }
        self->end += (size_t)length;
        if (length == 0 && self->next_chunk == self->chunks) {
            return 0;
        }
        if (length == 0 &&
            !unzip_select(&self->unzip, (uint64_t)locate_chunk(self, self->next_chunk++), error)) {
            return -1;
        }
    }
    return 1;
}

/* Lowest byte first. It may look past the sample, so mask the result. */
static inline uint64_t load(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return le64toh(word);
}

static inline bool block_is(const uint8_t *bytes, uint64_t pattern, uint64_t mask)
{
    uint64_t difference = 0;
    for (size_t at = 0; at < BLOCK; at += 8) {
        difference |= load(bytes + at) ^ pattern;
    }
    return !(difference & mask);
}

static uint32_t gather(const struct capture_info *info, uint64_t sample)
{
    uint32_t level = 0;
    for (size_t index = 0; index < info->channel_count; index++) {
        level |= (uint32_t)(sample >> info->channels[index].number & 1) << index;
    }
    return level;
}

/* Skips idle stretches a block at a time, and takes busy ones without a branch on the data. */
static size_t scan(struct sigrok *self, struct capture_change *changes, size_t count)
{
    const size_t unit = self->unit;
    const uint64_t mask = self->mask;
    const size_t per_block = BLOCK / unit;
    const uint64_t spread = 8 % unit ? 0 : UINT64_MAX / (UINT64_MAX >> (64 - 8 * unit));
    const uint8_t *at = self->buffer + self->start;
    size_t left = (self->end - self->start) / unit;
    uint64_t sample = self->sample;
    uint64_t last = self->last;
    size_t first = count;

    while (left && count + BLOCK < CAPTURE_BATCH) {
        if (spread && left >= per_block && block_is(at, last * spread, mask * spread)) {
            at += BLOCK;
            sample += per_block;
            left -= per_block;
            continue;
        }
        size_t run = left < per_block ? left : per_block;
        for (left -= run; run--; at += unit) {
            uint64_t now = load(at) & mask;
            changes[count] =
                (struct capture_change){sample++, (uint32_t)now, (uint32_t)(now >> 32)};
            count += now != last;
            last = now;
        }
    }
    for (size_t index = first; !self->in_place && index < count; index++) {
        struct capture_change *change = &changes[index];
        change->level = gather(&self->source->info, (uint64_t)change->vague << 32 | change->level);
        change->vague = 0;
    }
    self->start = (size_t)(at - self->buffer);
    self->sample = sample;
    self->last = last;
    return count;
}

static ptrdiff_t read_changes(struct capture_reader *reader, struct capture_change *changes,
                              struct nsi_error *error)
{
    struct sigrok *self = (struct sigrok *)reader;
    const struct capture_info *info = &self->source->info;
    size_t count = 0;
    while (!self->ended && count + BLOCK < CAPTURE_BATCH) {
        int status = self->end - self->start < self->unit ? refill(self, error) : 1;
        if (status < 0) {
            return -1;
        }
        self->ended = status == 0;
        if (self->sample == 0) {
            self->last = load(self->buffer) & self->mask;
        }
        if (self->ended || self->sample == 0) {
            changes[count++] = (struct capture_change){self->sample, gather(info, self->last), 0};
        }
        count = scan(self, changes, count);
    }
    return (ptrdiff_t)count;
}

static void close_sigrok(struct capture_reader *reader)
{
    unzip_close(&((struct sigrok *)reader)->unzip);
    free(reader);
}

struct capture_reader *capture_open_sigrok(struct capture_source *source, struct nsi_error *error)
{
    struct sigrok *self = calloc(1, sizeof *self);
    if (!self) {
        nsi_fail_memory(error);
        return NULL;
    }
    self->reader = (struct capture_reader){read_changes, close_sigrok};
    self->source = source;
    if (!unzip_open(&self->unzip, source->path, error) || !read_description(self, error) ||
        !count_chunks(self, error)) {
        close_sigrok(&self->reader);
        return NULL;
    }
    return &self->reader;
}
