/* Saleae's SPI tables, which have a row for each byte. They are turned back into edges. */
#include "tool/check/readers/csv.h"
#include "tool/check/readers/csv_values.h"
#include "util/print.h"

#include <stdlib.h>
#include <strings.h>

/* The channels are in the order of their roles. */
enum {
    CS = 1 << CAPTURE_CS,
    SCK = 1 << CAPTURE_SCK,
    MOSI = 1 << CAPTURE_IO0,
    MISO = 1 << CAPTURE_IO1,
};

enum {
    ROW_CHANGES = 20,
    SURVEYED_ROWS = 20000,
    BYTE_PS = 1000, /* where the table gives no duration */
};

struct table {
    struct capture_reader reader;
    struct capture_source *source;
    struct csv csv;
    int name, type, packet, duration, mosi, miso; /* columns, or -1 */
    char analyser[CAPTURE_NAME_SIZE];
    char packet_id[32];
    struct csv_radix radix;
    bool framed; /* the table marks frames */
    bool has_miso;
    bool started;
    bool ended;
    uint64_t byte_ps; /* when the last byte started */
    struct capture_change now;
    struct capture_change *next;
};

static const char *field(const struct table *self, int column)
{
    return column < 0 ? "" : self->csv.fields[column];
}

static bool is_type(const struct table *self, const char *type)
{
    return strcasecmp(field(self, self->type), type) == 0;
}

static bool is_byte(const struct table *self)
{
    return self->type < 0 || is_type(self, "result");
}

static bool is_edge(const struct table *self)
{
    return is_type(self, "enable") || is_type(self, "disable");
}

/* Whether the row starts another packet than the one before. */
static bool take_packet(struct table *self)
{
    const char *id = field(self, self->packet);
    if (strncmp(id, self->packet_id, sizeof self->packet_id - 1) == 0) {
        return false;
    }
    (void)snprintf(self->packet_id, sizeof self->packet_id, "%s", id);
    return true;
}

/* Moves to the next SPI row of the chosen analyser. Returns 1, 0 at the end, or -1. */
static int next_row(struct table *self, struct nsi_error *error)
{
    int status;
    while ((status = csv_next(&self->csv, error)) > 0) {
        const char *name = field(self, self->name);
        if (!is_byte(self) && !is_edge(self)) {
            continue;
        }
        if (!self->analyser[0]) {
            (void)snprintf(self->analyser, sizeof self->analyser, "%s", name);
        }
        if (self->name < 0 || strncasecmp(name, self->analyser, sizeof self->analyser - 1) == 0) {
            break;
        }
        if (!self->source->options.analyser) {
            (void)nsi_fail_at(self->csv.lines, error,
                              "the table holds several SPI analysers, such as '%s' and '%s'; "
                              "choose one with --analyser",
                              self->analyser, nsi_excerpt(name).text);
            return -1;
        }
    }
    return status;
}

/* Reads far enough to learn the radix, and whether frames are marked. */
static bool survey(struct table *self, struct nsi_error *error)
{
    const struct capture_options *options = &self->source->options;
    const char *path = self->source->path;
    uint64_t bytes = 0;
    int status = 0;
    while ((bytes < SURVEYED_ROWS || !(self->framed || options->gap_ns)) &&
           (status = next_row(self, error)) > 0) {
        self->framed |= is_edge(self) || (take_packet(self) && bytes > 0);
        if (is_byte(self)) {
            csv_note_value(&self->radix, field(self, self->mosi));
            csv_note_value(&self->radix, field(self, self->miso));
            self->has_miso |= *field(self, self->miso) != '\0';
            bytes++;
        }
    }
    if (status < 0) {
        return false;
    }
    if (bytes == 0 && options->analyser) {
        return nsi_fail(error,
                        "%s: the table holds no SPI bytes of an analyser named '%s'; take "
                        "the name from its first column",
                        path, options->analyser);
    }
    if (bytes == 0) {
        return nsi_fail(error, "%s: the table holds no SPI bytes", path);
    }
    return self->framed || options->gap_ns ||
           nsi_fail(error,
                    "%s: the table does not mark where frames end: %s; export the data "
                    "table with an enable channel or the raw levels, or give the shortest "
                    "pause between frames with --gap",
                    path,
                    self->type < 0 ? "its Packet ID never changes"
                                   : "it has no enable and disable rows");
}

static void emit(struct table *self, uint64_t time, uint32_t level)
{
    self->now.time = time > self->now.time ? time : self->now.time;
    self->now.level = level;
    *self->next++ = self->now;
}

