/* Value change dumps, IEEE 1364-2005 clause 18. Each bit of a narrow vector is a channel. */
#include "tool/check/readers/reader.h"
#include "util/lines.h"
#include "util/numbers.h"
#include "util/print.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

enum {
    MAX_WIDTH = 16,
    CODE_SIZE = 16,
    CODE_BITS = 1 << 16,
    TEXT_SIZE = 1024,
};

/* Where a channel's values come from. */
struct wire {
    char code[CODE_SIZE];
    uint8_t bit; /* from the right of the value */
};

struct vcd {
    struct capture_reader reader;
    struct capture_source *source;
    struct nsi_line_reader *lines;
    char *rest; /* of the line */
    bool failed;
    bool ended;
    bool timed; /* a time stamp has come */
    uint32_t declared;
    struct capture_change now;
    struct capture_change given;
    struct wire wires[CAPTURE_CHANNELS];
    uint32_t by_first[256];       /* the channels whose code starts with this character */
    uint8_t codes[CODE_BITS / 8]; /* a bit for the hash of each declared code */
    char scope[TEXT_SIZE];
    size_t unkept_scopes; /* those that did not fit */
};

/* NULL at the end, or with `failed` set. It is valid until the next call. */
static char *next_word(struct vcd *self, struct nsi_error *error)
{
    for (;;) {
        char *word = self->rest;
        while (word && *word && (unsigned char)*word <= ' ') {
            word++;
        }
        if (word && *word) {
            char *end = word;
            while ((unsigned char)*end > ' ') {
                end++;
            }
            self->rest = *end ? end + 1 : end;
            *end = '\0';
            return word;
        }
        struct nsi_line line;
        int status = nsi_read_line(self->lines, &line, error);
        self->rest = NULL;
        if (status <= 0) {
            self->failed = status < 0;
            return NULL;
        }
        self->rest = nsi_trim(line.text);
    }
}

/* Joins the words up to $end with single spaces, and drops what does not fit. */
static bool read_section(struct vcd *self, char text[TEXT_SIZE], struct nsi_error *error)
{
    size_t length = 0;
    text[0] = '\0';
    for (const char *word; (word = next_word(self, error));) {
        if (strcasecmp(word, "$end") == 0) {
            return true;
        }
        if (length + strlen(word) + 2 <= TEXT_SIZE) {
            length += (size_t)sprintf(text + length, length ? " %s" : "%s", word);
        }
    }
    return !self->failed &&
           nsi_fail_at(self->lines, error, "the file ends before $end: it was cut short");
}

static unsigned hash(const char *code)
{
    unsigned sum = 0;
    for (; *code; code++) {
        sum = sum * 97 + (unsigned char)*code;
    }
    return sum % CODE_BITS;
}

static bool may_be_declared(const struct vcd *self, const char *code)
{
    return self->codes[hash(code) / 8] >> hash(code) % 8 & 1;
}

/* ---- Declarations ---- */

static bool take_timescale(struct vcd *self, const char *text, struct nsi_error *error)
{
    static const char *const units[] = {"fs", "ps", "ns", "us", "ms", "s"};
    char *unit;
    double tick_ns = (double)strtoul(text, &unit, 10) * 1e-6;
    unit += *unit == ' ';
    for (size_t index = 0; index < sizeof units / sizeof *units && tick_ns > 0; index++) {
        if (strcasecmp(unit, units[index]) == 0) {
            self->source->info.tick_ns = tick_ns;
            return true;
        }
        tick_ns *= 1000;
    }
    return nsi_fail_at(self->lines, error, "'%s' is no time scale; write one such as 1 ns",
                       nsi_excerpt(text).text);
}

/* sigrok notes "Acquisition with 4/8 channels at 25 MHz". */
static void take_comment(struct vcd *self, const char *text)
{
    static const char mark[] = "channels at ";
    const char *rate = strstr(text, mark);
    struct nsi_error unused;
    uint64_t hz;
    if (rate && nsi_parse_frequency(rate + strlen(mark), UINT64_C(1000000000000), &hz, &unused)) {
        self->source->info.sample_hz = (double)hz;
    }
}

static void enter_scope(struct vcd *self, char *text)
{
    char *name = strchr(text, ' ');
    name = name ? name + 1 : text;
    size_t length = strlen(self->scope);
    if (self->unkept_scopes || length + strlen(name) + 2 > sizeof self->scope) {
        self->unkept_scopes++;
        return;
    }
    for (char *dot; (dot = strchr(name, '.'));) {
        *dot = '_';
    }
    (void)sprintf(self->scope + length, "%s.", name);
}

static void leave_scope(struct vcd *self)
{
    size_t length = strlen(self->scope);
    if (self->unkept_scopes) {
        self->unkept_scopes--;
    } else if (length) {
        char *dot = memrchr(self->scope, '.', length - 1);
        *(dot ? dot + 1 : self->scope) = '\0';
    }
}

