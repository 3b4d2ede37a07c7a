#include "lib/sweep/journal.h"

#include "lib/os/shared_memory.h"
#include "lib/snapshot/sector.h"
#include "lib/sweep/hash.h"

#include <string.h>

_Static_assert(sizeof(struct nsi_state) % 8 == 0, "the state is compared in whole words");

struct nsi_journal *nsi_journal_new(bool with_frames)
{
    struct nsi_journal *journal = nsi_map_shared(sizeof *journal);
    if (!journal) {
        return NULL;
    }
    journal->with_frames = with_frames;
    journal->log = nsi_log_new();
    if (!journal->log) {
        nsi_journal_free(journal);
        return NULL;
    }
    return journal;
}

void nsi_journal_free(struct nsi_journal *journal)
{
    if (journal) {
        nsi_log_free(journal->log);
        nsi_unmap_shared(journal, sizeof *journal);
    }
}

static struct nsi_journal *journal_of(struct nsi_observer *self)
{
    return ((struct nsi_recorder *)self)->journal;
}

static void add_to_fingerprint(struct nsi_journal *journal, uint64_t word)
{
    journal->fingerprint = nsi_hash_word(journal->fingerprint, word);
}

struct nsi_operation *nsi_in_flight(struct nsi_state *state, uint64_t number)
{
    if (state->running.kind != NSI_OP_NONE && state->running.number == number) {
        return &state->running;
    }
    if (state->suspended.kind != NSI_OP_NONE && state->suspended.number == number) {
        return &state->suspended;
    }
    return NULL;
}

static void add_event(struct nsi_journal *journal, const norsim_chip *chip,
                      enum nsi_journal_type type, struct nsi_journal_event head)
{
    union nsi_state_words now = {*chip->state};
    /* Observers hear of an operation's end while the state still holds it. */
    struct nsi_operation *ended = type == NSI_J_END ? nsi_in_flight(&now.state, head.number) : NULL;
    if (ended) {
        ended->kind = NSI_OP_NONE;
    }
    size_t count = 0;
    for (size_t i = 0; i < NSI_STATE_WORDS; i++) {
        uint64_t word = now.words[i];
        if (word != journal->last.words[i]) {
            head.changed[i / 64] |= (uint64_t)1 << i % 64;
            journal->last.words[i] = word;
            now.words[count++] = word;
        }
    }
    struct nsi_journal_event *event = nsi_log_append(journal->log, type, sizeof head + count * 8);
    if (event) {
        *event = head;
        memcpy(event->words, now.words, count * 8);
    }
}

void nsi_journal_decode(const struct nsi_journal_event *event, union nsi_state_words *state)
{
    const uint64_t *word = event->words;
    for (size_t i = 0; i < NSI_COUNT(event->changed); i++) {
        for (uint64_t bits = event->changed[i]; bits; bits &= bits - 1) {
            state->words[i * 64 + (size_t)__builtin_ctzll(bits)] = *word++;
        }
    }
}

static void add_bytes(struct nsi_journal *journal, const norsim_chip *chip, uint32_t address,
                      uint32_t length)
{
    struct nsi_journal_bytes *bytes =
        nsi_log_append(journal->log, NSI_J_BYTES, sizeof *bytes + length);
    if (bytes) {
        bytes->address = address;
        bytes->length = length;
        nsi_read_cells(chip, address, bytes->data, length);
    }
}

static void add_sector(struct nsi_journal *journal, const norsim_chip *chip, uint32_t sector)
{
    void *copy = nsi_log_append(journal->log, NSI_J_SECTOR, nsi_sector_copy_size(chip, sector));
    if (copy) {
        nsi_copy_sector(chip, sector, copy);
    }
}

static void record_change(struct nsi_observer *self, norsim_chip *chip, enum nsi_change change,
                          uint32_t address, uint32_t length)
{
    if (change == NSI_CHANGED_PERSISTENT || length == 0) {
        return;
    }
    uint32_t first = address / NSI_SECTOR;
    uint32_t last = (address + length - 1) / NSI_SECTOR;
    if (change == NSI_CHANGED_BYTES && first == last) {
        add_bytes(journal_of(self), chip, address, length);
        return;
    }
    for (uint32_t sector = first; sector <= last; sector++) {
        add_sector(journal_of(self), chip, sector);
    }
}

