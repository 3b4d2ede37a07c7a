#include "tool/check/readers/frames.h"

#include <stdlib.h>

/* The pins, packed. The low byte is as in struct capture_clock. */
enum {
    SCK = 1 << 8,
    CS = 1 << 9,
    RESET = 1 << 10,
};

enum {
    QUEUE = 512,
    LOOKAHEAD = 64, /* frames, where their clocks fit */
    STORE = 4 * CAPTURE_PIECE,
    MARGIN = 8, /* frames or clocks that one change can add */
};

/* What is known of a rise of CS# that may prove a glitch. */
enum doubt {
    SURE,
    RISEN,
    BACK, /* it fell again soon, and the next clock decides */
};

struct capture_frames {
    struct capture *capture;
    const struct capture_change *next;
    const struct capture_change *end;
    bool head_only;
    bool started;
    bool ended;
    bool failed;
    struct nsi_error error; /* waits until the frames before it have been taken */
    double tick_ns;
    uint64_t sample;
    uint64_t brief; /* the longest glitch */
    uint16_t packing[4][256];
    uint16_t absent;
    uint16_t pins;
    uint16_t told_reset;
    uint64_t now;

    bool open; /* queue[tail] is being filled */
    enum doubt doubt;
    uint64_t rose;
    uint64_t fell;
    uint64_t edge;   /* of SCK in this frame, or 0 */
    uint64_t period; /* of an earlier frame */
    bool holding;    /* a clock that came while CS# was briefly high */
    struct capture_clock held;
    uint64_t held_time;

    size_t head;
    size_t tail;
    size_t used; /* clocks */
    struct capture_frame queue[QUEUE];
    uint64_t times[STORE];
    struct capture_clock clocks[STORE];
};

struct capture_frames *capture_frames_new(struct capture *capture,
                                          const struct capture_wiring *wiring, bool head_only)
{
    static const uint16_t bits[CAPTURE_ROLES] = {CS, SCK, 1, 2, 4, 8, RESET};
    struct capture_frames *self = calloc(1, sizeof *self);
    if (!self) {
        return NULL;
    }
    const struct capture_info *info = capture_info(capture);
    double brief = 2.5 * wiring->sample;
    double unheard = 7 / info->tick_ns; /* below every part's shortest CS# high time */
    self->capture = capture;
    self->head_only = head_only;
    self->tick_ns = info->tick_ns;
    self->sample = (uint64_t)(wiring->sample + 0.999);
    self->brief = info->decoded ? 0 : (uint64_t)(brief > unheard ? brief : unheard);
    self->told_reset = RESET;
    for (unsigned role = 0; role < CAPTURE_ROLES; role++) {
        int channel = wiring->channel[role];
        if (channel < 0) {
            self->absent |= role == CAPTURE_RESET ? RESET : (uint16_t)(bits[role] * 0x11);
            continue;
        }
        for (int byte = 0; byte < 256; byte++) {
            self->packing[channel / 8][byte] |= byte >> channel % 8 & 1 ? bits[role] : 0;
        }
    }
    capture_rewind(capture);
    return self;
}

void capture_frames_free(struct capture_frames *frames)
{
    free(frames);
}

static inline unsigned pack_bits(const struct capture_frames *self, uint32_t bits)
{
    unsigned low = self->packing[0][bits & 0xFF];
    return bits < 0x100 ? low
                        : low | self->packing[1][bits >> 8 & 0xFF] |
                              self->packing[2][bits >> 16 & 0xFF] | self->packing[3][bits >> 24];
}

/* A vague control pin counts as idle. */
static inline unsigned pack(const struct capture_frames *self, const struct capture_change *change)
{
    unsigned pins = pack_bits(self, change->level) | self->absent;
    if (change->vague) {
        unsigned vague = pack_bits(self, change->vague);
        pins = (pins | (vague & 0xF) << 4 | (vague & (CS | RESET))) & ~(vague & SCK);
    }
    return pins;
}

static struct capture_frame *open_frame(struct capture_frames *self, uint64_t start)
{
    struct capture_frame *frame = &self->queue[self->tail];
    frame->clocks = self->clocks + self->used;
    frame->times = self->times + self->used;
    frame->start = frame->end = start;
    frame->narrowest = UINT64_MAX;
    frame->widest_high = frame->glitches = frame->count = 0;
    frame->event = CAPTURE_FRAME;
    frame->first = frame->last = true;
    frame->cut_start = frame->cut_end = false;
    self->open = true;
    self->edge = 0;
    return frame;
}

/* The shorter of the last two periods, since either may hold a pause. */
static uint64_t recent_period(const struct capture_frames *self)
{
    const struct capture_frame *frame = &self->queue[self->tail];
    if (frame->count < 2) {
        return self->period;
    }
    const uint64_t *last = frame->times + frame->count - 1;
    uint64_t period = last[0] - last[-1];
    return frame->count > 2 && last[-1] - last[-2] < period ? last[-1] - last[-2] : period;
}

