#include "fl1_k.h"

TEST(rewriting_the_same_value_is_a_note_and_no_wear)
{
    norsim_chip *chip = quiet_chip("S25FL116K");
    CHECK_SCRIPT_WITH(
        (&(struct script_setup){.chip = chip, .no_notes = true}),
        "06\n01 04 00\nwait ready\n06\n01 04 00 !no-change\n05 read 1 = 07\nwait ready\n");
    CHECK_EQ(norsim_register_wear(chip), 1);
    norsim_set_register_wear(chip, 999);
    CHECK_SCRIPT_ON(chip, "06\n01 00 00\nwait ready\n06\n01 04 00 !worn-out\n");
    norsim_free(chip);
}
