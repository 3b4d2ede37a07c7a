/* The state from before the recording, as far as a frame needs it or gives it away. */
#include "tool/check/follower/follower.h"
#include "tool/check/follower/wire.h"

#include "chip/bus/verdict.h"

static void try_bus_mode(struct follower *self, bool qpi, uint8_t continuous)
{
    follow_set_bits(self, NSI_CR2, CR2_QPI, qpi ? CR2_QPI : 0);
    self->state->continuous = continuous;
    follow_decode_again(self);
}

static bool is_continuous_read(struct follower *self, uint8_t opcode, unsigned changes)
{
    const struct nsi_command *command = nsi_find_command(self->chip->part, opcode);
    const struct nsi_frame *frame = &self->state->frame;
    if (!command || !command->continues) {
        return false;
    }
    /* On two lanes, an idle IO1 beside an unknown opcode could pass for mode bits. */
    bool likely = nsi_width(command->address_lanes) == 4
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
    const struct nsi_command *poll = nsi_find_command(self->chip->part, OPCODE_STATUS);
    bool idle_above = !(changes & 0xC) && (self->piece->clocks[0].rise & 8);
    if (!(poll->heard & NSI_QPI) || self->lines != 0xF || (self->piece->count >= 8 && idle_above)) {
        return false;
    }
    try_bus_mode(self, true, 0);
    return follow_fits(self) && !(self->state->frame.blocked & NSI_QPI) &&
           self->state->frame.opcode != 0xFF;
}

static bool find_continuous_read(struct follower *self, unsigned changes)
{
    static const uint8_t reads[] = {0xEB, 0xEC, 0xED, 0xEE, 0xBB, 0xBC};
    for (size_t index = 0; index < sizeof reads; index++) {
        if (is_continuous_read(self, reads[index], changes)) {
            return true;
        }
    }
    return false;
}