static void count_operation(struct nsi_journal *journal, const struct nsi_operation *operation)
{
    journal->operations++;
    journal->rewound |= operation->number != journal->first.operations + journal->operations;
    add_to_fingerprint(journal, journal->mark);
    add_to_fingerprint(journal, (uint64_t)operation->address << 32 | operation->length);
    add_to_fingerprint(journal, operation->opcode);
    size_t length = operation->kind == NSI_OP_PROGRAM    ? NSI_PAGE
                    : operation->kind == NSI_OP_REGISTER ? NSI_SLOTS
                                                         : 0;
    journal->fingerprint = nsi_hash_bytes(journal->fingerprint, operation->data, length);
}

static void record_operation(struct nsi_observer *self, norsim_chip *chip, enum nsi_stage stage,
                             const struct nsi_operation *operation, uint64_t time_ns)
{
    (void)time_ns;
    struct nsi_journal *journal = journal_of(self);
    if (stage == NSI_STARTED) {
        count_operation(journal, operation);
    }
    if (journal->with_frames) {
        return;
    }
    enum nsi_journal_type type = stage == NSI_STARTED                             ? NSI_J_START
                                 : stage == NSI_SUSPENDED || stage == NSI_RESUMED ? NSI_J_PAUSE
                                                                                  : NSI_J_END;
    add_event(journal, chip, type, (struct nsi_journal_event){.number = operation->number});
}

/* Whether a host that starts up would find the two alike. */
static bool same_to_host(const struct nsi_state *one, const struct nsi_state *other)
{
    return one->condition == other->condition && one->armed == other->armed &&
           one->continuous == other->continuous &&
           memcmp(one->reg, other->reg, sizeof one->reg) == 0;
}

static void record_frame(struct nsi_observer *self, norsim_chip *chip,
                         const struct nsi_frame_event *frame)
{
    struct nsi_journal *journal = journal_of(self);
    bool poll = frame->kind == NSI_CMD_STATUS || frame->kind == NSI_CMD_REGISTER;
    if (poll && same_to_host(chip->state, &journal->last.state)) {
        return;
    }
    struct nsi_journal_event event = {
        .address = frame->address_bytes ? frame->address : 0,
        .opcode = frame->has_opcode ? frame->opcode : 0,
        .has_opcode = frame->has_opcode,
        .has_address = frame->address_bytes != 0,
    };
    if (!poll) {
        journal->frames++;
        add_to_fingerprint(journal, (uint64_t)event.address << 8 | event.opcode);
        add_to_fingerprint(journal, frame->bytes);
    }
    add_event(journal, chip, poll ? NSI_J_POLL : NSI_J_FRAME, event);
}

void nsi_record_start(struct nsi_recorder *recorder, struct nsi_journal *journal, norsim_chip *chip,
                      uint64_t mark)
{
    nsi_log_clear(journal->log);
    *journal = (struct nsi_journal){
        .log = journal->log,
        .first = *chip->state,
        .last = {*chip->state},
        .first_mark = mark,
        .mark = mark,
        .with_frames = journal->with_frames,
    };
    *recorder = (struct nsi_recorder){
        .observer = {.after_change = record_change,
                     .operation = record_operation,
                     .frame = journal->with_frames ? record_frame : NULL},
        .journal = journal,
    };
    nsi_observe(chip, &recorder->observer);
}

void nsi_record_mark(struct nsi_journal *journal, uint64_t mark)
{
    uint64_t *record = nsi_log_append(journal->log, NSI_J_MARK, sizeof mark);
    if (record) {
        *record = mark;
    }
    journal->mark = mark;
}

void nsi_record_stop(struct nsi_recorder *recorder, norsim_chip *chip)
{
    struct nsi_journal *journal = recorder->journal;
    const struct nsi_journal_event none = {0};
    add_to_fingerprint(journal, journal->mark);
    journal->rewound |= chip->state->operations != journal->first.operations + journal->operations;
    add_event(journal, chip, NSI_J_RETURN, none);
    (void)norsim_wait_ready(chip);
    add_event(journal, chip, NSI_J_FINAL, none);
    nsi_unobserve(chip, &recorder->observer);
}
