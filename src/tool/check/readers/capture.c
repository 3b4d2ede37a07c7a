#include "tool/check/readers/reader.h"

#include "tool/check/readers/names.h"
#include "util/lines.h"

#include <stdlib.h>
#include <sys/stat.h>

typedef struct capture_reader *opener(struct capture_source *source, struct nsi_error *error);

struct capture {
    struct capture_source source;
    opener *open;
    struct capture_reader *reader;
    uint64_t produced; /* changes that `reader` has given */
    uint64_t position; /* the next one that the caller gets */
    size_t kept;
    struct capture_change batch[CAPTURE_BATCH];
    struct capture_change head[CAPTURE_HEAD];
};

static int interest(const struct capture_options *options, const struct capture_channel *channel)
{
    for (unsigned role = 0; role < CAPTURE_ROLES; role++) {
        if (options->channel[role] && (capture_has_name(channel, options->channel[role]) ||
                                       capture_has_number(channel, options->channel[role]))) {
            return 3;
        }
    }
    enum capture_role role = capture_role_of_name(channel->name);
    if (role == CAPTURE_ROLES) {
        return capture_has_name(channel, "reset_n") ? 2 : 0;
    }
    /* The bits of a design's `din` and `dout` must not crowd out the pins. */
    return strchr(channel->name, '[') && !capture_is_lane_name(channel->name) ? 1 : 2;
}

int capture_offer_channel(struct capture_source *source, const char *name, uint32_t number)
{
    struct capture_info *info = &source->info;
    struct capture_channel channel = {.number = number};
    /* The end of a long hierarchical name says more than its start. */
    size_t length = strlen(name);
    size_t cut = length < sizeof channel.name ? 0 : length - sizeof channel.name + 1;
    memcpy(channel.name, name + cut, length - cut);

    if (info->channel_count < CAPTURE_CHANNELS) {
        info->channels[info->channel_count] = channel;
        return (int)info->channel_count++;
    }
    int wanted = interest(&source->options, &channel);
    for (int worth = 0; worth < wanted; worth++) {
        for (int index = CAPTURE_CHANNELS - 1; index >= 0; index--) {
            if (interest(&source->options, &info->channels[index]) == worth) {
                info->channels[index] = channel;
                return index;
            }
        }
    }
    return -1;
}

/* A VCD file starts with a keyword, though sigrok-cli may put a line of its own first. */
static opener *text_format(const char *path, struct nsi_error *error)
{
    struct nsi_line_reader *lines = nsi_open_lines(path, CAPTURE_LINE_LIMIT, error);
    if (!lines) {
        return NULL;
    }
    opener *open = capture_open_csv;
    struct nsi_line line;
    int status = 0;
    int seen = 0;
    while (seen < 3 && (status = nsi_read_line(lines, &line, error)) > 0) {
        const char *text = nsi_trim(line.text);
        seen += *text != '\0';
        if (*text == '$') {
            open = capture_open_vcd;
            break;
        }
    }
    nsi_close_lines(lines);
    if (status < 0 && seen == 0) {
        nsi_set_error(error,
                      "%s: not a recording: it is neither a sigrok .sr file nor VCD or CSV "
                      "text; export the digital channels in one of those formats",
                      path);
        return NULL;
    }
    return open;
}

static opener *find_format(const char *path, struct nsi_error *error)
{
    struct stat status;
    if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode))) {
        nsi_set_error(error,
                      "%s: not a regular file; a recording is read more than once, so save "
                      "it to a file first",
                      path);
        return NULL;
    }
    FILE *file = fopen(path, "rb");
    if (!file) {
        nsi_fail_errno(error, path, "open");
        return NULL;
    }
    char magic[4];
    size_t length = fread(magic, 1, sizeof magic, file);
    (void)fclose(file);
    if (length == 0) {
        nsi_set_error(error, "%s: the file is empty; save or export the recording again", path);
        return NULL;
    }
    if (length == sizeof magic && memcmp(magic, "PK", 2) == 0 && magic[2] < ' ') {
        return capture_open_sigrok;
    }
    return text_format(path, error);
}

struct capture *capture_open(const char *path, const struct capture_options *options,
                             struct nsi_error *error)
{
    opener *open = find_format(path, error);
    if (!open) {
        return NULL;
    }
    struct capture *capture = malloc(sizeof *capture);
    if (!capture) {
        nsi_fail_memory(error);
        return NULL;
    }
    capture->source = (struct capture_source){.path = path, .options = *options};
    capture->open = open;
    capture->produced = capture->position = capture->kept = 0;
    capture->reader = open(&capture->source, error);
    if (!capture->reader) {
        free(capture);
        return NULL;
    }
    return capture;
}

void capture_close(struct capture *capture)
{
    if (capture && capture->reader) {
        capture->reader->close(capture->reader);
    }
    free(capture);
}

const char *capture_path(const struct capture *capture)
{
    return capture->source.path;
}

const struct capture_info *capture_info(const struct capture *capture)
{
    return &capture->source.info;
}

/* Reads the file again up to the end of the head. A reader always cuts the same batches. */
static bool reopen(struct capture *capture, struct nsi_error *error)
{
    if (capture->reader) {
        capture->reader->close(capture->reader);
    }
    capture->source.info.channel_count = 0;
    capture->reader = capture->open(&capture->source, error);
    if (!capture->reader) {
        return false;
    }
    ptrdiff_t count = 1;
    for (capture->produced = 0; capture->produced < capture->kept && count > 0;) {
        count = capture->reader->read(capture->reader, capture->batch, error);
        if (count < 0) {
            return false;
        }
        capture->produced += (uint64_t)count;
    }
    return capture->produced == capture->kept ||
           nsi_fail(error, "%s: the file changed while it was read", capture->source.path);
}

bool capture_past_head(const struct capture *capture)
{
    return capture->position >= capture->kept && capture->kept + CAPTURE_BATCH > CAPTURE_HEAD;
}

ptrdiff_t capture_read(struct capture *capture, const struct capture_change **changes,
                       struct nsi_error *error)
{
    if (capture->position < capture->kept) {
        size_t left = capture->kept - (size_t)capture->position;
        size_t count = left < CAPTURE_BATCH ? left : CAPTURE_BATCH;
        *changes = capture->head + capture->position;
        capture->position += count;
        return (ptrdiff_t)count;
    }
    if (capture->produced != capture->position && !reopen(capture, error)) {
        return -1;
    }
    bool keep = !capture_past_head(capture);
    struct capture_change *place = keep ? capture->head + capture->kept : capture->batch;
    ptrdiff_t count = capture->reader->read(capture->reader, place, error);
    if (count <= 0) {
        return count;
    }
    if ((double)place[count - 1].time * capture->source.info.tick_ns > CAPTURE_MAX_NS) {
        nsi_set_error(error,
                      "%s: the recording lasts more than %d days, which is the limit; check "
                      "its time scale",
                      capture->source.path, CAPTURE_MAX_DAYS);
        return -1;
    }
    capture->kept += keep ? (size_t)count : 0;
    capture->position = capture->produced += (uint64_t)count;
    *changes = place;
    return count;
}

void capture_rewind(struct capture *capture)
{
    capture->position = 0;
}