/* A simulator declares a net again in each module that it passes through. */
static bool is_alias(const struct vcd *self, const struct wire *wire, const char *name)
{
    const struct capture_info *info = &self->source->info;
    for (size_t index = 0; index < info->channel_count; index++) {
        const char *leaf = strrchr(info->channels[index].name, '.');
        if (memcmp(&self->wires[index], wire, sizeof *wire) == 0 && leaf &&
            strcmp(leaf + 1, name) == 0) {
            return true;
        }
    }
    return false;
}

static void add_wire(struct vcd *self, const char *code, unsigned bit, const char *name)
{
    struct wire wire = {.bit = (uint8_t)bit};
    memcpy(wire.code, code, strlen(code));
    char path[2 * TEXT_SIZE + 32];
    (void)snprintf(path, sizeof path, "%s%s", self->scope, name);
    uint32_t number = self->declared++;
    int index =
        is_alias(self, &wire, name) ? -1 : capture_offer_channel(self->source, path, number);
    if (index >= 0) {
        self->wires[index] = wire;
    }
}

/* "wire 4 ! io [3:0]" */
static bool take_variable(struct vcd *self, char *text, struct nsi_error *error)
{
    const char *type = strsep(&text, " ");
    const char *size = strsep(&text, " ");
    const char *code = strsep(&text, " ");
    if (!text || !isdigit((unsigned char)*size) || strlen(code) >= CODE_SIZE) {
        return nsi_fail_at(self->lines, error,
                           "a $var needs a type, a width, a code of at most %d "
                           "characters and a name",
                           CODE_SIZE - 1);
    }
    self->codes[hash(code) / 8] |= (uint8_t)(1U << hash(code) % 8);
    unsigned long width = strtoul(size, NULL, 10);
    if (width > MAX_WIDTH || strncasecmp(type, "real", 4) == 0 || strcasecmp(type, "event") == 0 ||
        strcasecmp(type, "string") == 0 || strcasecmp(type, "parameter") == 0) {
        return true;
    }
    unsigned long left = width - 1;
    unsigned long right = 0;
    char *range = strrchr(text, '[');
    bool indexed = range && isdigit((unsigned char)range[1]);
    if (indexed) {
        char *colon;
        left = strtoul(range + 1, &colon, 10);
        right = *colon == ':' ? strtoul(colon + 1, NULL, 10) : left;
        *range = '\0';
    }
    text = nsi_trim(text);
    for (unsigned bit = 0; bit < width; bit++) {
        char name[TEXT_SIZE + 24];
        (void)snprintf(name, sizeof name, "%s[%lu]", text,
                       left < right ? right - bit : right + bit);
        add_wire(self, code, bit, indexed || width > 1 ? name : text);
    }
    return true;
}

static bool read_declarations(struct vcd *self, struct nsi_error *error)
{
    for (const char *word; (word = next_word(self, error));) {
        char keyword[24];
        char text[TEXT_SIZE];
        (void)snprintf(keyword, sizeof keyword, "%s", word);
        if (keyword[0] != '$') {
            continue;
        }
        bool ok = read_section(self, text, error);
        if (!ok || strcasecmp(keyword, "$enddefinitions") == 0) {
            return ok;
        }
        if (strcasecmp(keyword, "$timescale") == 0) {
            ok = take_timescale(self, text, error);
        } else if (strcasecmp(keyword, "$var") == 0) {
            ok = take_variable(self, text, error);
        } else if (strcasecmp(keyword, "$scope") == 0) {
            enter_scope(self, text);
        } else if (strcasecmp(keyword, "$upscope") == 0) {
            leave_scope(self);
        } else if (strcasecmp(keyword, "$comment") == 0) {
            take_comment(self, text);
        }
        if (!ok) {
            return false;
        }
    }
    return !self->failed && nsi_fail_at(self->lines, error,
                                        "the file ends before $enddefinitions: it was cut short");
}

static bool finish_declarations(struct vcd *self, struct nsi_error *error)
{
    struct capture_info *info = &self->source->info;
    if (info->tick_ns == 0) {
        return nsi_fail_at(self->lines, error,
                           "there is no $timescale; add one such as "
                           "$timescale 1 ns $end");
    }
    if (info->channel_count == 0) {
        return nsi_fail_at(self->lines, error,
                           "no wires are declared; dump CS#, SCK and the data "
                           "lines");
    }
    for (size_t index = 0; index < info->channel_count; index++) {
        self->by_first[(unsigned char)self->wires[index].code[0]] |= 1U << index;
        self->now.vague |= 1U << index;
    }
    info->format = "VCD";
    return true;
}

/* ---- Value changes ---- */

/* Also the levels of VHDL's std_logic. */
static bool is_level(char c)
{
    return c && strchr("01xXzZuUwWlLhH-", c);
}

