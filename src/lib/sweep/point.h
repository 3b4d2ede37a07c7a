/* The places where a cut can fall, their IDs, and their names for people. */
#ifndef NSI_SWEEP_POINT_H
#define NSI_SWEEP_POINT_H

#include "chip/operation.h"

enum nsi_point_phase {
    NSI_AT_BEFORE,
    NSI_AT_BEGUN,
    NSI_AT_ONE,
    NSI_AT_EARLY,
    NSI_AT_HALF,
    NSI_AT_ZEROING,
    NSI_AT_ZEROED,
    NSI_AT_RAISING,
    NSI_AT_LATE,
    NSI_AT_MOST,
    NSI_AT_WEAK,
    NSI_AT_RANDOM,
    NSI_AT_AFTER,
    NSI_AT_FRAME, /* this and the next are resets of the host */
    NSI_AT_RETURN,
    NSI_POINT_PHASES,
};

enum {
    NSI_MAX_RANDOM_CUTS = 100000,
    NSI_MAX_DEPTH = 2, /* a cut of the workload, and one of the recovery from it */
    NSI_ID_SIZE = 96,
};

struct nsi_phase_info {
    const char *id;
    const char *name;
    uint8_t kinds; /* bit n: it falls inside operations of enum nsi_operation_kind n */
    uint8_t shape; /* enum nsi_tear_shape */
    uint8_t progress;
};

extern const struct nsi_phase_info nsi_phases[NSI_POINT_PHASES];

/* What a host finds when it restarts; the first that applies. */
enum nsi_leftover {
    NSI_LEFT_ASLEEP,
    NSI_LEFT_ERROR,
    NSI_LEFT_BUSY,
    NSI_LEFT_SUSPENDED,
    NSI_LEFT_CONTINUOUS,
    NSI_LEFT_QPI,
    NSI_LEFT_4_BYTE,
    NSI_LEFT_WEL,
    NSI_LEFT_IDLE,
};

struct nsi_point {
    /* These five are its ID. */
    uint32_t operation; /* from 1; for a frame, the operations that have started */
    uint32_t index;     /* of a random cut, or of the frame since that start, polls aside */
    uint32_t poll;      /* the changes that polls have seen since that frame */
    uint32_t fingerprint;
    uint8_t phase; /* enum nsi_point_phase */

    uint8_t kind;     /* enum nsi_operation_kind */
    uint8_t leftover; /* enum nsi_leftover */
    uint8_t opcode;
    bool has_opcode;
    bool has_address;
    uint32_t address;
    uint32_t length;
    uint64_t mark;
    uint64_t time_ns;
};

/* A cut of the workload, and then perhaps of the check that follows it. */
struct nsi_path {
    unsigned depth;
    struct nsi_point points[NSI_MAX_DEPTH];
};

static inline bool nsi_resets_host(const struct nsi_point *point)
{
    return point->phase >= NSI_AT_FRAME;
}

/* The part of a run's fingerprint that an ID shows. */
static inline uint32_t nsi_short_fingerprint(uint64_t fingerprint)
{
    return (uint32_t)(fingerprint >> 32);
}

bool nsi_same_place(const struct nsi_point *one, const struct nsi_point *other);
enum nsi_leftover nsi_leftover_of(const struct nsi_state *state);

/* "12.half-9f3c2a17", or two of those joined by "+". */
void nsi_format_id(const struct nsi_path *path, char id[NSI_ID_SIZE]);
/* Fills in only what the ID holds. */
bool nsi_parse_id(const char *id, struct nsi_path *path);

struct nsi_cut_words {
    char id[NSI_ID_SIZE];
    char during[192];
    char phase[96];
};

void nsi_describe_cut(const norsim_chip *chip, const struct nsi_path *path,
                      struct nsi_cut_words *words);

#endif
