/* What the files of the follower share.
 *
 * A frame is first decoded, which changes nothing. If it then shows that a guess about the chip was
 * wrong, the guess is mended and the frame decoded again. Only then are the answers judged and the
 * command run. Where a bit is unknown, the model holds the value that the chip is shipped with.
 */
#ifndef NSI_FOLLOW_FOLLOWER_H
#define NSI_FOLLOW_FOLLOWER_H

#include "chip/bus.h"
#include "chip/findings.h"
#include "chip/operation.h"
#include "tool/check/follower/follow.h"

enum {
    WRITE_STATE = NSI_WIP | NSI_WEL,
    STATUS_SETTINGS = 0xFF & ~WRITE_STATE,
};

/* The bits of the model that the recording has shown. */
struct knowledge {
    uint8_t reg[NSI_VOLATILE_SLOTS];
    uint8_t nv[NSI_SLOTS];
    bool awake;
    bool armed;    /* whether a volatile write or a reset has just been enabled */
    bool bus_mode; /* QPI and continuous read */
    bool locks;    /* the individual block locks */
};

/* The running operation, or one from before the recording, as the polls have seen it. */
struct watch {
    uint64_t ran_ns;    /* before its last resume */
    uint64_t since_ns;  /* of that, or the start */
    uint64_t seen_ns;   /* when it was last busy for sure */
    uint64_t asked_ns;  /* when a suspend came */
    bool polled;        /* a poll has shown it busy */
    bool tentative;     /* it may never have started */
    bool overdue;       /* busy-too-long has been raised */
    bool suspend_shown; /* it is sure not to have ended in place of a suspend */
};

/* While IO1 stays at one level where the chip should answer. */
struct silence {
    bool active;
    bool high;
    bool told;  /* no-answer has been raised */
    bool wrote; /* a write has been sent meanwhile */
};

/* The programs and erases that one value of the status has likely kept out. */
struct suspects {
    struct nsi_phrase first; /* of the open ones */
    uint64_t frame;
    uint64_t time_ns;
    uint32_t open;  /* those that nothing has settled */
    uint32_t start; /* the span of all their targets */
    uint32_t end;
    uint8_t status;
    bool programs;
};

/* The whole data bytes of the piece in hand. */
struct data {
    uint64_t index; /* of the first, in the frame */
    uint32_t from;  /* the clock of the piece at which they start */
    uint32_t count;
    unsigned bits; /* of the byte after them */
    unsigned shift;
    unsigned clash; /* lines that were undefined */
    bool varied;    /* the line did not stay at one level */
    uint8_t bytes[CAPTURE_PIECE];
};

/* Of the frame in hand. */
struct verdict {
    bool unreadable;
    bool guessed;  /* its start is missing, but it looks whole */
    bool shaky;    /* its bits may be wrong */
    bool lent_wel; /* WEL is 1 for this frame only, as is the next */
    bool lent_quad;
    bool doubted; /* a finding that rested on a guess was dropped */
    bool fitted;  /* its data agrees with what is known, which bears out the assumptions */
    bool told;    /* a register has been found to differ */
    bool cut_end;
    bool blind; /* its address or data is on lines that were not recorded */
    bool mute;
    bool silenced; /* it has raised no-answer */
    bool suspect;  /* it is a write that is likely protected */
};

struct follower {
    struct nsi_observer observer;
    norsim_chip *chip;
    struct nsi_state *state;
    struct capture_frames *frames;
    struct follow_options options;
    struct contents *contents;
    const struct nsi_layout *layout;
    const struct nsi_command *poll;
    double tick_ns;
    double sample; /* in ticks */
    uint64_t sample_ns;
    unsigned lines; /* the recorded ones of IO0 to IO3 */
    bool decoded;
    bool approximate;
    bool lanes_guessed; /* IO2 and IO3 may be swapped */
    bool loses_clocks;
    bool stopped;
    bool seeks_io1;     /* no channel was found for it, and no warning has said so */
    bool noted_io1;     /* a note has */
    bool has_spare;     /* some channel has no role */
    bool has_low_spare; /* and one of those stays low */
    bool enable_lost;   /* the last write enable has been reported as not taken */
    bool other_part;
    uint64_t idle_since_ns; /* when CS# last rose */
    uint8_t dummy[256]; /* another maker's dummy clocks plus 1, where they were found to differ */
    struct knowledge known;
    struct silence silence;
    struct suspects suspects;
    struct watch running;
    struct watch suspended;
    const struct capture_frame *piece;
    struct verdict verdict;
    struct follow_totals totals;
    struct follow_frame shown;
    struct capture_frame shown_wire;
    struct capture_clock shown_clocks[CAPTURE_PIECE];
    uint8_t shown_data[FOLLOW_SHOWN_BYTES];
    struct data data;
};

