#include "chip/operation.h"

#include "chip/cells.h"
#include "chip/core/clock.h"
#include "chip/core/loading.h"
#include "chip/findings.h"

uint64_t nsi_rated_ns(const norsim_part *part, enum nsi_timer timer, uint32_t bytes,
                      enum norsim_timing timing)
{
#define RATED(timer)                                                                               \
    (timing == NORSIM_MAX ? part->times[timer].max_ns : part->times[timer].typical_ns)
    uint64_t whole_ns = RATED(timer);
    if (timer != NSI_T_PP || bytes == 0 || bytes >= NSI_PAGE || RATED(NSI_T_BP1) == 0) {
        return whole_ns;
    }
    uint64_t short_ns = RATED(NSI_T_BP1) + bytes * RATED(NSI_T_BP2);
    return short_ns < whole_ns ? short_ns : whole_ns;
#undef RATED
}

static uint64_t duration_ns(const norsim_chip *chip, const struct nsi_operation *operation)
{
    const struct nsi_state *state = chip->state;
    if (state->timing == NORSIM_INSTANT) {
        return 0;
    }
    uint64_t ns = nsi_rated_ns(chip->part, (enum nsi_timer)operation->timer, operation->length,
                               state->timing == NORSIM_MAX ? NORSIM_MAX : NORSIM_TYPICAL);
    if (NSI_UNLIKELY(state->busy_ppm)) {
        ns = ns / 1000000 * state->busy_ppm + ns % 1000000 * state->busy_ppm / 1000000;
    }
    return ns;
}

static void strike_faults(norsim_chip *chip, struct nsi_operation *operation)
{
    uint8_t *pending = &chip->state->faults.pending;
    unsigned failure = operation->kind == NSI_OP_PROGRAM ? NORSIM_FAIL_PROGRAM
                       : operation->kind == NSI_OP_ERASE ? NORSIM_FAIL_ERASE
                                                         : NORSIM_FAIL_REGISTER;
    bool hangs = *pending & 1U << NORSIM_HANG;
    unsigned fault = 1U << (hangs ? NORSIM_HANG : failure);
    if (*pending & fault) {
        *pending &= (uint8_t)~fault;
        operation->flags |= hangs ? NSI_OP_HANGS : NSI_OP_FAILS;
        nsi_remark(chip, NSI_RULE_INJECTED_FAULT, "will %s", hangs ? "never end" : "fail");
    }
}

void nsi_enter_busy(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    struct nsi_operation *operation = &state->running;
    bool endless = (operation->flags & NSI_OP_HANGS) || state->timing == NSI_TIMING_HELD;
    operation->since_ns = state->now.ns;
    state->reg[NSI_STATUS] |= NSI_WIP;
    state->condition |= NSI_BUSY | (operation->flags & NSI_OP_RESET_PROOF ? NSI_BUSY_REGISTER : 0);
    state->busy_until_ns = endless ? NSI_NEVER : state->now.ns + operation->left_ns;
    nsi_schedule(state);
}

void nsi_leave_busy(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    state->reg[NSI_STATUS] &= (uint8_t) ~(NSI_WIP | NSI_WEL);
    state->condition &= (uint16_t) ~(NSI_BUSY | NSI_BUSY_REGISTER);
    state->suspending = false;
    state->busy_until_ns = NSI_NEVER;
    nsi_schedule(state);
}

/* Its data and slots are in place. */
static void start(norsim_chip *chip, enum nsi_operation_kind kind, uint32_t address,
                  uint32_t length, enum nsi_timer timer, uint8_t flags)
{
    struct nsi_state *state = chip->state;
    struct nsi_operation *operation = &state->running;
    operation->number = ++state->operations;
    operation->kind = (uint8_t)kind;
    operation->address = address;
    operation->length = length;
    operation->timer = (uint8_t)timer;
    operation->flags = flags;
    operation->opcode = state->frame.opcode;
    operation->total_ns = operation->left_ns = duration_ns(chip, operation);
    if (NSI_UNLIKELY(state->faults.pending)) {
        strike_faults(chip, operation);
    }
    nsi_enter_busy(chip);
    NSI_NOTIFY(chip, operation, NSI_STARTED, operation, state->now.ns);
    if (state->busy_until_ns == state->now.ns) {
        nsi_finish_operation(chip);
    }
}

