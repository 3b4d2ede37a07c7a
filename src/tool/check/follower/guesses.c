/* The state from before the recording, as far as a frame needs it or gives it away. */
#include "tool/check/follower/follower.h"
#include "tool/check/follower/wire.h"

static void try_bus_mode(struct follower *self, bool qpi, uint8_t continuous)
{
    nsi_set_bit(self->chip, NSI_BIT_QPI, qpi);
    self->state->continuous = continuous;
    follow_decode_again(self);
}

static bool is_continuous_read(struct follower *self, uint8_t opcode, unsigned width,
                               unsigned changes)
{
    const struct nsi_command *command = nsi_find_command(self->chip->part, opcode);
    const struct nsi_frame *frame = &self->state->frame;
    if (!command || !command->continues || nsi_width(command->address_lanes) != width) {
        return false;
    }
    /* On two lanes, an idle IO1 beside an unknown opcode could pass for mode bits. */
    bool likely = width == 4
                      ? self->lines == 0xF && (changes & 0xC)
                      : (self->lines & 2) && !(changes & 0xC) && !(self->piece->clocks[0].rise & 2);
    if (likely) {
        try_bus_mode(self, false, opcode);
    }
    return likely && follow_fits(self) && command->continues(frame->mode) &&
           frame->address < self->chip->size;
}

static bool is_qpi(struct follower *self, unsigned changes)
{
    bool idle_above = !(changes & 0xC) && (self->piece->clocks[0].rise & 8);
    if (!nsi_has_bit(self->chip, NSI_BIT_QPI) || self->lines != 0xF ||
        (self->piece->count >= 8 && idle_above)) {
        return false;
    }
    try_bus_mode(self, true, 0);
    return follow_fits(self) && !(self->state->frame.blocked & NSI_QPI) &&
           self->state->frame.opcode != NSI_ALL_ONES;
}

static bool find_continuous_read(struct follower *self, unsigned changes)
{
    for (unsigned width = 4; width >= 2; width /= 2) {
        for (unsigned opcode = 0; opcode <= UINT8_MAX; opcode++) {
            if (is_continuous_read(self, (uint8_t)opcode, width, changes)) {
                return true;
            }
        }
    }
    return false;
}

/* A continuous read leaves the mode unknown, since QPI may lie beneath it. */
bool follow_find_bus_mode(struct follower *self)
{
    struct nsi_state *state = self->state;
    const struct capture_frame *piece = self->piece;
    bool was_qpi = nsi_in_qpi(state);
    unsigned changes = wire_early_changes(piece);
    if (piece->count < 2 || self->decoded) {
        return true;
    }
    bool wide = (changes & 0xE) || !(piece->clocks[0].rise & 8);
    if (state->continuous && (wide || !state->frame.narrow)) {
        return true;
    }
    try_bus_mode(self, false, 0);
    bool plain = !(changes & 0xC) && follow_fits(self);
    if (plain && !wide) {
        self->known.bus_mode = state->frame.opcode != NSI_ALL_ONES;
        return true;
    }
    /* In QPI an opcode and its address can look like an address and mode bits, and the reverse;
     * only a short frame or a read with an opcode settles it. */
    bool qpi = is_qpi(self, changes);
    if (qpi && (piece->count < 13 || follow_command(self)->kind == NSI_CMD_READ)) {
        self->known.bus_mode = piece->count >= 8;
        return true;
    }
    if (find_continuous_read(self, changes)) {
        return true;
    }
    try_bus_mode(self, qpi || (was_qpi && wide && !plain), 0);
    /* The frame that ends a continuous read has nothing to tell it by. */
    self->verdict.guessed = (qpi && !was_qpi) || (plain && (changes & 2));
    self->known.bus_mode = qpi ? was_qpi : plain;
    return qpi || plain || !wide || piece->count < 8;
}

static void flip_address_mode(struct follower *self)
{
    nsi_set_bit(self->chip, NSI_BIT_WIDE_ADDRESS, !nsi_bit(self->chip, NSI_BIT_WIDE_ADDRESS));
}

/* A write that fits only the other address length shows the mode. */
static void find_address_mode(struct follower *self, const struct nsi_command *command)
{
    if (follow_is_read(command) || !self->piece->last || self->piece->cut_end) {
        return;
    }
    bool fits = follow_fits(self);
    flip_address_mode(self);
    follow_decode_again(self);
    bool other_fits = follow_fits(self);
    if (fits || !other_fits) {
        flip_address_mode(self);
        follow_decode_again(self);
    }
    follow_set_known(self, NSI_BIT_WIDE_ADDRESS, fits != other_fits);
}

static bool grant_bit(struct follower *self, enum nsi_bit role)
{
    if (follow_knows(self, role)) {
        return false;
    }
    nsi_set_bit(self->chip, role, 1);
    return true;
}