/* A continuous read leaves the mode unknown, since QPI may lie beneath it. */
bool follow_find_bus_mode(struct follower *self)
{
    struct nsi_state *state = self->state;
    const struct capture_frame *piece = self->piece;
    bool was_qpi = state->reg[NSI_CR2] & CR2_QPI;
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
        self->known.bus_mode = state->frame.opcode != 0xFF;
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

/* A write that fits only the other address length shows the mode. */
static void find_address_mode(struct follower *self, const struct nsi_command *command)
{
    if (follow_is_read(command) || !self->piece->last || self->piece->cut_end) {
        return;
    }
    bool fits = follow_fits(self);
    self->state->reg[NSI_CR2] ^= CR2_ADS;
    follow_decode_again(self);
    bool other_fits = follow_fits(self);
    if (fits || !other_fits) {
        self->state->reg[NSI_CR2] ^= CR2_ADS;
        follow_decode_again(self);
    }
    self->known.reg[NSI_CR2] |= fits != other_fits ? CR2_ADS : 0;
}

static bool grant_bit(struct follower *self, enum nsi_slot slot, unsigned bit)
{
    if (follow_knows(self, slot, bit)) {
        return false;
    }
    follow_set_bits(self, slot, bit, bit);
    return true;
}

void follow_grant_needs(struct follower *self)
{
    struct nsi_state *state = self->state;
    const struct nsi_command *command = follow_command(self);
    unsigned lacks = state->frame.lacks;
    bool granted = false;
    if (lacks & (NSI_NEEDS_WEL | NSI_NEEDS_WEL_OR_50H)) {
        granted = self->verdict.lent_wel = grant_bit(self, NSI_SR1, SR1_WEL);
    }
    if (!self->known.armed && !granted && (lacks & (NSI_NEEDS_66H | NSI_NEEDS_WEL_OR_50H))) {
        state->armed = lacks & NSI_NEEDS_66H ? NSI_ARMED_RESET : NSI_ARMED_VOLATILE;
        granted = true;
    }
    if ((lacks & NSI_NEEDS_QUAD) && grant_bit(self, NSI_CR1, CR1_QUAD)) {
        granted = self->verdict.lent_quad = true;
    }
    if (lacks & NSI_NEEDS_WPS) {
        granted |= grant_bit(self, NSI_CR2, CR2_WPS);
    }
    if (granted) {
        follow_decode_again(self);
    }
    if (command->address == NSI_ADDR_3OR4 && !follow_knows(self, NSI_CR2, CR2_ADS)) {
        find_address_mode(self, command);
    }
}

/* Tries `count` values, a step apart, in those bits of `*setting`. */
static bool try_settings(struct follower *self, uint8_t *setting, unsigned bits, unsigned step,
                         unsigned count)
{
    uint8_t before = *setting;
    for (unsigned value = 0; value < count * step; value += step) {
        *setting = (uint8_t)((before & ~bits) | value);
        follow_decode_again(self);
        struct agreement agreement = follow_compare(self);
        if (!agreement.differing && agreement.telling >= 2) {
            return true;
        }
        self->verdict.shaky |= !agreement.differing && agreement.telling;
    }
    *setting = before;
    follow_decode_again(self);
    return false;
}

/* Makers differ in the dummy clocks of the reads that send the address on several lanes. */
static bool has_own_dummy(const struct follower *self, const struct nsi_command *command)
{
    return self->approximate && nsi_width(command->address_lanes) > 1;
}

void follow_fit_read(struct follower *self)
{
    const struct nsi_command *command = follow_command(self);
    uint8_t *cr3 = &self->state->reg[NSI_CR3];
    uint8_t *dummy = &self->dummy[self->state->frame.opcode];
    bool latency = command->latency && !follow_knows(self, NSI_CR3, CR3_LATENCY);
    bool wrap = command->wraps && !follow_knows(self, NSI_CR3, CR3_WRAP);
    bool own_dummy = has_own_dummy(self, command) && !*dummy;
    bool address = command->address == NSI_ADDR_3OR4 && !follow_knows(self, NSI_CR2, CR2_ADS);
    if (!(latency || wrap || own_dummy || address) || !self->data.varied || self->verdict.shaky) {
        return;
    }
    struct agreement agreement = follow_compare(self);
    bool fits = !agreement.differing && agreement.telling >= 2;
    if (agreement.differing && wrap && try_settings(self, cr3, CR3_WRAP, 0x20, 4)) {
        self->known.reg[NSI_CR3] |= CR3_WRAP;
        fits = true;
    } else if (agreement.differing) {
        fits = (latency && try_settings(self, cr3, CR3_LATENCY, 1, 16)) ||
               (own_dummy && try_settings(self, dummy, 0xFF, 1, 16)) ||
               (address && try_settings(self, &self->state->reg[NSI_CR2], CR2_ADS, CR2_ADS, 2));
    }
    if (fits && own_dummy) {
        *dummy = self->state->frame.dummy + 1;
    }
    /* Code 0 gives the same clocks as one other code, so a fit with either settles nothing. */
    if (fits && latency && self->state->frame.dummy != command->latency->code_0_dummy) {
        self->known.reg[NSI_CR3] |= CR3_LATENCY;
    }
    self->verdict.fitted = fits;
    self->verdict.shaky &= !fits;
    self->known.reg[NSI_CR2] |= fits && address ? CR2_ADS : 0;
}

bool follow_is_presumed(struct follower *self)
{
    const struct nsi_command *command = follow_command(self);
    unsigned assumptions = 0;
    if (self->verdict.fitted) {
        return false;
    }
    if (command->address == NSI_ADDR_3OR4 && !follow_knows(self, NSI_CR2, CR2_ADS)) {
        assumptions |= FOLLOW_ASSUMED_ADDRESS;
    }
    if (command->latency && !follow_knows(self, NSI_CR3, CR3_LATENCY)) {
        assumptions |= FOLLOW_ASSUMED_LATENCY;
    }
    self->totals.assumptions |= assumptions;
    return assumptions || (has_own_dummy(self, command) && !self->dummy[self->state->frame.opcode]);
}
