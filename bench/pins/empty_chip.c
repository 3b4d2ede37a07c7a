/* The simulators' baseline: the same glue, with nothing behind the pin call. The build renames
 * the function, here and in the glue. */
#include <norsim/pins.h>

norsim_pins norsim_drive(norsim_chip *chip, norsim_pins host, uint64_t time_ps)
{
    (void)chip, (void)host, (void)time_ps;
    return (norsim_pins){0};
}
