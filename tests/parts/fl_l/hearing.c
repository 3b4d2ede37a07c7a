/* Every opcode in every state: whether it is heard, and that one that is not changes nothing. */
#include "sheet.h"

#include "chip/chip.h"

#include <string.h>

struct state {
    const char *rule;
    const char *script; /* on a chip with QUAD and WPS set and all blocks unlocked */
    unsigned mode;
    unsigned heard_if;     /* the enum property that a command must have, if any */
    unsigned heard_unless; /* and that it must lack */
};

static const char *const refusals[] = {
    "busy",       "error-held",     "suspended",     "asleep",
    "not-in-qpi", "power-up",       "quad-disabled", "locks-disabled",
    "not-heard",  "unknown-opcode", "probe",         "no-write-enable",
};

static void check_unchanged(const struct nsi_state *now, const struct nsi_state *before)
{
    CHECK_BYTES(now->reg, before->reg, sizeof now->reg);
    CHECK_BYTES(now->persistent.nv, before->persistent.nv, sizeof now->persistent.nv);
    CHECK_BYTES(now->unlocked, before->unlocked, sizeof now->unlocked);
    CHECK_EQ(now->condition, before->condition);
    CHECK_EQ(now->operations, before->operations);
    CHECK_EQ(now->deadline_ns, before->deadline_ns);
    CHECK_EQ(now->ready_ns, before->ready_ns);
    CHECK_EQ(now->armed, before->armed);
}

/* A read that is not heard gets what the pull-ups give, but in QPI it is undefined (note 26). */
static void check_not_heard(norsim_chip *chip, const struct opcode *op, const struct state *state)
{
    struct nsi_state before = *chip->state;
    bool reads = strncmp(op->data, "read", 4) == 0 && !(state->mode & QPI);
    CHECK_SCRIPT_ON(chip, "%s %s%s ?\n", sample_frame(op, state->mode).text, reads ? "= FF*" : "",
                    reads ? op->data + 5 : "");
    CHECK_EQ(norsim_count(chip, NORSIM_NOTE), 1);
    /* A suspend of what cannot be suspended has a rule of its own. */
    if (op->code != 0x75 || !norsim_count_rule(chip, "cannot-suspend")) {
        CHECK_EQ(norsim_count_rule(chip, op->properties & SENT_BLIND ? "not-heard" : state->rule),
                 1);
    }
    check_unchanged(chip->state, &before);
}

static void check_heard(norsim_chip *chip, const struct opcode *op, const struct state *state)
{
    /* F5h on one lane is no command of the datasheet's; see the effects. */
    if (op->code == 0xF5 && !(state->mode & QPI)) {
        return;
    }
    CHECK_SCRIPT_ON(chip, "%s\n", sample_frame(op, state->mode).text);
    for (size_t i = 0; i < COUNT(refusals); i++) {
        CHECK_EQ(norsim_count_rule(chip, refusals[i]), 0);
    }
}

static void check_state(struct state state)
{
    for (const char *const *part = both_parts; *part; part++) {
        for (const struct opcode *op = opcodes; op < opcodes + COUNT(opcodes); op++) {
            test_context("%s, %02Xh", *part, op->code);
            norsim_chip *chip = make_chip(*part, QUAD, &high_security);
            CHECK_SCRIPT_ON(chip, "9F read 3\n50\n01 00 02 65\n98\n%s", state.script);
            norsim_clear_findings(chip);
            struct state here = state;
            here.mode |= FOUR_BYTE;
            bool heard = (op->properties & state.heard_if) == state.heard_if &&
                         !(op->properties & state.heard_unless);
            if (heard || (op->code == 0xAB && strcmp(state.rule, "asleep") == 0)) {
                check_heard(chip, op, &here);
            } else {
                check_not_heard(chip, op, &here);
            }
        }
    }
}

TEST(an_idle_chip_hears_every_command)
{
    check_state((struct state){"", "06\n", QUAD, 0, 0});
}

TEST(a_chip_that_erases_hears_only_status_suspend_and_reset)
{
    check_state((struct state){"busy", "06\n21 00800000\n", QUAD, WHEN_BUSY, 0});
}

TEST(a_chip_that_programs_hears_only_status_suspend_and_reset)
{
    check_state((struct state){"busy", "06\n12 00800000 00*256\n", QUAD, WHEN_BUSY, 0});
}

