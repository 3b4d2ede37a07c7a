#include "tool/check/follower/survey.h"

#include "tool/check/follower/wire.h"
#include "util/print.h"

enum {
    ENOUGH_FRAMES = 4000,
    SPANSION = 0x01,
};

struct surveyor {
    struct survey *survey;
    const struct capture_wiring *wiring;
    uint64_t frames;
    uint64_t broken;
    uint64_t votes[2]; /* for three address bytes, and for four */
    bool mode_changed;
};

/* JEP106 gives each maker's code odd parity. */
static void take_jedec_id(struct survey *survey, uint8_t maker, uint8_t type, uint8_t capacity)
{
    bool valid = __builtin_parity(maker) && !(maker == type && type == capacity);
    survey->id_unanswered |= !valid;
    uint32_t id = (uint32_t)maker << 16 | (uint32_t)type << 8 | capacity;
    if (valid && !survey->jedec_id) {
        survey->jedec_id = id;
    } else if (!valid && !survey->invalid_id && id != 0xFFFFFF) {
        survey->invalid_id = id;
    }
}

static void look_for_id(struct survey *survey, const struct capture_frame *frame, uint8_t opcode)
{
    const struct capture_clock *at = frame->clocks;
    if (opcode == 0x9F && frame->count >= 32 && frame->count % 8 == 0) {
        take_jedec_id(survey, wire_byte(at + 8, 1), wire_byte(at + 16, 1), wire_byte(at + 24, 1));
    } else if (opcode == 0xAF && frame->count >= 14) {
        take_jedec_id(survey, wire_quad_byte(at + 8), wire_quad_byte(at + 10),
                      wire_quad_byte(at + 12));
    } else if (opcode == 0x90 && frame->count >= 48 && wire_byte(at + 24, 0) == 0) {
        survey->legacy_id = (uint16_t)(wire_byte(at + 32, 1) << 8 | wire_byte(at + 40, 1));
    } else if (opcode == 0xAB && frame->count >= 40) {
        survey->signature = wire_byte(at + 32, 1);
    }
}

/* The address length that alone makes sense of the frame, or 0. */
static unsigned vote(const struct capture_frame *frame, uint8_t opcode)
{
    const struct capture_clock *at = frame->clocks;
    if (opcode == 0x20 || opcode == 0x52 || opcode == 0xD8) {
        return frame->count == 32 ? 3 : frame->count == 40 ? 4 : 0;
    }
    if ((opcode != 0x02 && opcode != 0x03) || frame->count < 40) {
        return 0;
    }
    if (frame->count == 40 || wire_byte(at + 8, 0) > 0x0F) {
        return 3;
    }
    if (opcode == 0x02) {
        /* A whole page, from its start. */
        uint32_t bytes = frame->count / 8 - 1 - NSI_PAGE;
        return (bytes == 3 || bytes == 4) && wire_byte(at + 8 * bytes, 0) == 0 ? bytes : 0;
    }
    if (wire_byte(at + 32, 1) != wire_byte(at + 24, 1)) {
        return 3;
    }
    uint8_t fourth = wire_byte(at + 32, 0);
    bool filler = frame->count >= 56 && wire_byte(at + 40, 0) == wire_byte(at + 48, 0);
    return filler && fourth != wire_byte(at + 40, 0) ? 4 : 0;
}

static bool is_among(uint8_t opcode, const char *opcodes)
{
    return opcode && strchr(opcodes, (char)opcode);
}

static void take_frame(struct surveyor *self, const struct capture_frame *frame)
{
    struct survey *survey = self->survey;
    const struct capture_clock *at = frame->clocks;
    self->frames++;
    if (frame->count % 2 && wire_has_gap(frame, self->wiring->sample)) {
        self->broken++;
    }
    if (frame->count >= 2 && (frame->count < 8 || (wire_early_changes(frame) & 0xC))) {
        self->mode_changed |= is_among(wire_quad_byte(at), "\x01\x71\x99\xB7\xE9");
    }
    if (frame->count < 8) {
        return;
    }
    uint8_t opcode = wire_byte(at, 0);
    if (wire_early_changes(frame) & 0xC) {
        survey->quad = true;
        if (is_among(wire_quad_byte(at), "\x9F\xAF") && frame->count <= 16) {
            take_jedec_id(survey, wire_quad_byte(at + 2), wire_quad_byte(at + 4),
                          wire_quad_byte(at + 6));
        }
        return;
    }
    look_for_id(survey, frame, opcode);
    if (frame->count >= 16) {
        uint8_t last = wire_byte(at + frame->count - 8, 1);
        survey->answers |= last != wire_byte(at, 1) && is_among(opcode, "\x03\x05\x0B\x90\xAB");
    }
    survey->quad |= is_among(opcode, "\x32\x34\x38\x6B\x6C\xEB\xEC\xED\xEE");
    survey->four_byte_opcodes |=
        frame->count % 8 == 0 &&
        (frame->count == 8 ? opcode == 0xB7
                           : frame->count >= 40 && is_among(opcode, "\x0C\x12\x13\x21\xDC"));
    survey->four_byte_opcodes |= frame->count >= 40 && is_among(opcode, "\x34\x3C\x6C\xBC");
    survey->four_byte_opcodes |= frame->count >= 20 && opcode == 0xEC;
    self->mode_changed |=
        is_among(opcode, "\x71\x99\xB7\xE9") || (opcode == 0x01 && frame->count > 24);
    unsigned bytes =
        self->mode_changed || (wire_early_changes(frame) & 2) ? 0 : vote(frame, opcode);
    if (bytes) {
        self->votes[bytes - 3]++;
    }
}

