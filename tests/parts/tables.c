/* The part and rule tables check themselves. */
#include "test.h"

#include "chip/bus/commands.h"
#include "made_up/family.h"
#include "parts/generic/generic.h"

#include <string.h>

/* The library's parts, and then the made-up one and a generic one. */
static const norsim_part *part_at(size_t index)
{
    static struct nsi_generic generic;
    if (norsim_part_at(index)) {
        return norsim_part_at(index);
    }
    if (norsim_part_at(index - 1)) {
        return &made_up_part;
    }
    const struct nsi_generic_spec spec = {.jedec_id = 0xEF4019, .size = 32 << 20};
    return norsim_part_at(index - 2) ? nsi_build_generic(&generic, &spec) : NULL;
}

static void for_each_row(void (*check)(const norsim_part *, const struct nsi_layout *,
                                       const struct nsi_command *))
{
    const norsim_part *part;
    for (size_t index = 0; (part = part_at(index)); index++) {
        struct nsi_layout layout;
        nsi_lay_out(&layout, part);
        for (unsigned opcode = 0; opcode < 256; opcode++) {
            const struct nsi_command *row = nsi_find_command(part, (uint8_t)opcode);
            test_context("%s %02Xh", part->name, opcode);
            if (row) {
                check(part, &layout, row);
            }
        }
    }
}

static void check_complete(const norsim_part *part, const struct nsi_layout *layout,
                           const struct nsi_command *row)
{
    CHECK((row->section || nsi_has_trait(part, NSI_APPROXIMATE)) && row->kind != NSI_CMD_UNKNOWN);
    CHECK(row->run || nsi_is_read(row));
    CHECK(row->min_data <= row->max_data);
    CHECK(!row->continues || row->address);
    CHECK(!row->latency || layout->roles[NSI_BIT_LATENCY].mask);
    CHECK(row->registers || (row->read != nsi_read_registers && row->run != nsi_write_registers));
    CHECK(row->run != nsi_write_registers || row->min_data);
    CHECK(row->role != NSI_DOES_WRITE_REGISTERS || row->registers);
    if (row->registers) {
        CHECK(row->registers->map ? row->registers->map_source != NULL
                                  : nsi_slot_of_byte(layout, row, 0, 0) != NSI_NO_SLOT);
    }
    CHECK(row->role != NSI_DOES_SET_WRAP || row->min_data);
    CHECK((row->role == NSI_DOES_WRITE_ARRAY) ==
          (row->run == nsi_program || row->run == nsi_erase));
    if (row->kind == NSI_CMD_PROGRAM || row->kind == NSI_CMD_ERASE) {
        struct nsi_duration time = part->times[row->kind == NSI_CMD_ERASE ? row->timer : NSI_T_PP];
        CHECK(row->needs & NSI_NEEDS_WEL);
        CHECK(time.typical_ns > 0 && time.typical_ns <= time.max_ns);
    }
}

TEST(every_command_row_is_complete)
{
    for_each_row(check_complete);
}

static void check_advice(const norsim_part *part, const struct nsi_layout *layout,
                         const struct nsi_command *row)
{
    static const enum nsi_role needs[][2] = {
        {NSI_DOES_SLEEP, NSI_DOES_WAKE},           {NSI_DOES_SUSPEND, NSI_DOES_RESUME},
        {NSI_DOES_RESET, NSI_DOES_RESET_ENABLE},   {NSI_DOES_ENTER_QPI, NSI_DOES_EXIT_QPI},
        {NSI_DOES_ENTER_WIDE, NSI_DOES_EXIT_WIDE}, {NSI_DOES_WRITE_ARRAY, NSI_DOES_WRITE_ENABLE},
        {NSI_DOES_WRITE_ARRAY, NSI_DOES_POLL},
    };
    for (size_t i = 0; i < NSI_COUNT(needs); i++) {
        CHECK(row->role != needs[i][0] || nsi_command_for(part, needs[i][1]));
    }
    CHECK(!(row->needs & NSI_NEEDS_ANY_ENABLE) || nsi_command_for(part, NSI_DOES_VOLATILE_ENABLE));
    CHECK(!(row->needs & NSI_NEEDS_QUAD) || nsi_bit_name(layout, NSI_BIT_QUAD_ENABLE));
    CHECK(!(row->needs & NSI_NEEDS_LOCKS_ON) || nsi_bit_name(layout, NSI_BIT_LOCKS_ON));
    static const enum nsi_bit named[] = {NSI_BIT_COMPLEMENT, NSI_BIT_LOCK_DOWN,
                                         NSI_BIT_REGION_LOCKS};
    for (size_t i = 0; i < NSI_COUNT(named); i++) {
        CHECK(!layout->roles[named[i]].mask || nsi_bit_name(layout, named[i]));
    }
    if (nsi_has_trait(part, NSI_FAILURE_HOLDS_WIP)) {
        CHECK(nsi_bit_name(layout, NSI_BIT_PROGRAM_FAILED) &&
              nsi_bit_name(layout, NSI_BIT_ERASE_FAILED));
        unsigned index;
        CHECK(nsi_command_for(part, NSI_DOES_CLEAR_ERRORS));
        CHECK(nsi_command_reaching(part, layout, NSI_BIT_PROGRAM_FAILED, true, &index));
        CHECK_EQ(layout->roles[NSI_BIT_PROGRAM_FAILED].slot,
                 layout->roles[NSI_BIT_ERASE_FAILED].slot);
    }
}

