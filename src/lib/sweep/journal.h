/* The recording of a run: what it did to the cells, and the chip's state at each place where a cut
 * can fall. It holds effects, not bus traffic, so polls cost nothing to replay. */
#ifndef NSI_SWEEP_JOURNAL_H
#define NSI_SWEEP_JOURNAL_H

#include "chip/chip.h"
#include "lib/sweep/log.h"

enum nsi_journal_type {
    NSI_J_BYTES,  /* struct nsi_journal_bytes */
    NSI_J_SECTOR, /* struct nsi_sector_copy */
    NSI_J_MARK,   /* uint64_t */
    /* The rest are struct nsi_journal_event. */
    NSI_J_START, /* of an operation */
    NSI_J_END,   /* of one, after its changes: finished, failed or torn */
    NSI_J_PAUSE, /* a suspend or a resume */
    NSI_J_FRAME,
    NSI_J_POLL,   /* a register read that finds or leaves the chip changed */
    NSI_J_RETURN, /* the run is over; an operation may still be in flight */
    NSI_J_FINAL,  /* and that has had time to finish */
};

/* New values inside one sector. */
struct nsi_journal_bytes {
    uint32_t address;
    uint32_t length;
    uint8_t data[];
};

enum {
    NSI_STATE_WORDS = sizeof(struct nsi_state) / 8
};

union nsi_state_words {
    struct nsi_state state;
    uint64_t words[NSI_STATE_WORDS];
};

struct nsi_journal_event {
    uint64_t number; /* of the operation, by the chip's count */
    uint32_t address;
    uint8_t opcode;
    bool has_opcode;
    bool has_address;
    /* Bit n says that word n of the state differs from the last event's, and is in `words`. */
    uint64_t changed[(NSI_STATE_WORDS + 63) / 64];
    uint64_t words[];
};

/* In shared memory, so that a forked process can fill it in. */
struct nsi_journal {
    struct nsi_log *log;
    struct nsi_state first;
    union nsi_state_words last;
    uint64_t first_mark;
    uint64_t mark;
    uint64_t fingerprint; /* of all that the run did, but for its polls and times */
    uint64_t operations;
    uint64_t frames;
    bool with_frames;
    bool rewound; /* the run restored a snapshot */
};

struct nsi_recorder {
    struct nsi_observer observer;
    struct nsi_journal *journal;
};

struct nsi_journal *nsi_journal_new(bool with_frames);
void nsi_journal_free(struct nsi_journal *journal);

/* Empties the journal, and records the chip from now on. */
void nsi_record_start(struct nsi_recorder *recorder, struct nsi_journal *journal, norsim_chip *chip,
                      uint64_t mark);
void nsi_record_mark(struct nsi_journal *journal, uint64_t mark);
/* Lets a running operation finish, and detaches the recorder. */
void nsi_record_stop(struct nsi_recorder *recorder, norsim_chip *chip);

/* The running or suspended operation with this number, or NULL. */
struct nsi_operation *nsi_in_flight(struct nsi_state *state, uint64_t number);

/* Brings the state of the event before up to this one. */
void nsi_journal_decode(const struct nsi_journal_event *event, union nsi_state_words *state);

#endif
