#include "tool/check/readers/sketch.h"

struct outline {
    uint8_t shape;
    uint8_t min_clocks;
    uint8_t max_clocks; /* 0: any number */
};

#define ALONE                                                                                      \
    {                                                                                              \
        SKETCH_WRITE, 8, 8                                                                         \
    }
#define ERASE                                                                                      \
    {                                                                                              \
        SKETCH_WRITE, 32, 40                                                                       \
    }
#define PROGRAM                                                                                    \
    {                                                                                              \
        SKETCH_WRITE, 40, 0                                                                        \
    }
#define SETTING                                                                                    \
    {                                                                                              \
        SKETCH_WRITE, 16, 48                                                                       \
    }
#define REGISTER                                                                                   \
    {                                                                                              \
        SKETCH_READ, 16, 0                                                                         \
    }
#define READ                                                                                       \
    {                                                                                              \
        SKETCH_READ, 40, 0                                                                         \
    }
#define DUAL_IO                                                                                    \
    {                                                                                              \
        SKETCH_READ | SKETCH_MODAL, 24, 0                                                          \
    }
#define QUAD_DATA                                                                                  \
    {                                                                                              \
        SKETCH_QUAD, 34, 0                                                                         \
    }
#define QUAD_IO                                                                                    \
    {                                                                                              \
        SKETCH_QUAD | SKETCH_MODAL, 14, 0                                                          \
    }

/* The commands that most makers share. */
static const struct outline outlines[256] = {
    [0x04] = ALONE,
    [0x06] = ALONE,
    [0x30] = ALONE,
    [0x50] = ALONE,
    [0x60] = ALONE,
    [0x66] = ALONE,
    [0x75] = ALONE,
    [0x7A] = ALONE,
    [0x99] = ALONE,
    [0xB7] = ALONE,
    [0xB9] = ALONE,
    [0xC7] = ALONE,
    [0xE9] = ALONE,
    [0x20] = ERASE,
    [0x21] = ERASE,
    [0x44] = ERASE,
    [0x52] = ERASE,
    [0x53] = ERASE,
    [0xD8] = ERASE,
    [0xDC] = ERASE,
    [0x02] = PROGRAM,
    [0x12] = PROGRAM,
    [0x42] = PROGRAM,
    [0x01] = SETTING,
    [0x31] = SETTING,
    [0x71] = SETTING,
    [0x05] = REGISTER,
    [0x07] = REGISTER,
    [0x15] = REGISTER,
    [0x33] = REGISTER,
    [0x35] = REGISTER,
    [0x9F] = REGISTER,
    [0x03] = READ,
    [0x0B] = READ,
    [0x0C] = READ,
    [0x13] = READ,
    [0x3B] = READ,
    [0x3C] = READ,
    [0x48] = READ,
    [0x4B] = READ,
    [0x5A] = READ,
    [0x65] = READ,
    [0x90] = READ,
    [0xBB] = DUAL_IO,
    [0xBC] = DUAL_IO,
    [0x32] = QUAD_DATA,
    [0x34] = QUAD_DATA,
    [0x6B] = QUAD_DATA,
    [0x6C] = QUAD_DATA,
    [0xEB] = QUAD_IO,
    [0xEC] = QUAD_IO,
    [0xED] = QUAD_IO,
    [0xEE] = QUAD_IO,
    [0xAB] = {SKETCH_READ, 8, 0},
    [0x38] = {SKETCH_WRITE | SKETCH_MODAL, 8, 8},
};

unsigned sketch_opcode(const struct sketch_frame *frame, int channel)
{
    unsigned opcode = 0;
    for (int clock = 0; clock < 8; clock++) {
        opcode = opcode << 1 | (frame->first[clock] >> channel & 1);
    }
    return opcode;
}

unsigned sketch_shape(const struct sketch_frame *frame, int channel)
{
    if (frame->clocks < 8) {
        return SKETCH_STRANGE;
    }
    const struct outline *outline = &outlines[sketch_opcode(frame, channel)];
    bool fits = frame->clocks >= outline->min_clocks &&
                (!outline->max_clocks || frame->clocks <= outline->max_clocks);
    return fits ? outline->shape : SKETCH_STRANGE;
}

static void take_clock(struct sketch *sketch, uint32_t level)
{
    struct sketch_frame *frame = &sketch->frame;
    if (!frame->clocks) {
        frame->start = sketch->last.time;
        frame->digest = 0;
    }
    frame->digest = frame->digest * 31 + ((level & sketch->digested) != 0);
    if (frame->clocks < 8) {
        frame->first[frame->clocks] = level;
        frame->early |= level ^ frame->first[0];
    } else {
        frame->late |= level ^ sketch->sampled;
    }
    sketch->sampled = level;
    frame->clocks++;
}

const struct sketch_frame *sketch_next(struct sketch *sketch, const struct capture_change **changes,
                                       const struct capture_change *end)
{
    struct sketch_frame *frame = &sketch->frame;
    while (*changes < end) {
        struct capture_change now = *(*changes)++;
        now.level = (now.level | (now.vague & sketch->cs)) & ~(now.vague & sketch->sck);
        struct capture_change last = sketch->last;
        if (!sketch->started) {
            sketch->started = true;
            last.level = now.level | sketch->cs;
        }
        sketch->last = now;
        if (last.level & sketch->cs) {
            frame->clocks = frame->early = frame->late = 0;
            frame->briefest = UINT64_MAX;
        } else if (now.time - last.time < frame->briefest) {
            frame->briefest = now.time - last.time;
        }
        if (!(now.level & sketch->cs)) {
            if (now.level & ~last.level & sketch->sck) {
                take_clock(sketch, now.level);
            }
        } else if (frame->clocks) {
            return frame;
        }
    }
    return NULL;
}