static void close_frame(struct capture_frames *self, uint64_t end)
{
    self->period = recent_period(self);
    self->queue[self->tail++].end = end;
    self->open = self->holding = false;
    self->doubt = SURE;
}

static void add_clock(struct capture_frames *self, struct capture_clock clock, uint64_t time)
{
    struct capture_frame *frame = &self->queue[self->tail];
    if (frame->count == CAPTURE_PIECE) {
        frame->last = false;
        close_frame(self, time);
        frame = open_frame(self, time);
        frame->first = false;
    }
    self->clocks[self->used] = clock;
    self->times[self->used++] = time;
    frame->count++;
}

/* A host that means to deselect the chip also pauses the clock, or at least ends the byte. */
static bool is_glitch(const struct capture_frames *self, uint64_t next_clock)
{
    const struct capture_frame *frame = &self->queue[self->tail];
    uint64_t period = recent_period(self);
    uint64_t width = self->fell - self->rose;
    double width_ns = (double)width * self->tick_ns;
    bool steady = next_clock - frame->times[frame->count - 1] <= period + period / 4 + self->sample;
    return (steady && (frame->count % 8 || width_ns <= 50)) ||
           (width_ns <= 20 && 2 * width < period);
}

static void bridge(struct capture_frames *self)
{
    struct capture_frame *frame = &self->queue[self->tail];
    if (frame->glitches++ == 0) {
        frame->glitch_time = self->rose;
        frame->glitch_width = self->fell - self->rose;
    }
    self->doubt = SURE;
    if (self->holding) {
        self->holding = false;
        add_clock(self, self->held, self->held_time);
    }
}

static void decide(struct capture_frames *self, uint64_t next_clock)
{
    if (is_glitch(self, next_clock)) {
        bridge(self);
    } else {
        close_frame(self, self->rose);
        open_frame(self, self->fell);
    }
}

static void note_pulse(struct capture_frames *self, bool high)
{
    struct capture_frame *frame = &self->queue[self->tail];
    uint64_t width = self->now - self->edge;
    if (self->edge) {
        frame->narrowest = width < frame->narrowest ? width : frame->narrowest;
        frame->widest_high = high && width > frame->widest_high ? width : frame->widest_high;
    }
    self->edge = self->now;
}

static void sck_rises(struct capture_frames *self, unsigned pins)
{
    struct capture_clock clock = {(uint8_t)pins, (uint8_t)self->pins, (uint8_t)pins};
    if (self->doubt == RISEN) {
        self->holding = true;
        self->held = clock;
        self->held_time = self->now;
        return;
    }
    if (self->doubt == BACK) {
        decide(self, self->now);
    }
    note_pulse(self, false);
    add_clock(self, clock, self->now);
}

static void sck_falls(struct capture_frames *self)
{
    if (self->holding) {
        self->held.fall = (uint8_t)self->pins;
    } else if (self->queue[self->tail].count) {
        self->clocks[self->used - 1].fall = (uint8_t)self->pins;
    }
    if (self->doubt == SURE) {
        note_pulse(self, true);
    } else {
        self->edge = 0;
    }
}

static void cs_falls(struct capture_frames *self)
{
    if (!self->open) {
        open_frame(self, self->now);
        return;
    }
    self->fell = self->now;
    self->doubt = BACK;
    if (self->holding) {
        decide(self, self->held_time);
    }
}

static void cs_rises(struct capture_frames *self)
{
    if (self->doubt == BACK) {
        decide(self, self->now);
    }
    struct capture_frame *frame = &self->queue[self->tail];
    frame->end_lines = (uint8_t)self->pins;
    if (frame->count && (self->pins & SCK)) {
        self->clocks[self->used - 1].fall = (uint8_t)self->pins;
    }
    if (frame->count && self->brief) {
        self->doubt = RISEN;
        self->rose = self->now;
    } else {
        close_frame(self, self->now);
    }
}

/* A change within a frame is told after it. */
static void tell_reset(struct capture_frames *self, unsigned pins)
{
    if (self->doubt == RISEN) {
        close_frame(self, self->rose);
    }
    if (!self->open) {
        open_frame(self, self->now)->event = pins & RESET ? CAPTURE_RESET_HIGH : CAPTURE_RESET_LOW;
        close_frame(self, self->now);
        self->told_reset = pins & RESET;
    }
}

/* Edges that share a sample count in the order in which they make sense. */
static void take_any_change(struct capture_frames *self, unsigned pins)
{
    unsigned rising = pins & ~(unsigned)self->pins;
    unsigned falling = ~pins & self->pins;
    if (self->doubt == RISEN && self->now - self->rose > self->brief) {
        close_frame(self, self->rose);
    }
    if ((falling & SCK) && self->open) {
        sck_falls(self);
    }
    if (rising & CS) {
        cs_rises(self);
    }
    if ((pins & RESET) != self->told_reset) {
        tell_reset(self, pins);
    }
    if (falling & CS) {
        cs_falls(self);
    }
    if ((rising & SCK) && self->open) {
        sck_rises(self, pins);
    }
    self->pins = (uint16_t)pins;
}

