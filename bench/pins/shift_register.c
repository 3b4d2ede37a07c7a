/* In a file of its own, so that it costs a call as the model does. */
#include "shift_register.h"

norsim_pins shift_register_drive(norsim_chip *chip, norsim_pins host, uint64_t time_ps)
{
    struct shift_register *self = (struct shift_register *)chip;
    uint8_t sck = host.level & NORSIM_PIN_SCK;
    (void)time_ps;
    if (self->sck && !sck) {
        if (!self->left) {
            self->bits = *self->next++;
            self->left = 2;
        }
        self->out = self->bits >> 4;
        self->bits = (uint8_t)(self->bits << 4);
        self->left--;
    }
    self->sck = sck;
    return (norsim_pins){.level = self->out, .drive = 0xF};
}