/* A short value is extended to the left with 0, or with its x or z. */
static void assign(struct vcd *self, const char *value, size_t length, const char *code)
{
    for (uint32_t set = self->by_first[(unsigned char)*code]; set; set &= set - 1) {
        const struct wire *wire = &self->wires[__builtin_ctz(set)];
        if (strcmp(wire->code, code) != 0) {
            continue;
        }
        int c = wire->bit < length ? value[length - 1 - wire->bit] : *value == '1' ? '0' : *value;
        c |= 0x20;
        uint32_t bit = set & -set;
        bool high = c == '1' || c == 'h';
        bool low = c == '0' || c == 'l';
        self->now.level = (self->now.level & ~bit) | (high || c == 'z' ? bit : 0);
        self->now.vague = (self->now.vague & ~bit) | (high || low ? 0 : bit);
    }
}

static bool take_vector(struct vcd *self, const char *word, struct nsi_error *error)
{
    char value[MAX_WIDTH];
    size_t length = strlen(word + 1);
    bool bits = (*word | 0x20) == 'b' && length > 0 && length <= sizeof value;
    for (size_t at = 0; bits && at < length; at++) {
        value[at] = word[1 + at];
        if (!is_level(value[at])) {
            return nsi_fail_at(self->lines, error, "'%s' is no binary value: the file is damaged",
                               nsi_excerpt(word).text);
        }
    }
    const char *code = next_word(self, error);
    if (!code) {
        return !self->failed &&
               nsi_fail_at(self->lines, error, "the file ends inside a value: it was cut short");
    }
    if (bits) {
        assign(self, value, length, code);
    }
    return true;
}

static bool parse_time(struct vcd *self, const char *word, uint64_t *time, struct nsi_error *error)
{
    const char *digit = word + 1;
    for (*time = 0; *digit >= '0' && *digit <= '9' && *time < UINT64_MAX / 40; digit++) {
        *time = *time * 10 + (uint64_t)(*digit - '0');
    }
    if (*digit || digit == word + 1) {
        return nsi_fail_at(self->lines, error,
                           "'%s' is no time stamp, or too large: the file is "
                           "damaged",
                           nsi_excerpt(word).text);
    }
    return *time >= self->now.time ||
           nsi_fail_at(self->lines, error,
                       "time goes back from #%llu to %s: the file is damaged "
                       "or cut short",
                       (unsigned long long)self->now.time, nsi_excerpt(word).text);
}

static bool take_word(struct vcd *self, const char *word, struct nsi_error *error)
{
    char text[TEXT_SIZE];
    if ((*word == '0' || *word == '1' || is_level(*word)) && may_be_declared(self, word + 1)) {
        assign(self, word, 1, word + 1);
        return true;
    }
    if (strchr("bBrRsS", *word)) {
        return take_vector(self, word, error);
    }
    if (*word == '$') {
        return strncasecmp(word, "$dump", 5) == 0 || strcasecmp(word, "$end") == 0 ||
               read_section(self, text, error);
    }
    return nsi_fail_at(self->lines, error,
                       "'%s' is no value change: the file is damaged or cut "
                       "short",
                       nsi_excerpt(word).text);
}

static ptrdiff_t read_changes(struct capture_reader *reader, struct capture_change *changes,
                              struct nsi_error *error)
{
    struct vcd *self = (struct vcd *)reader;
    ptrdiff_t count = 0;
    while (!self->ended && count < CAPTURE_BATCH) {
        const char *word = next_word(self, error);
        uint64_t time;
        if (!word) {
            self->ended = true;
            changes[count++] = self->now;
        } else if (*word != '#') {
            self->failed = !take_word(self, word, error);
        } else if (parse_time(self, word, &time, error)) {
            bool changed =
                self->now.level != self->given.level || self->now.vague != self->given.vague;
            if (self->timed && time > self->now.time && changed) {
                changes[count++] = self->given = self->now;
            }
            self->now.time = time;
            self->timed = true;
        } else {
            self->failed = true;
        }
        if (self->failed) {
            return -1;
        }
    }
    return count;
}

static void close_vcd(struct capture_reader *reader)
{
    nsi_close_lines(((struct vcd *)reader)->lines);
    free(reader);
}

struct capture_reader *capture_open_vcd(struct capture_source *source, struct nsi_error *error)
{
    struct vcd *self = calloc(1, sizeof *self);
    if (!self) {
        nsi_fail_memory(error);
        return NULL;
    }
    self->reader = (struct capture_reader){read_changes, close_vcd};
    self->source = source;
    self->lines = nsi_open_lines(source->path, CAPTURE_LINE_LIMIT, error);
    if (!self->lines || !read_declarations(self, error) || !finish_declarations(self, error)) {
        close_vcd(&self->reader);
        return NULL;
    }
    self->given.vague = self->now.vague;
    return &self->reader;
}