/* The common case, with its state in registers: SCK and data, while CS# stays low. */
static void take_clocks(struct capture_frames *self)
{
    struct capture_frame *frame = &self->queue[self->tail];
    size_t room = CAPTURE_PIECE - frame->count;
    size_t space = STORE - MARGIN - self->used;
    const size_t limit = self->used + (room < space ? room : space);
    const struct capture_change *next = self->next;
    const struct capture_change *end = self->end;
    size_t used = self->used;
    unsigned last = self->pins;
    uint64_t edge = self->edge;
    uint64_t narrowest = frame->narrowest;
    uint64_t widest = frame->widest_high;

    for (; next < end && used < limit; next++) {
        unsigned pins = pack(self, next);
        unsigned changed = pins ^ last;
        if (changed & (CS | RESET)) {
            break;
        }
        if (changed & SCK) {
            uint64_t width = next->time - edge;
            edge = next->time;
            narrowest = width < narrowest ? width : narrowest;
            if (pins & SCK) {
                self->clocks[used] =
                    (struct capture_clock){(uint8_t)pins, (uint8_t)last, (uint8_t)pins};
                self->times[used++] = edge;
            } else {
                self->clocks[used - 1].fall = (uint8_t)last;
                widest = width > widest ? width : widest;
            }
        }
        last = pins;
    }
    frame->count += (uint32_t)(used - self->used);
    frame->narrowest = narrowest;
    frame->widest_high = widest;
    self->next = next;
    self->used = used;
    self->pins = (uint16_t)last;
    self->edge = edge;
}

static void finish(struct capture_frames *self)
{
    if (self->doubt != SURE) {
        close_frame(self, self->rose);
    } else if (self->open) {
        self->queue[self->tail].cut_end = true;
        self->queue[self->tail].end_lines = (uint8_t)self->pins;
        close_frame(self, self->now);
    }
    self->ended = true;
}

static void read_more(struct capture_frames *self)
{
    ptrdiff_t count = 0;
    if (!(self->head_only && capture_past_head(self->capture))) {
        count = capture_read(self->capture, &self->next, &self->error);
    }
    if (count <= 0) {
        self->failed = count < 0;
        finish(self);
        return;
    }
    self->end = self->next + count;
    if (!self->started) {
        self->started = true;
        self->pins = (uint16_t)pack(self, self->next);
        if (!(self->pins & CS)) {
            open_frame(self, self->next->time)->cut_start = true;
        }
    }
}

/* Moves the frames that have not been taken, and the open one, to the front. */
static void compact(struct capture_frames *self)
{
    size_t count = self->tail + self->open - self->head;
    size_t first = count ? (size_t)(self->queue[self->head].times - self->times) : self->used;
    self->used -= first;
    memmove(self->times, self->times + first, self->used * sizeof *self->times);
    memmove(self->clocks, self->clocks + first, self->used * sizeof *self->clocks);
    memmove(self->queue, self->queue + self->head, count * sizeof *self->queue);
    for (size_t index = 0; index < count; index++) {
        self->queue[index].times -= first;
        self->queue[index].clocks -= first;
    }
    self->tail -= self->head;
    self->head = 0;
}

static void fill(struct capture_frames *self)
{
    compact(self);
    while (!self->ended && self->tail + MARGIN < QUEUE && self->used + MARGIN < STORE) {
        if (self->next == self->end) {
            read_more(self);
            continue;
        }
        if (self->open && self->doubt == SURE && self->edge && self->queue[self->tail].count) {
            take_clocks(self);
        }
        if (self->next == self->end) {
            self->now = self->end[-1].time;
            continue;
        }
        self->now = self->next->time;
        take_any_change(self, pack(self, self->next++));
    }
}

static bool wants_filling(const struct capture_frames *self)
{
    size_t waiting = self->tail - self->head;
    return !self->ended && waiting <= LOOKAHEAD &&
           (waiting == 0 || self->times + self->used - self->queue[self->head].times < STORE / 2);
}

int capture_next_frame(struct capture_frames *frames, const struct capture_frame **frame,
                       struct nsi_error *error)
{
    if (wants_filling(frames)) {
        fill(frames);
    }
    if (frames->head < frames->tail) {
        *frame = &frames->queue[frames->head++];
        return 1;
    }
    if (frames->failed) {
        *error = frames->error;
        return -1;
    }
    return 0;
}

const struct capture_frame *capture_frame_ahead(const struct capture_frames *frames,
                                                size_t distance)
{
    size_t index = frames->head - 1 + distance;
    return distance <= LOOKAHEAD && index < frames->tail ? &frames->queue[index] : NULL;
}

uint64_t capture_frames_time(const struct capture_frames *frames)
{
    return frames->now;
}
