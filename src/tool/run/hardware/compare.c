#include "tool/run/hardware/compare.h"

enum {
    SHOWN_BYTES = 16
};

static void pass_warning_on(struct nsi_comparison *self)
{
    self->bus.warning = self->real->warning;
    self->real->warning = NULL;
}

/* A `part` line cannot make the real chip fresh, so the model carries on as well. */
static bool start(struct nsi_bus *bus, const struct nsi_script *script, const struct nsi_step *step,
                  struct nsi_error *error)
{
    struct nsi_comparison *self = (struct nsi_comparison *)bus;
    self->script = script;
    if (!bus->chip && !self->model->start(self->model, script, step, error)) {
        return false;
    }
    bus->chip = self->model->chip;
    (void)norsim_set_clock(bus->chip, NSI_SCRIPT_CLOCK_HZ);
    bool started = self->real->start(self->real, script, step, error);
    pass_warning_on(self);
    return started;
}

static void append_bytes(struct nsi_error *text, const char *label, const uint8_t *bytes,
                         size_t count)
{
    nsi_set_error(text, "%s%s", text->text, label);
    for (size_t i = 0; i < count && i < SHOWN_BYTES; i++) {
        nsi_set_error(text, "%s %02X", text->text, bytes[i]);
    }
}

/* Bits that the line's expectation leaves open are not compared. */
static bool agree(const struct nsi_comparison *self, const struct nsi_step *step,
                  const uint8_t *real, const uint8_t *model, struct nsi_error *error)
{
    size_t length = step->frame.read_bytes;
    size_t first = 0;
    size_t differing = 0;
    struct nsi_expected expected = nsi_expected_of(self->script, step);
    for (size_t i = 0; i < length; i++) {
        unsigned mask = nsi_next_expected(&expected) ? expected.mask : 0xFF;
        if (((real[i] ^ model[i]) & mask) && differing++ == 0 && length > SHOWN_BYTES) {
            first = i;
        }
    }
    if (!differing) {
        return true;
    }
    nsi_set_error(error, "chip and model differ");
    if (length > SHOWN_BYTES) {
        nsi_set_error(error, "%s in %zu of %zu bytes, from offset %zu", error->text, differing,
                      length, first);
    }
    append_bytes(error, ": the chip sent", real + first, length - first);
    append_bytes(error, ", the model", model + first, length - first);
    return false;
}

static enum nsi_verdict send_frame(struct nsi_bus *bus, const struct nsi_step *step,
                                   const struct nsi_bus_frame *frame, struct nsi_error *error)
{
    struct nsi_comparison *self = (struct nsi_comparison *)bus;
    struct nsi_bus_frame copy;
    bool busy = norsim_busy(bus->chip);
    if (!nsi_unfold_frame(&self->buffer, self->script, step, &copy, error) ||
        self->real->frame(self->real, step, frame, error) == NSI_BROKEN ||
        self->model->frame(self->model, step, &copy, error) == NSI_BROKEN) {
        return NSI_BROKEN;
    }
    self->reads += frame->read_length > 0;
    if (agree(self, step, frame->read, copy.read, error)) {
        return NSI_PASSED;
    }
    self->differences++;
    if (busy) {
        nsi_set_error(error, "%s (the model was busy, and the chip may have finished)",
                      error->text);
    }
    return NSI_UNMET;
}

static enum nsi_verdict apply(struct nsi_bus *bus, const struct nsi_step *step,
                              struct nsi_error *error)
{
    struct nsi_comparison *self = (struct nsi_comparison *)bus;
    struct nsi_error of_model;
    enum nsi_verdict real = self->real->apply(self->real, step, error);
    enum nsi_verdict model = self->model->apply(self->model, step, &of_model);
    pass_warning_on(self);
    if (model <= real) {
        return real;
    }
    nsi_set_error(error, "in the model only, %s", of_model.text);
    return model;
}

struct nsi_comparison nsi_begin_comparison(struct nsi_bus *real, struct nsi_bus *model)
{
    return (struct nsi_comparison){
        .bus = {.start = start, .frame = send_frame, .apply = apply}, .real = real, .model = model};
}

void nsi_end_comparison(struct nsi_comparison *comparison)
{
    nsi_free_frame_buffer(&comparison->buffer);
}
