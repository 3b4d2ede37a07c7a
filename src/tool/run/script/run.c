#include "tool/run/script/run.h"

#include "chip/chip.h"

enum {
    SHOWN_BYTES = 16
};

struct runner {
    struct nsi_script_run *run;
    struct nsi_frame_buffer buffer;
    unsigned met; /* bit n: the step's mark n */
    bool failed;
    norsim_chip *chip; /* whose callback is borrowed */
    norsim_finding_fn *callback;
    void *user;
};

/* ---- Marks ---- */

static const struct nsi_mark *mark_at(const struct nsi_script_run *run, size_t index)
{
    return &run->script->marks[run->step->marks.first + index];
}

static void on_finding(void *user, const norsim_finding *finding)
{
    struct runner *runner = user;
    struct nsi_script_run *run = runner->run;
    bool fails = finding->severity >= (run->strict ? NORSIM_WARNING : NORSIM_ERROR);
    enum nsi_standing standing = fails ? NSI_FAILING : NSI_TOLERATED;
    for (size_t i = 0; i < run->step->marks.count; i++) {
        unsigned rule = mark_at(run, i)->rule;
        if (rule == NSI_RULES ? finding->severity != NORSIM_NOTE
                              : strcmp(finding->rule, nsi_rules[rule].name) == 0) {
            runner->met |= 1U << i;
            standing = NSI_MARKED;
        }
    }
    if (standing == NSI_FAILING) {
        runner->failed = true;
        run->stopped |= finding->fatal;
    }
    if (run->finding) {
        run->finding(run, finding, standing);
    }
}

static void report_unmet(struct runner *runner, const char *message)
{
    runner->failed = true;
    if (runner->run->unmet) {
        runner->run->unmet(runner->run, message);
    }
}

/* Nothing can be said of a rule that is silenced. */
static void check_marks(struct runner *runner)
{
    const struct nsi_script_run *run = runner->run;
    for (size_t i = 0; runner->chip && i < run->step->marks.count; i++) {
        const struct nsi_mark *mark = mark_at(run, i);
        if (!mark->required || (runner->met >> i & 1)) {
            continue;
        }
        if (mark->rule == NSI_RULES) {
            report_unmet(runner, "the line is marked !, but raised no error or warning");
        } else if (runner->chip->store->tally.action[mark->rule] != NORSIM_SILENCE) {
            struct nsi_error message;
            nsi_set_error(&message, "the line is marked !%s, but did not raise it",
                          nsi_rules[mark->rule].name);
            report_unmet(runner, message.text);
        }
    }
}

static void return_callback(struct runner *runner)
{
    if (runner->chip) {
        norsim_on_finding(runner->chip, runner->callback, runner->user);
        runner->chip = NULL;
    }
}

static void borrow_callback(struct runner *runner, norsim_chip *chip)
{
    runner->chip = chip;
    if (chip) {
        runner->callback = chip->on_finding;
        runner->user = chip->user;
        norsim_on_finding(chip, on_finding, runner);
    }
}

/* ---- Expectations ---- */

/* As a script would write it, after a space. */
static int format_value(char *text, size_t size, unsigned value, unsigned mask)
{
    switch (mask) {
    case 0xFF:
        return snprintf(text, size, " %02X", value);
    case 0xF0:
        return snprintf(text, size, " %Xx", value >> 4);
    case 0x0F:
        return snprintf(text, size, " x%X", value);
    case 0x00:
        return snprintf(text, size, " xx");
    default:
        return snprintf(text, size, " %02X/%02X", value, mask);
    }
}

/* Shows a short read whole, and a long one from the first difference. */
static void report_mismatch(struct runner *runner, const struct nsi_bus_frame *frame, size_t first,
                            size_t differing)
{
    char got[3 * SHOWN_BYTES + 1] = "";
    char wanted[6 * SHOWN_BYTES + 1] = "";
    bool whole = frame->read_length <= SHOWN_BYTES;
    size_t from = whole ? 0 : first;
    size_t used = 0;
    struct nsi_expected expected = nsi_expected_of(runner->run->script, runner->run->step);
    for (size_t i = 0; i < from + SHOWN_BYTES && nsi_next_expected(&expected); i++) {
        if (i >= from) {
            format_value(got + 3 * (i - from), 4, frame->read[i], 0xFF);
            used += (size_t)format_value(wanted + used, sizeof wanted - used, expected.value,
                                         expected.mask);
        }
    }
    struct nsi_error message;
    nsi_set_error(&message, "read%s, expected%s", got, wanted);
    if (!whole) {
        nsi_set_error(&message, "%zu of %zu bytes differ; from offset %zu: %s", differing,
                      frame->read_length, first, message.text);
    }
    report_unmet(runner, message.text);
}