void follow_grant_needs(struct follower *self)
{
    struct nsi_state *state = self->state;
    const struct nsi_command *command = follow_command(self);
    unsigned lacks = state->frame.lacks;
    bool granted = false;
    if (lacks & (NSI_NEEDS_WEL | NSI_NEEDS_ANY_ENABLE)) {
        granted = self->verdict.lent_wel = !follow_knows_status(self, NSI_WEL);
        state->reg[NSI_STATUS] |= granted ? NSI_WEL : 0;
    }
    if (!self->known.armed && !granted &&
        (lacks & (NSI_NEEDS_RESET_ENABLE | NSI_NEEDS_ANY_ENABLE))) {
        state->armed = lacks & NSI_NEEDS_RESET_ENABLE ? NSI_ARMED_RESET : NSI_ARMED_VOLATILE;
        granted = true;
    }
    if ((lacks & NSI_NEEDS_QUAD) && grant_bit(self, NSI_BIT_QUAD_ENABLE)) {
        granted = self->verdict.lent_quad = true;
    }
    if (lacks & NSI_NEEDS_LOCKS_ON) {
        granted |= grant_bit(self, NSI_BIT_LOCKS_ON);
    }
    if (granted) {
        follow_decode_again(self);
    }
    if (command->address == NSI_ADDR_3OR4 && !follow_knows(self, NSI_BIT_WIDE_ADDRESS)) {
        find_address_mode(self, command);
    }
}

/* Whether the read gives what is known, now that a setting has changed. */
static bool fits_now(struct follower *self)
{
    follow_decode_again(self);
    struct agreement agreement = follow_compare(self);
    self->verdict.shaky |= !agreement.differing && agreement.telling == 1;
    return !agreement.differing && agreement.telling >= 2;
}

static unsigned value_count(const struct follower *self, enum nsi_bit role)
{
    return 1U << __builtin_popcount(self->layout->roles[role].mask);
}

static bool try_values(struct follower *self, enum nsi_bit role)
{
    unsigned before = nsi_value(self->chip, role);
    for (unsigned value = 0; value < value_count(self, role); value++) {
        nsi_set_bit(self->chip, role, value);
        if (fits_now(self)) {
            return true;
        }
    }
    nsi_set_bit(self->chip, role, before);
    follow_decode_again(self);
    return false;
}

static bool try_wraps(struct follower *self)
{
    unsigned before = nsi_bit(self->chip, NSI_BIT_WRAP_ENABLE);
    nsi_set_bit(self->chip, NSI_BIT_WRAP_ENABLE, 1);
    if (try_values(self, NSI_BIT_WRAP_LENGTH)) {
        return true;
    }
    nsi_set_bit(self->chip, NSI_BIT_WRAP_ENABLE, before);
    follow_decode_again(self);
    return false;
}

/* `*dummy` is 0, as it is again if none fits. */
static bool try_dummies(struct follower *self, uint8_t *dummy)
{
    for (; *dummy < 16; ++*dummy) {
        if (fits_now(self)) {
            return true;
        }
    }
    *dummy = 0;
    follow_decode_again(self);
    return false;
}

/* Whether only one code gives the frame's dummy clocks. The default proves no code. */
static bool dummy_tells_code(const struct follower *self, const struct nsi_latency *latency)
{
    unsigned alike = 0;
    for (unsigned code = 0; code < value_count(self, NSI_BIT_LATENCY); code++) {
        alike += latency->dummy[code] == self->state->frame.dummy;
    }
    return alike == 1 && latency->dummy[0] != self->state->frame.dummy;
}

/* Makers differ in the dummy clocks of the reads that send the address on several lanes. */
static bool has_own_dummy(const struct follower *self, const struct nsi_command *command)
{
    return self->approximate && nsi_width(command->address_lanes) > 1;
}

void follow_fit_read(struct follower *self)
{
    const struct nsi_command *command = follow_command(self);
    uint8_t *dummy = &self->dummy[self->state->frame.opcode];
    bool latency = command->latency && !follow_knows(self, NSI_BIT_LATENCY);
    bool wrap = command->wraps && !follow_knows_wrap(self);
    bool own_dummy = has_own_dummy(self, command) && !*dummy;
    bool address = command->address == NSI_ADDR_3OR4 && !follow_knows(self, NSI_BIT_WIDE_ADDRESS);
    if (!(latency || wrap || own_dummy || address) || !self->data.varied || self->verdict.shaky) {
        return;
    }
    struct agreement agreement = follow_compare(self);
    bool fits = !agreement.differing && agreement.telling >= 2;
    if (agreement.differing && wrap && try_wraps(self)) {
        follow_learn_wrap(self);
        fits = true;
    } else if (agreement.differing) {
        fits = (latency && try_values(self, NSI_BIT_LATENCY)) ||
               (own_dummy && try_dummies(self, dummy)) ||
               (address && try_values(self, NSI_BIT_WIDE_ADDRESS));
    }
    if (fits && own_dummy) {
        *dummy = self->state->frame.dummy + 1;
    }
    if (fits && latency && dummy_tells_code(self, command->latency)) {
        follow_set_known(self, NSI_BIT_LATENCY, true);
    }
    self->verdict.fitted = fits;
    self->verdict.shaky &= !fits;
    if (address) {
        follow_set_known(self, NSI_BIT_WIDE_ADDRESS, fits);
    }
}

bool follow_is_presumed(struct follower *self)
{
    const struct nsi_command *command = follow_command(self);
    unsigned assumptions = 0;
    if (self->verdict.fitted) {
        return false;
    }
    if (command->address == NSI_ADDR_3OR4 && !follow_knows(self, NSI_BIT_WIDE_ADDRESS)) {
        assumptions |= FOLLOW_ASSUMED_ADDRESS;
    }
    if (command->latency && !follow_knows(self, NSI_BIT_LATENCY)) {
        assumptions |= FOLLOW_ASSUMED_LATENCY;
    }
    self->totals.assumptions |= assumptions;
    return assumptions || (has_own_dummy(self, command) && !self->dummy[self->state->frame.opcode]);
}