void nsi_start_program(norsim_chip *chip, uint32_t address)
{
    struct nsi_state *state = chip->state;
    uint32_t length = state->frame.count < NSI_PAGE ? (uint32_t)state->frame.count : NSI_PAGE;
    __builtin_memcpy(state->running.data, state->data, NSI_PAGE);
    state->running.slots = 0;
    state->traffic.programs++;
    state->traffic.bytes_programmed += length;
    start(chip, NSI_OP_PROGRAM, address, length, NSI_T_PP,
          address < chip->size ? NSI_OP_SUSPENDABLE : 0);
}

static void check_endurance(norsim_chip *chip, uint32_t wear, uint32_t rated, const char *what)
{
    if (rated && wear >= rated) {
        nsi_remark(chip, NSI_RULE_WORN_OUT, "is cycle %llu of %s rated for %u", wear + 1ULL, what,
                   (unsigned)rated);
    }
}

void nsi_start_erase(norsim_chip *chip, uint32_t address, uint32_t length, enum nsi_timer timer)
{
    bool in_array = address < chip->size;
    uint32_t worst = 0;
    for (uint32_t at = address; at < address + length; at += NSI_SECTOR) {
        uint32_t wear = chip->wear[at / NSI_SECTOR];
        worst = wear > worst ? wear : worst;
    }
    check_endurance(chip, worst,
                    in_array ? chip->family->sector_endurance : chip->family->register_endurance,
                    in_array ? "a sector" : "a security region");
    chip->state->running.slots = 0;
    chip->state->traffic.erases++;
    start(chip, NSI_OP_ERASE, address, length, timer,
          in_array && timer != NSI_T_CE ? NSI_OP_SUSPENDABLE : 0);
}

static bool changes_slots(const norsim_chip *chip, const uint8_t *nv, uint32_t slots)
{
    for (unsigned slot = 0; slot < NSI_SLOTS; slot++) {
        if ((slots >> slot & 1) &&
            nsi_stored_part(chip, nv, slot) != chip->state->persistent.nv[slot]) {
            return true;
        }
    }
    return false;
}

/* Whether the write sets volatile bits along the way. */
static bool changes_copies(const norsim_chip *chip, const uint8_t *nv, uint32_t slots)
{
    for (unsigned slot = 0; slot < NSI_VOLATILE_SLOTS; slot++) {
        unsigned along = slots >> slot & 1 ? nsi_bits_that(&chip->layout, slot, NSI_ALONG) : 0;
        if ((nv[slot] ^ chip->state->reg[slot]) & along) {
            return true;
        }
    }
    return false;
}

/* One-time bits take tPP, and lie in an array that is never erased. */
static bool wears_registers(const norsim_chip *chip, enum nsi_timer timer, bool changes)
{
    return timer == NSI_T_W && (changes || !(chip->family->traits & NSI_SAME_WRITE_IS_FREE));
}

void nsi_start_register_write(norsim_chip *chip, const uint8_t nv[NSI_SLOTS], uint32_t slots,
                              enum nsi_timer timer, uint8_t flags)
{
    struct nsi_state *state = chip->state;
    bool changes = changes_slots(chip, nv, slots);
    if (!changes && !changes_copies(chip, nv, slots)) {
        nsi_remark(chip, NSI_RULE_NO_CHANGE,
                   "changes no non-volatile bit; read first, and write only what differs");
    }
    if (wears_registers(chip, timer, changes)) {
        check_endurance(chip, state->persistent.register_wear, chip->family->register_endurance,
                        "registers");
    }
    __builtin_memcpy(state->running.data, nv, NSI_SLOTS);
    state->running.slots = slots;
    state->traffic.register_writes++;
    start(chip, NSI_OP_REGISTER, 0, 0, timer, flags);
}