static void check_expectations(struct runner *runner, const struct nsi_bus_frame *frame)
{
    size_t first = 0;
    size_t differing = 0;
    struct nsi_expected expected = nsi_expected_of(runner->run->script, runner->run->step);
    for (size_t i = 0; nsi_next_expected(&expected); i++) {
        if ((frame->read[i] & expected.mask) != expected.value && differing++ == 0) {
            first = i;
        }
    }
    if (differing) {
        report_mismatch(runner, frame, first, differing);
    }
}

/* ---- Steps ---- */

static enum nsi_verdict run_frame(struct runner *runner, struct nsi_error *error)
{
    struct nsi_script_run *run = runner->run;
    struct nsi_bus_frame frame;
    if (!nsi_unfold_frame(&runner->buffer, run->script, run->step, &frame, error)) {
        return NSI_BROKEN;
    }
    enum nsi_verdict verdict = run->bus->frame(run->bus, run->step, &frame, error);
    if (verdict != NSI_BROKEN && frame.read_length) {
        if (run->read) {
            run->read(run, frame.read, frame.read_length);
        }
        check_expectations(runner, &frame);
    }
    return verdict;
}

/* Where an image names the part, the parser could not check the block against it. */
static bool start_block(struct runner *runner, struct nsi_error *error)
{
    struct nsi_script_run *run = runner->run;
    return_callback(runner);
    if (!run->bus->start(run->bus, run->script, run->step, error)) {
        return false;
    }
    borrow_callback(runner, run->bus->chip);
    if (run->step->part.part || !runner->chip) {
        return true;
    }
    const struct nsi_step *end = run->script->steps + run->script->step_count;
    for (const struct nsi_step *step = run->step + 1; step < end && step->kind != NSI_STEP_PART;
         step++) {
        if (!nsi_step_fits(step, runner->chip->part, error)) {
            run->step = step;
            return false;
        }
    }
    return true;
}

static enum nsi_verdict run_step(struct runner *runner, struct nsi_error *error)
{
    struct nsi_script_run *run = runner->run;
    switch (run->step->kind) {
    case NSI_STEP_PART:
        return start_block(runner, error) ? NSI_PASSED : NSI_BROKEN;
    case NSI_STEP_FRAME:
        return run_frame(runner, error);
    default:
        return run->bus->apply(run->bus, run->step, error);
    }
}

static void take_warning(struct runner *runner)
{
    struct nsi_script_run *run = runner->run;
    const char *warning = run->bus->warning;
    run->bus->warning = NULL;
    if (warning && run->strict) {
        report_unmet(runner, warning);
    } else if (warning && run->warning) {
        run->warning(run, warning);
    }
}

enum nsi_verdict nsi_run_script(struct nsi_script_run *run, const struct nsi_script *script,
                                struct nsi_error *error)
{
    struct runner runner = {.run = run};
    enum nsi_verdict verdict = NSI_PASSED;
    run->script = script;
    for (size_t i = 0; i < script->step_count && !run->stopped; i++) {
        run->step = &script->steps[i];
        runner.met = 0;
        if (run->before_step) {
            run->before_step(run);
        }
        verdict = run_step(&runner, error);
        take_warning(&runner);
        if (verdict == NSI_BROKEN) {
            nsi_fail_at_step(script, run->step, error);
            break;
        }
        if (verdict == NSI_UNMET) {
            report_unmet(&runner, error->text);
        }
        check_marks(&runner);
    }
    return_callback(&runner);
    nsi_free_frame_buffer(&runner.buffer);
    return verdict == NSI_BROKEN ? NSI_BROKEN : runner.failed ? NSI_UNMET : NSI_PASSED;
}
