/* The bus, pin by pin: for HDL simulators, emulated GPIO and bit-banging drivers.
 *
 *   CS#  --\_______________________________/--
 *   SCK  _____/--\__/--\__/ ... \__/--\_______    mode 0; in mode 3 it idles high
 *   in   ---<  7  ><  6  >< ... >-------------    sampled when SCK rises; in DDR, on both edges
 *   out  ------------------ ... -<  7  >< >---    changes when SCK falls; in DDR, on both edges
 *
 * Outputs change within the call that causes them: delays such as tV are the caller's to add.
 * Between frames, the pins mix freely with the calls of norsim.h.
 */
#ifndef NORSIM_PINS_H
#define NORSIM_PINS_H

#include <norsim/norsim.h>

#ifdef __cplusplus
extern "C" {
#endif

enum norsim_pin {
    NORSIM_PIN_IO0 = 0x01, /* SI */
    NORSIM_PIN_IO1 = 0x02, /* SO */
    NORSIM_PIN_IO2 = 0x04, /* WP# */
    NORSIM_PIN_IO3 = 0x08, /* HOLD#, or RESET# on the S25FL-L */
    NORSIM_PIN_SCK = 0x10,
    NORSIM_PIN_CS_N = 0x20,
    NORSIM_PIN_RESET_N = 0x40,
};

/* What one side drives. Each field holds enum norsim_pin, ORed. */
typedef struct norsim_pins {
    uint8_t level;   /* high; counts only where `drive` is set */
    uint8_t drive;   /* the others are at high impedance */
    uint8_t unknown; /* X, whatever `level` says; counts only where `drive` is set */
    uint8_t reserved;
} norsim_pins;

/* Tells the chip what the host drives from `time_ps` on, and returns what the chip then drives.
 * Call it whenever a pin changes; more often does no harm.
 *
 * The chip's time moves by the difference from the call before, so `time_ps` may start anywhere and
 * may wrap. A step backwards, or one of 2^63 ps (106 days) or more, passes no time. Of the changes
 * in one call, data comes before the SCK edge, SCK falls before CS# changes, and rises after. */
NORSIM_API norsim_pins norsim_drive(norsim_chip *chip, norsim_pins host, uint64_t time_ps);

/* Off is for a caller with no real time base. The pins then check neither the AC table nor the
 * delays between commands, and each SCK period lasts at least as long as the part's fastest, so
 * that polling ends. It starts on. */
NORSIM_API void norsim_check_pin_timing(norsim_chip *chip, bool on);

#ifdef __cplusplus
}
#endif

#endif