void nsi_store_slots(norsim_chip *chip, const struct nsi_operation *operation, const uint8_t *nv)
{
    struct nsi_persistent *persistent = &chip->state->persistent;
    bool changes = changes_slots(chip, operation->data, operation->slots);
    if (wears_registers(chip, (enum nsi_timer)operation->timer, changes)) {
        persistent->register_wear += persistent->register_wear != UINT32_MAX;
    }
    for (unsigned slot = 0; slot < NSI_SLOTS; slot++) {
        if (operation->slots >> slot & 1) {
            persistent->nv[slot] = nsi_stored_part(chip, nv, slot);
        }
    }
    NSI_NOTIFY(chip, after_change, NSI_CHANGED_PERSISTENT, 0, 0);
}

static void apply_program(norsim_chip *chip, const struct nsi_operation *operation)
{
    uint32_t page = operation->address / NSI_PAGE * NSI_PAGE;
    bool unsound = chip->flags[page / NSI_SECTOR] & NSI_SECTOR_ERASE_CUT;
    nsi_program_cells(chip, page, operation->data);
    if (NSI_UNLIKELY(unsound)) {
        nsi_weaken_program(chip, operation);
    }
    nsi_cells_changed(chip, unsound ? NSI_CHANGED_WEAK : NSI_CHANGED_BYTES, page, NSI_PAGE);
}

void nsi_apply_operation(norsim_chip *chip, const struct nsi_operation *operation)
{
    if (NSI_UNLIKELY(operation->flags & NSI_OP_FAILS)) {
        struct nsi_tear part_way = {.shape = NSI_TEAR_ALL_BUT_ONE};
        if (operation->kind != NSI_OP_REGISTER) {
            nsi_tear_operation(chip, operation, part_way);
        }
    } else if (operation->kind == NSI_OP_PROGRAM) {
        apply_program(chip, operation);
    } else if (operation->kind == NSI_OP_ERASE) {
        nsi_erase_cells(chip, operation->address, operation->length);
    } else {
        nsi_store_slots(chip, operation, operation->data);
    }
}

void nsi_finish_operation(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    struct nsi_operation *operation = &state->running;
    if (operation->kind == NSI_OP_NONE) {
        return;
    }
    if (state->suspending) {
        nsi_complete_suspend(chip);
        return;
    }
    bool fails = operation->flags & NSI_OP_FAILS;
    nsi_apply_operation(chip, operation);
    nsi_leave_busy(chip);
    enum nsi_bit flag =
        operation->kind == NSI_OP_ERASE ? NSI_BIT_ERASE_FAILED : NSI_BIT_PROGRAM_FAILED;
    if (NSI_UNLIKELY(fails)) {
        nsi_flag_failure(chip, flag);
        state->reg[NSI_STATUS] |= state->condition & NSI_ERROR_HELD ? NSI_WEL : 0;
    } else if (operation->kind == NSI_OP_REGISTER) {
        nsi_load_written(chip, operation);
    } else if (nsi_has_trait(chip->part, NSI_SUCCESS_CLEARS_FAILURE) && nsi_bit(chip, flag)) {
        nsi_set_bit(chip, flag, 0);
    }
    NSI_NOTIFY(chip, operation, fails ? NSI_FAILED : NSI_FINISHED, operation, state->now.ns);
    operation->kind = NSI_OP_NONE;
}

void nsi_flag_failure(norsim_chip *chip, enum nsi_bit flag)
{
    struct nsi_state *state = chip->state;
    nsi_set_bit(chip, flag, 1);
    if (nsi_has_trait(chip->part, NSI_FAILURE_HOLDS_WIP)) {
        state->reg[NSI_STATUS] |= NSI_WIP;
        state->condition |= NSI_ERROR_HELD;
        state->vain_polls = 0;
    }
}

void nsi_clear_failure(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    nsi_set_bit(chip, NSI_BIT_PROGRAM_FAILED, 0);
    nsi_set_bit(chip, NSI_BIT_ERASE_FAILED, 0);
    if (state->condition & NSI_ERROR_HELD) {
        state->reg[NSI_STATUS] &= (uint8_t)~NSI_WIP;
        state->condition &= (uint16_t)~NSI_ERROR_HELD;
    }
}