static uint64_t byte_duration(const struct table *self)
{
    struct csv_instant span;
    bool dated;
    bool given = csv_parse_instant(field(self, self->duration), 0, &span, &dated) && !dated;
    return given && span.seconds == 0 ? (uint64_t)span.ps : BYTE_PS;
}

static bool take_byte(struct table *self, struct nsi_error *error)
{
    uint64_t time = self->csv.time_ps;
    uint64_t gap_ns = self->source->options.gap_ns;
    uint8_t mosi;
    uint8_t miso = 0xFF;
    if (!csv_parse_value(&self->radix, field(self, self->mosi), &mosi, error) ||
        (self->has_miso && !csv_parse_value(&self->radix, field(self, self->miso), &miso, error))) {
        nsi_locate_error(self->csv.lines, error);
        return false;
    }
    if (take_packet(self) || (gap_ns && (time - self->byte_ps) / 1000 >= gap_ns)) {
        emit(self, 0, CS);
    }
    self->byte_ps = time;
    uint64_t step = byte_duration(self) / 16;
    for (int bit = 7; bit >= 0; bit--, time += 2 * step) {
        uint32_t level = (mosi >> bit & 1 ? MOSI : 0) | (miso >> bit & 1 ? MISO : 0);
        emit(self, time, level);
        emit(self, time + step, level | SCK);
    }
    return true;
}

static bool take_row(struct table *self, struct nsi_error *error)
{
    if (!csv_take_time(&self->csv, error)) {
        return false;
    }
    if (!self->started) {
        /* A byte before the first enable row is from a frame whose start is missing. */
        bool inside = self->type >= 0 && self->framed && !is_edge(self);
        self->started = true;
        self->source->info.origin_ns = self->csv.origin_ns;
        emit(self, 0, inside ? 0 : CS);
    }
    if (is_byte(self)) {
        return take_byte(self, error);
    }
    emit(self, self->csv.time_ps, CS);
    if (is_type(self, "enable")) {
        emit(self, self->csv.time_ps, 0);
    }
    return true;
}

static ptrdiff_t read_changes(struct capture_reader *reader, struct capture_change *changes,
                              struct nsi_error *error)
{
    struct table *self = (struct table *)reader;
    for (self->next = changes;
         !self->ended && self->next + ROW_CHANGES < changes + CAPTURE_BATCH;) {
        int status = next_row(self, error);
        if (status < 0 || (status > 0 && !take_row(self, error))) {
            return -1;
        }
        self->ended = status == 0;
        if (self->ended && (self->type < 0 || !self->framed)) {
            emit(self, 0, CS);
        }
    }
    return self->next - changes;
}

static bool prepare(struct table *self, struct nsi_error *error)
{
    static const char *const names[] = {"Enable", "Clock", "MOSI", "MISO"};
    struct capture_source *source = self->source;
    self->name = csv_column(&self->csv, "name");
    self->type = csv_column(&self->csv, "type");
    self->packet = csv_column(&self->csv, "packet id");
    self->duration = csv_column(&self->csv, "duration");
    self->mosi = csv_column(&self->csv, "mosi");
    self->miso = csv_column(&self->csv, "miso");
    if (self->mosi < 0) {
        return nsi_fail_at(self->csv.lines, error,
                           "the table has no MOSI column, so it is not an "
                           "SPI analyser's; export that, or the raw levels");
    }
    if (source->options.analyser) {
        (void)snprintf(self->analyser, sizeof self->analyser, "%s", source->options.analyser);
    }
    if (!survey(self, error)) {
        return false;
    }
    for (uint32_t role = 0; role < 3U + self->has_miso; role++) {
        capture_offer_channel(source, names[role], role);
    }
    source->info.format = "CSV table of SPI bytes";
    source->info.decoded = true;
    csv_close(&self->csv);
    return csv_open(&self->csv, source->path, error);
}

static void close_table(struct capture_reader *reader)
{
    csv_close(&((struct table *)reader)->csv);
    free(reader);
}

struct capture_reader *capture_open_table(struct capture_source *source, struct csv *csv,
                                          struct nsi_error *error)
{
    struct table *self = calloc(1, sizeof *self);
    if (!self) {
        csv_close(csv);
        nsi_fail_memory(error);
        return NULL;
    }
    self->reader = (struct capture_reader){read_changes, close_table};
    self->source = source;
    self->csv = *csv;
    if (!prepare(self, error)) {
        close_table(&self->reader);
        return NULL;
    }
    return &self->reader;
}
