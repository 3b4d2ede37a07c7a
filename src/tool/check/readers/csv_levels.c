/* Saleae's raw exports: a column for each channel, and a row for each change or sample. */
#include "tool/check/readers/csv.h"
#include "util/print.h"

#include <stdlib.h>

struct levels {
    struct capture_reader reader;
    struct capture_source *source;
    struct csv csv;
    size_t column[CAPTURE_CHANNELS];
    struct capture_change now;
    bool started;
    bool ended;
};

/* A spreadsheet may have made 1 into 1.0. */
static bool is_level(const char *text)
{
    if (*text != '0' && *text != '1') {
        return false;
    }
    return !text[1] || ((text[1] == '.' || text[1] == ',') && !text[2 + strspn(text + 2, "0")]);
}

static bool take_row(struct levels *self, struct nsi_error *error)
{
    struct csv *csv = &self->csv;
    struct capture_info *info = &self->source->info;
    if (csv->count > csv->columns && *csv->fields[csv->columns]) {
        return nsi_fail_at(csv->lines, error,
                           "the row has more fields than the header; with "
                           "decimal commas, part the fields with semicolons");
    }
    if (!csv_take_time(csv, error)) {
        return false;
    }
    info->origin_ns = csv->origin_ns;
    struct capture_change before = self->now;
    self->now = (struct capture_change){.time = csv->time_ps};
    for (size_t index = 0; index < info->channel_count; index++) {
        const char *text = csv->fields[self->column[index]];
        if (!is_level(text)) {
            return nsi_fail_at(csv->lines, error, "column '%s' holds '%s' in place of 0 or 1; %s",
                               info->channels[index].name, nsi_excerpt(text).text,
                               *text ? "export only digital channels, a column each"
                                     : "the file is damaged or cut short");
        }
        self->now.level |= (uint32_t)(*text == '1') << index;
    }
    return !self->started || self->now.time > before.time || self->now.level == before.level ||
           nsi_fail_at(csv->lines, error,
                       "two changes have the same time, so the times have lost digits, as a "
                       "spreadsheet makes them; use the file as it was exported");
}

static ptrdiff_t read_changes(struct capture_reader *reader, struct capture_change *changes,
                              struct nsi_error *error)
{
    struct levels *self = (struct levels *)reader;
    ptrdiff_t count = 0;
    while (!self->ended && count < CAPTURE_BATCH) {
        uint32_t before = self->now.level;
        int status = csv_next(&self->csv, error);
        if (status < 0 || (status > 0 && !take_row(self, error))) {
            return -1;
        }
        self->ended = status == 0;
        if (self->ended || !self->started || self->now.level != before) {
            changes[count++] = self->now;
        }
        self->started = true;
    }
    return count;
}

static void close_levels(struct capture_reader *reader)
{
    csv_close(&((struct levels *)reader)->csv);
    free(reader);
}

/* A column of remarks or volts shows as such in the first row, and is no channel. */
static bool choose_columns(struct levels *self, struct nsi_error *error)
{
    const struct csv *header = &self->csv;
    struct csv first;
    int status = csv_open(&first, self->source->path, error) ? csv_next(&first, error) : -1;
    uint32_t number = 0;
    for (size_t column = 0; status > 0 && column < header->columns && column < first.columns;
         column++) {
        const char *name = nsi_trim(header->fields[column]);
        if (column == header->time_column || !*name) {
            continue;
        }
        int index =
            is_level(first.fields[column]) ? capture_offer_channel(self->source, name, number) : -1;
        if (index >= 0) {
            self->column[index] = column;
        }
        number++;
    }
    csv_close(&first);
    return status >= 0 && (self->source->info.channel_count ||
                           nsi_fail(error,
                                    "%s: no column starts with a level of 0 or 1; export the "
                                    "digital channels, a column each",
                                    self->source->path));
}

struct capture_reader *capture_open_levels(struct capture_source *source, struct csv *csv,
                                           struct nsi_error *error)
{
    struct levels *self = calloc(1, sizeof *self);
    if (!self) {
        csv_close(csv);
        nsi_fail_memory(error);
        return NULL;
    }
    self->reader = (struct capture_reader){read_changes, close_levels};
    self->source = source;
    self->csv = *csv;
    source->info.format = "CSV of levels";
    if (!choose_columns(self, error)) {
        close_levels(&self->reader);
        return NULL;
    }
    return &self->reader;
}