static void check_delays(const norsim_part *part, const struct nsi_layout *layout,
                         const struct nsi_command *row)
{
    const struct nsi_named_delay *delays = part->family->delays;
    (void)layout;
    CHECK(row->role != NSI_DOES_SUSPEND || delays[NSI_D_SUSPEND].name);
    if (!nsi_has_trait(part, NSI_APPROXIMATE)) {
        CHECK(delays[NSI_D_POWER_UP].name && delays[NSI_D_PD].name);
        CHECK(row->role != NSI_DOES_SLEEP ||
              (delays[NSI_D_DP].name && delays[NSI_D_RES].name && delays[NSI_D_RES_ID].name));
        CHECK(row->role != NSI_DOES_RESET || delays[NSI_D_RESET].name);
        CHECK(!nsi_has_trait(part, NSI_HAS_RESET_PIN) ||
              (delays[NSI_D_RP].name && delays[NSI_D_RESET].name));
    }
}

TEST(each_family_has_the_delays_that_its_commands_and_pins_start)
{
    for_each_row(check_delays);
}

TEST(advice_finds_the_commands_and_bits_that_it_names)
{
    for_each_row(check_advice);
}

/* The guard of --via looks into the data of NSI_DOES_WRITE_REGISTERS alone. */
static void check_undoable(const norsim_part *part, const struct nsi_layout *layout,
                           const struct nsi_command *row)
{
    (void)part;
    if (!row->undoable || !row->registers || row->role == NSI_DOES_WRITE_REGISTERS) {
        return;
    }
    CHECK(!row->registers->map);
    for (unsigned i = 0; i < row->registers->count; i++) {
        unsigned slot = row->registers->slots[i];
        CHECK(row->registers->copy_only || !nsi_bits_that(layout, slot, NSI_ONLY_ON));
        CHECK(!nsi_role_mask(layout, NSI_BIT_QPI, slot));
        CHECK(!nsi_role_mask(layout, NSI_BIT_LOCK_DOWN, slot));
    }
}

TEST(no_row_that_is_taken_on_trust_reaches_a_bit_that_is_final)
{
    for_each_row(check_undoable);
}

static void check_fields(const struct nsi_layout *layout, const struct nsi_register *row)
{
    uint64_t taken = 0;
    for (const struct nsi_field *field = row->fields; field && field->mask; field++) {
        CHECK(!(taken & field->mask));
        CHECK(row->bytes >= 4 || !(field->mask >> 8 * row->bytes));
        taken |= field->mask;
        const struct nsi_role_place *place = &layout->roles[field->role];
        if (field->role != NSI_BIT_PLAIN) {
            CHECK((unsigned)(place->slot - row->slot) < row->bytes);
            CHECK(!(field->mask & ~((uint32_t)place->mask << 8 * (place->slot - row->slot))));
        }
    }
}

TEST(registers_and_fields_do_not_overlap_and_each_role_lies_in_one_slot)
{
    const norsim_part *part;
    for (size_t index = 0; (part = part_at(index)); index++) {
        struct nsi_layout layout;
        nsi_lay_out(&layout, part);
        for (const struct nsi_register *row = part->family->registers; row->bytes; row++) {
            test_context("%s, slot %u", part->name, row->slot);
            CHECK(row->slot + row->bytes <= NSI_SLOTS && row->bytes <= 8);
            if (!(row->feature & ~part->features)) {
                CHECK(nsi_register_at(&layout, row->slot) == row);
                CHECK(nsi_register_at(&layout, row->slot + row->bytes - 1U) == row);
                check_fields(&layout, row);
                CHECK(row->name || !(nsi_bits_that(&layout, row->slot, NSI_IN_COPY) |
                                     nsi_bits_that(&layout, row->slot, NSI_IN_STORE)));
            }
        }
        test_context("%s", part->name);
        CHECK_EQ(nsi_bits_that(&layout, NSI_STATUS, NSI_BY_CHIP) & 3, NSI_WIP | NSI_WEL);
        CHECK(__builtin_popcount(layout.roles[NSI_BIT_LATENCY].mask) <= 4);
        CHECK(__builtin_popcount(layout.roles[NSI_BIT_WRAP_LENGTH].mask) <= 2);
        CHECK(part->ac && part->supply.nominal_mv >= part->supply.min_mv);
    }
}

TEST(rule_names_are_unique_lower_case_words)
{
    for (unsigned rule = 0; rule < NSI_RULES; rule++) {
        const char *name = nsi_rules[rule].name;
        test_context("%s", name);
        CHECK_EQ(nsi_find_rule(name), rule);
        CHECK_EQ(strspn(name, "abcdefghijklmnopqrstuvwxyz-"), strlen(name));
    }
}
