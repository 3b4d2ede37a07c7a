/* A waveform, played back into the pins of a second chip, is legal and does the same. */
#include "likeness.h"
#include "test.h"

#include "tool/vcd/vcd.h"

#include <norsim/pins.h>

#include <stdlib.h>
#include <unistd.h>

/* Returns the timescale. Only the lines that the chip drives are kept from it. */
static uint64_t play_back(const char *path, norsim_chip *chip)
{
    FILE *file = fopen(path, "r");
    CHECK(file);
    norsim_pins wires = {0};
    norsim_pins out = {0};
    uint64_t unit_ps = 0;
    uint64_t now_ps = 0;
    for (char line[80], *unit; fgets(line, sizeof line, file);) {
        if (strncmp(line, "$timescale", 10) == 0) {
            unit_ps = strtoull(line + 10, &unit, 10);
            unit_ps *= unit[1] == 'n' ? 1000 : 1;
        } else if (line[0] == '#') {
            norsim_pins host = {.level = wires.level, .drive = wires.drive & ~out.drive};
            out = norsim_drive(chip, host, now_ps);
            now_ps = strtoull(line + 1, NULL, 10) * unit_ps;
        } else if (line[0] != '$') {
            unsigned pin = 1U << (line[1] - 'a');
            wires.level = (uint8_t)((wires.level & ~pin) | (line[0] == '1' ? pin : 0));
            wires.drive = (uint8_t)((wires.drive & ~pin) | (line[0] != 'z' ? pin : 0));
        }
    }
    CHECK_EQ(fclose(file), 0);
    return unit_ps;
}

/* Frames with no time at all between them, as a C program sends them. */
static void run_traffic(norsim_chip *chip, bool ddr)
{
    uint8_t data[40];
    norsim_frame(chip, "\x66", 1, NULL, 0);
    norsim_frame(chip, "\x99", 1, NULL, 0);
    norsim_wait_ready(chip);
    norsim_frame(chip, "\x06", 1, NULL, 0);
    norsim_frame(chip, "\x01\x80\x00", 3, NULL, 0);
    norsim_set_control(chip, NORSIM_WP, false);
    norsim_set_control(chip, NORSIM_WP, true);
    norsim_wait_ready(chip);
    norsim_frame(chip, "\x06", 1, NULL, 0);
    norsim_frame(chip, "\x01\x00\x02", 3, NULL, 0);
    norsim_wait_ready(chip);
    norsim_wait(chip, 2000);
    norsim_frame(chip, "\x06", 1, NULL, 0);
    norsim_frame(chip, "\x02\0\0\0\x5A\xC3", 6, NULL, 0);
    norsim_wait_ready(chip);
    if (ddr) {
        norsim_execute(chip, &(norsim_op){.opcode = 0xED,
                                          .address_bytes = 3,
                                          .has_mode = true,
                                          .dummy_clocks = 8,
                                          .rx = data,
                                          .length = sizeof data,
                                          .address_lanes = NORSIM_X4 | NORSIM_DDR,
                                          .data_lanes = NORSIM_X4 | NORSIM_DDR});
    } else {
        norsim_frame(chip, "\x0B\0\0\0\0", 5, data, sizeof data);
    }
}

TEST(waveforms_keep_the_ac_tables_at_the_coarsest_timescale)
{
    static const struct {
        const char *part;
        uint32_t mhz;
        bool ddr;
        uint64_t unit_ps;
    } cases[] = {
        {"S25FL116K", 25, false, 10000}, {"S25FL116K", 12, false, 1000},
        {"S25FL116K", 108, false, 10},   {"S25FL128L", 25, true, 10000},
        {"S25FL128L", 66, true, 100},    {"S25FL128L", 100, false, 1000},
    };
    for (size_t i = 0; i < NSI_COUNT(cases); i++) {
        test_context("%s at %u MHz", cases[i].part, cases[i].mhz);
        char path[] = P_tmpdir "/norsim-XXXXXX";
        CHECK_EQ(close(mkstemp(path)), 0);
        norsim_config config = {.clock_hz = cases[i].mhz * 1000000};
        norsim_chip *drawn = norsim_new(cases[i].part, &config);
        norsim_chip *played = norsim_new(cases[i].part, &config);
        struct nsi_error error;
        struct nsi_vcd *vcd = nsi_open_vcd(path, &error);
        CHECK(vcd);
        nsi_attach_vcd(vcd, drawn);
        run_traffic(drawn, cases[i].ddr);
        CHECK(nsi_finish_vcd(vcd, &error));
        nsi_free_vcd(vcd);

        uint64_t unit_ps = play_back(path, played);
        unlink(path);
        CHECK_EQ(norsim_count(drawn, NORSIM_WARNING) + norsim_count(played, NORSIM_WARNING), 0);
        CHECK_EQ(unit_ps, cases[i].unit_ps);
        CHECK_EQ(played->state->traffic.bytes_read, 40);
        CHECK_BYTES(&played->state->traffic, &drawn->state->traffic, sizeof(struct nsi_traffic));
        CHECK(same_cells(&(struct witness){.chip = drawn}, &(struct witness){.chip = played},
                         &error));
        norsim_free(drawn);
        norsim_free(played);
    }
}