TEST(a_chip_that_holds_p_err_hears_only_status_and_the_ways_out)
{
    check_state((struct state){"error-held", "E1 00800000\n06\n12 00800000 00 !protected\n", QUAD,
                               IN_ERROR, 0});
}

TEST(a_chip_that_holds_e_err_hears_only_status_and_the_ways_out)
{
    check_state((struct state){"error-held", "E1 00800000\n06\n21 00800000 !protected\n", QUAD,
                               IN_ERROR, 0});
}

TEST(an_erase_suspend_hears_only_table_44)
{
    check_state((struct state){"suspended", "06\n21 00800000\nwait 1ms\n75\nwait 40us\n06\n", QUAD,
                               IN_ERASE_SUSPEND, 0});
}

TEST(a_program_suspend_hears_only_table_44)
{
    check_state((struct state){"suspended", "06\n12 00800000 00*256\n75\nwait 40us\n06\n", QUAD,
                               IN_PROGRAM_SUSPEND, 0});
}

TEST(a_sleeping_chip_hears_only_res)
{
    check_state((struct state){"asleep", "06\nB9\nwait 3us\n", QUAD, ~0U, 0});
}

TEST(qpi_hears_only_what_table_41_lists_for_it)
{
    check_state((struct state){"not-in-qpi", "38\nwait 1us\nx4 06\n", QPI, IN_QPI, 0});
}

TEST(qpi_needs_no_quad_bit)
{
    check_state(
        (struct state){"not-in-qpi", "50\n01 00 00\n38\nwait 1us\nx4 06\n", QPI, IN_QPI, 0});
}

TEST(writes_are_not_heard_without_wel)
{
    check_state((struct state){"no-write-enable", "", QUAD, 0, NEEDS_WEL});
}

TEST(quad_commands_are_not_heard_without_quad)
{
    check_state((struct state){"quad-disabled", "50\n01 00 00\n06\n", PLAIN, 0, NEEDS_QUAD});
}

TEST(lock_commands_are_not_heard_without_wps)
{
    check_state((struct state){"locks-disabled", "50\n01 00 02 61\n06\n", QUAD, 0, NEEDS_WPS});
}

TEST(every_other_opcode_does_nothing_and_drives_nothing)
{
    for (const char *const *part = both_parts; *part; part++) {
        norsim_chip *chip = make_chip(*part, QUAD, NULL);
        CHECK_SCRIPT_ON(chip, "06\n");
        struct nsi_state before = *chip->state;
        for (unsigned code = 0; code < 256; code++) {
            if (!find_opcode(code)) {
                CHECK_SCRIPT_ON(chip, "%02X read 8 = FF*8 !unknown-opcode\n", code);
            }
        }
        CHECK_EQ(norsim_count_rule(chip, "unknown-opcode"), 256 - 77);
        check_unchanged(chip->state, &before);
    }
}

/* p.58, and each command's section: CS# has to rise right after the last bit. */
static void check_wrong_lengths(const struct opcode *op, const char *extra, const char *rule)
{
    test_context("%02Xh with %s", op->code, extra);
    norsim_chip *chip = make_chip("S25FL128L", QUAD, &high_security);
    CHECK_SCRIPT_ON(chip, "50\n01 00 02 64\n98\n%s", op->code == 0x06 ? "" : "06\n");
    struct nsi_state before = *chip->state;
    CHECK_SCRIPT_ON(chip, "%s", op->code == 0x99 ? "66\n" : "");
    CHECK_SCRIPT_ON(chip, "%s %.*s %s ?\n", frame_head(op, QUAD, 0, 0, 8).text,
                    (int)strcspn(op->data, "?"), op->data, extra);
    /* One byte too many after three of address looks like a 4-byte address. */
    CHECK_EQ(norsim_count_rule(chip, rule) + norsim_count_rule(chip, "address-length"), 1);
    check_unchanged(chip->state, &before);
}

TEST(a_command_that_changes_anything_is_dropped_unless_its_length_is_exact)
{
    for (const struct opcode *op = opcodes; op < opcodes + COUNT(opcodes); op++) {
        if (strncmp(op->data, "read", 4) == 0 || (op->properties & SENT_BLIND)) {
            continue;
        }
        check_wrong_lengths(op, "bits 0000", "partial-byte");
        if (!(op->properties & PROGRAMS_ARRAY) && op->code != 0x42) {
            check_wrong_lengths(op, op->code == 0x01 ? "02 64 78 00" : "00", "frame-length");
        }
    }
}
