/* Parses any bytes as a script, and runs it on the model and past the guard of --via. */
#include "lib/heap/hosted.h"
#include "tool/run/hardware/guard.h"
#include "tool/run/script/run.h"

enum {
    LONGEST_RUN_BITS = 1 << 16
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool start(struct nsi_bus *bus, const struct nsi_script *script, const struct nsi_step *step,
                  struct nsi_error *error)
{
    (void)script;
    (void)error;
    norsim_free(bus->chip);
    norsim_config config = {.options = step->part.options, .quiet = true};
    bus->chip = nsi_new_chip(step->part.part, &config, NULL);
    if (!bus->chip) {
        abort();
    }
    return true;
}

/* A frame that the guard takes for a read must start no operation and write no register. */
static enum nsi_verdict frame(struct nsi_bus *bus, const struct nsi_step *step,
                              const struct nsi_bus_frame *sent, struct nsi_error *error)
{
    const struct nsi_state *state = bus->chip->state;
    struct nsi_wire wire = {0};
    bool harmless = !nsi_in_qpi(state) && !norsim_busy(bus->chip) &&
                    nsi_lower_frame(&wire, sent, error) &&
                    nsi_judge_frame(&wire, bus->chip->part, error) < NSI_CHANGES;
    nsi_free_wire(&wire);
    uint64_t operations = state->operations;
    bool enabled = state->reg[NSI_STATUS] & NSI_WEL;
    enum nsi_verdict verdict = nsi_model_frame(bus, step, sent, error);
    if (harmless &&
        (state->operations != operations || (!enabled && (state->reg[NSI_STATUS] & NSI_WEL)))) {
        abort();
    }
    return verdict;
}

/* Long frames are legal, but would only slow the search. */
static bool is_short(const struct nsi_script *script)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < script->step_count; i++) {
        const struct nsi_step *step = &script->steps[i];
        for (size_t j = 0; step->kind == NSI_STEP_FRAME && j < step->frame.pieces.count; j++) {
            const struct nsi_piece *piece = &script->pieces[step->frame.pieces.first + j];
            bits += (uint64_t)8 * piece->length * piece->repeat;
        }
    }
    return bits <= LONGEST_RUN_BITS;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct nsi_error error;
    struct nsi_script_defaults defaults = {.part = norsim_find_part("S25FL128L", NULL)};
    struct nsi_script *script = nsi_parse_script(
        nsi_open_lines_in_memory("fuzz", data, size, 2000, &error), &defaults, &error);
    if (script && is_short(script)) {
        struct nsi_bus bus = {.start = start, .frame = frame, .apply = nsi_model_apply};
        struct nsi_script_run run = {.bus = &bus};
        (void)nsi_run_script(&run, script, &error);
        norsim_free(bus.chip);
    }
    nsi_free_script(script);
    return 0;
}
