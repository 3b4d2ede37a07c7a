/* The part and rule tables check themselves. */
#include "test.h"

#include "chip/part.h"

#include <string.h>

TEST(every_command_row_is_complete)
{
    const norsim_part *part;
    for (size_t index = 0; (part = norsim_part_at(index)); index++) {
        for (unsigned opcode = 0; opcode < 256; opcode++) {
            const struct nsi_command *row = nsi_find_command(part, (uint8_t)opcode);
            if (!row) {
                continue;
            }
            test_context("%s %02Xh", part->name, opcode);
            CHECK(row->section && row->kind != NSI_CMD_UNKNOWN);
            CHECK(row->run || row->read || row->kind == NSI_CMD_READ);
            CHECK(row->min_data <= row->max_data);
            CHECK(!row->continues || row->address);
            CHECK(!(row->needs & NSI_NEEDS_QUAD) || part->family->quad_name);
            if (row->kind == NSI_CMD_PROGRAM || row->kind == NSI_CMD_ERASE) {
                struct nsi_duration time =
                    part->times[row->kind == NSI_CMD_ERASE ? row->operand : NSI_T_PP];
                CHECK(row->needs & NSI_NEEDS_WEL);
                CHECK(time.typical_ns > 0 && time.typical_ns <= time.max_ns);
            }
        }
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