static bool conclude(const struct surveyor *self, struct capture *capture, struct nsi_error *error)
{
    struct survey *survey = self->survey;
    const uint64_t *votes = self->votes;
    survey->address_bytes = votes[1] > votes[0] ? 4 : votes[0] ? 3 : 0;
    survey->loses_clocks = self->broken > 0 && !capture_info(capture)->decoded;
    if (!survey->loses_clocks || self->broken < 2 || 4 * self->broken <= self->frames) {
        return true;
    }
    double hz = 1e9 / (self->wiring->sample * capture_info(capture)->tick_ns);
    return nsi_fail(error,
                    "%s: sampled too slowly: at %s SCK has two samples a period or fewer, and "
                    "many frames have lost clocks; sample at four times SCK or more, or slow "
                    "SCK down",
                    capture_path(capture), nsi_format_frequency((uint64_t)hz).text);
}

bool survey_recording(struct capture *capture, const struct capture_wiring *wiring, bool find_id,
                      struct survey *survey, struct nsi_error *error)
{
    struct capture_frames *frames = capture_frames_new(capture, wiring, !find_id);
    if (!frames) {
        return nsi_fail_memory(error);
    }
    *survey = (struct survey){0};
    struct surveyor self = {.survey = survey, .wiring = wiring};
    const struct capture_frame *frame;
    int status;
    while ((status = capture_next_frame(frames, &frame, error)) > 0) {
        if (frame->first && frame->count) {
            take_frame(&self, frame);
        }
        if ((!find_id || survey->jedec_id) &&
            (self.frames >= ENOUGH_FRAMES || capture_past_head(capture))) {
            break;
        }
    }
    capture_frames_free(frames);
    return status >= 0 && conclude(&self, capture, error);
}

static bool has_recorded_id(const norsim_part *part, const struct survey *survey)
{
    const uint8_t *id = part->jedec_id;
    if (survey->jedec_id) {
        return survey->jedec_id == ((uint32_t)id[0] << 16 | (uint32_t)id[1] << 8 | id[2]);
    }
    if (id[0]) {
        return nsi_command_for(part, NSI_DOES_READ_BOTH_IDS) &&
               survey->legacy_id == (id[0] << 8 | part->device_id);
    }
    /* Other makers share the signature, so it counts only for a chip that has no other ID. */
    return survey->id_unanswered && survey->signature == part->device_id;
}

/* Many makers end the ID with the size as a power of two; others use codes of their own. */
static uint32_t size_from_id(uint32_t id)
{
    unsigned maker = id >> 16;
    unsigned type = id >> 8 & 0xFF;
    unsigned capacity = id & 0xFF;
    bool regular = is_among((uint8_t)maker, "\x0B\x1C\x20\x5E\x68\x85\x9D\xA1\xC2\xC8\xEF") ||
                   (maker == SPANSION && type != 0x02);
    if (regular && capacity >= 0x10 && capacity <= 0x1C) {
        return 1U << capacity;
    }
    return regular && capacity >= 0x20 && capacity <= 0x22 ? 1U << (capacity - 6) : 0;
}

const norsim_part *survey_part(const struct survey *survey, struct nsi_generic *generic,
                               bool *sized)
{
    *sized = true;
    const norsim_part *part;
    for (size_t index = 0; (part = norsim_part_at(index)); index++) {
        if (has_recorded_id(part, survey)) {
            return part;
        }
    }
    struct nsi_generic_spec spec = {.jedec_id = survey->jedec_id,
                                    .size = size_from_id(survey->jedec_id)};
    if (!spec.size) {
        *sized = false;
        bool wide = survey->four_byte_opcodes || survey->address_bytes == 4;
        spec.size = wide ? NSI_GENERIC_MAX_SIZE : 1U << 24;
    }
    return nsi_build_generic(generic, &spec);
}