static inline uint64_t follow_ns(const struct follower *self, uint64_t ticks)
{
    return (uint64_t)(int64_t)((double)(int64_t)ticks * self->tick_ns + 0.5);
}

static inline bool follow_knows_status(const struct follower *self, unsigned bits)
{
    return (self->known.reg[NSI_STATUS] & bits) == bits;
}

static inline void follow_set_status(struct follower *self, unsigned bits, unsigned value)
{
    uint8_t *status = &self->state->reg[NSI_STATUS];
    *status = (uint8_t)((*status & ~bits) | (value & bits));
}

/* Of the value that nsi_slot() gives. */
static inline uint8_t *follow_known_of(struct follower *self, unsigned slot)
{
    return slot < NSI_VOLATILE_SLOTS ? &self->known.reg[slot] : &self->known.nv[slot];
}

/* True also for bits that the part lacks. */
static inline bool follow_knows(const struct follower *self, enum nsi_bit role)
{
    const struct nsi_role_place *place = &self->layout->roles[role];
    const uint8_t *known = place->slot < NSI_VOLATILE_SLOTS ? self->known.reg : self->known.nv;
    return (known[place->slot] & place->mask) == place->mask;
}

static inline void follow_set_known(struct follower *self, enum nsi_bit role, bool known)
{
    const struct nsi_role_place *place = &self->layout->roles[role];
    uint8_t *bits = follow_known_of(self, place->slot);
    *bits = (uint8_t)(known ? *bits | place->mask : *bits & ~place->mask);
}

static inline bool follow_knows_wrap(const struct follower *self)
{
    return follow_knows(self, NSI_BIT_WRAP_ENABLE) && follow_knows(self, NSI_BIT_WRAP_LENGTH);
}

static inline void follow_learn_wrap(struct follower *self)
{
    follow_set_known(self, NSI_BIT_WRAP_ENABLE, true);
    follow_set_known(self, NSI_BIT_WRAP_LENGTH, true);
}

/* Whether the status is known as far as it can say what is protected. Another maker's may use any
 * bit for that but the top one. */
static inline bool follow_knows_blocks(const struct follower *self)
{
    return self->approximate
               ? follow_knows_status(self, STATUS_SETTINGS & 0x7F)
               : follow_knows(self, NSI_BIT_BLOCKS) && follow_knows(self, NSI_BIT_BOTTOM) &&
                     follow_knows(self, NSI_BIT_SECTORS);
}

/* Whether a slot is a working copy with bits that hosts set as they like. */
static inline bool follow_is_setting(const struct follower *self, unsigned slot)
{
    const uint8_t *bits = self->layout->slots[slot].bits;
    return slot < NSI_VOLATILE_SLOTS &&
           ((bits[NSI_IN_COPY] | bits[NSI_IN_STORE]) & ~bits[NSI_ONLY_ON]);
}

/* The failure bits among those of a slot. */
static inline unsigned follow_failure_bits(const struct follower *self, unsigned slot)
{
    return nsi_role_mask(self->layout, NSI_BIT_PROGRAM_FAILED, slot) |
           nsi_role_mask(self->layout, NSI_BIT_ERASE_FAILED, slot);
}

/* Those in the first byte of a read that has no address or dummy clocks. */
static inline unsigned follow_failures_read(const struct follower *self,
                                            const struct nsi_command *command)
{
    bool plain = command->read && command->registers && !command->address && !command->dummy;
    return plain ? follow_failure_bits(self, nsi_slot_of_byte(self->layout, command, 0, 0)) : 0;
}

static inline struct nsi_phrase follow_opcode(const struct follower *self, enum nsi_role role)
{
    return nsi_opcode_text(self->chip->part, role);
}

static inline enum nsi_role follow_role(const struct follower *self)
{
    return nsi_frame_role(self->chip);
}

/* NULL unless the frame has a known opcode. */
static inline const struct nsi_command *follow_command(const struct follower *self)
{
    return self->state->frame.known ? nsi_frame_command(self->chip) : NULL;
}

static inline bool follow_is_read(const struct nsi_command *command)
{
    return command && nsi_is_read(command);
}

/* ---- decode.c ---- */

