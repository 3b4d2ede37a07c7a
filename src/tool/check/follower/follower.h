/* What the files of the follower share.
 *
 * A frame is first decoded, which changes nothing. If it then shows that a guess about the chip was
 * wrong, the guess is mended and the frame decoded again. Only then are the answers judged and the
 * command run. Where a bit is unknown, the model holds the value that the chip is shipped with.
 */
#ifndef NSI_FOLLOW_FOLLOWER_H
#define NSI_FOLLOW_FOLLOWER_H

#include "chip/bus/decoder.h"
#include "chip/findings.h"
#include "tool/check/follower/follow.h"

enum {
    OPCODE_WRITE_STATUS = 0x01,
    OPCODE_WRITE_DISABLE = 0x04,
    OPCODE_STATUS = 0x05,
    OPCODE_WRITE_ENABLE = 0x06,
    OPCODE_STATUS_2 = 0x07,
    OPCODE_SUSPEND = 0x75,
    OPCODE_RESUME = 0x7A,
    OPCODE_RESET = 0x99,
    OPCODE_WAKE = 0xAB,
};

/* The bits of the model that the recording has shown. */
struct knowledge {
    uint8_t reg[NSI_VOLATILE_SLOTS];
    uint8_t nv[NSI_SLOTS];
    bool awake;
    bool armed;    /* whether 50h or 66h came last */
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

/* The programs and erases that one value of SR1 has likely kept out. */
struct suspects {
    struct nsi_phrase first; /* of the open ones */
    uint64_t frame;
    uint64_t time_ns;
    uint32_t open;  /* those that nothing has settled */
    uint32_t start; /* the span of all their targets */
    uint32_t end;
    uint8_t sr1;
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
    struct nsi_family unprotected;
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
    bool enable_lost;   /* the last 06h has been reported as not taken */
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

static inline bool follow_knows(const struct follower *self, enum nsi_slot slot, unsigned bits)
{
    return (self->known.reg[slot] & bits) == bits;
}

static inline void follow_set_bits(struct follower *self, enum nsi_slot slot, unsigned bits,
                                   unsigned value)
{
    self->state->reg[slot] = (uint8_t)((self->state->reg[slot] & ~bits) | (value & bits));
}

/* NULL unless the frame has a known opcode. */
static inline const struct nsi_command *follow_command(const struct follower *self)
{
    return self->state->frame.known ? nsi_frame_command(self->chip) : NULL;
}

static inline bool follow_is_read(const struct nsi_command *command)
{
    return command && (command->read || command->kind == NSI_CMD_READ);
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
    bool error;       /* P_ERR or E_ERR was read */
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
/* Takes SUS, ES or PS. */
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
/* Runs the frame's command, and notes what that makes known. */
void follow_end_command(struct follower *self);
void follow_learn_write(struct follower *self, const struct nsi_operation *operation);
void follow_learn_reset(struct follower *self);
/* Whether the recording proves a finding of the model. */
bool follow_proves(struct follower *self, enum nsi_rule rule);

#endif