/* Clocks the piece in hand through the chip, and collects its data. */
void follow_decode(struct follower *self);
/* The same again for a frame's first piece, after a change to the chip. */
void follow_decode_again(struct follower *self);
/* Whether the frame so far is a known command that could end here. */
bool follow_fits(const struct follower *self);
/* Whether IO1 leaves its idle level in the byte after the opcode. */
bool follow_is_answered(const struct follower *self);
/* The lines that the frame's command uses, the chip's single-lane answer apart. */
unsigned follow_needed_lines(const struct follower *self);
/* The most that SCK is sure to have had in that piece. */
uint32_t follow_clock_hz(const struct follower *self, const struct capture_frame *piece);

/* ---- guesses.c ---- */

/* Returns false for a frame on several lanes that fits no mode. */
bool follow_find_bus_mode(struct follower *self);
/* Makes true what the command needs, where nothing is known to the contrary. */
void follow_grant_needs(struct follower *self);
/* Finds the latency or burst wrap under which a read gives what is known. */
void follow_fit_read(struct follower *self);
/* Whether the frame's data lies where it does only by an assumption. */
bool follow_is_presumed(struct follower *self);

/* ---- busy.c ---- */

/* What the next poll says. */
struct outlook {
    uint64_t time_ns;
    uint8_t status;
    bool found;
    bool wel_changed; /* by a frame before it */
    bool error;       /* a failure bit was read */
};

struct outlook follow_look_ahead(const struct follower *self);
/* No chip could do the operation in less. */
uint64_t follow_least_ns(const struct follower *self, enum nsi_timer timer, uint32_t length);
/* Ends what had ended by the time of this frame, as far as can be told. */
void follow_settle_busy(struct follower *self);
/* Before a reset, or the end of the recording. */
void follow_settle_for_reset(struct follower *self);
/* Takes a polled WIP bit. Returns whether an operation has just ended. */
bool follow_take_wip(struct follower *self, bool busy, uint64_t time_ns);
/* Takes a bit that shows a suspend. */
void follow_take_suspended(struct follower *self, bool suspended);
void follow_on_operation(struct follower *self, enum nsi_stage stage,
                         const struct nsi_operation *operation);

/* ---- silence.c ---- */

void follow_begin_silence(struct follower *self, bool high, bool told);
/* Ends the silence if IO1 moves in the data of the read in hand. */
void follow_listen(struct follower *self);
/* Ends it if the next poll is answered. */
void follow_listen_ahead(struct follower *self);
/* Makes unknown what the frame may have changed. */
void follow_end_silent_frame(struct follower *self);
/* For a read in a recording without IO1. */
void follow_miss_answer(struct follower *self);

/* ---- suspects.c ---- */

/* For a program or erase that no poll shows as ignored. `settled`: its protection is not in doubt.
 */
void follow_weigh_suspect(struct follower *self, const struct outlook *outlook, uint32_t address,
                          uint32_t length, bool settled);
bool follow_is_suspect(const struct follower *self, uint32_t cell);
/* A suspect cell has been read back. */
void follow_read_suspect(struct follower *self, uint8_t wanted, uint8_t got);
/* Warns of those that are still open, and forgets all. */
void follow_report_suspects(struct follower *self);

/* ---- registers.c ---- */

/* Names the bits and the pin that lock the registers. */
struct nsi_phrase follow_lock_text(const struct follower *self);
void follow_take_registers(struct follower *self);

/* ---- answers.c ---- */

struct agreement {
    uint32_t differing;
    uint32_t telling; /* agreeing bytes other than 00h and FFh */
};

/* Compares an array read with what is known, and changes nothing. */
struct agreement follow_compare(struct follower *self);
void follow_take_answer(struct follower *self);

/* ---- knowledge.c ---- */

/* A frame may have done anything. */
void follow_forget(struct follower *self);
void follow_forget_registers(struct follower *self);
/* After the frame's command has run. */
void follow_learn_from_frame(struct follower *self, bool heard);
void follow_forget_write_state(struct follower *self);
void follow_learn_write(struct follower *self, const struct nsi_operation *operation);
/* Before a slot becomes known: contents placed by a guess at the extended address are in doubt. */
void follow_doubt_places(struct follower *self, unsigned slot);
void follow_learn_reset(struct follower *self);

/* ---- commands.c ---- */

/* Runs the frame's command as the recording shows that the chip did. */
void follow_end_command(struct follower *self);

/* ---- proofs.c ---- */

/* Whether the recording proves a finding of the model. */
bool follow_proves(struct follower *self, enum nsi_rule rule);

#endif
