#include "script_test.h"

#include "lib/heap/hosted.h"
#include "tool/run/script/run.h"
#include "tool/session/names.h"

struct test_bus {
    struct nsi_bus bus;
    const struct script_setup *setup;
    norsim_chip *made;
};

struct test_run {
    struct nsi_script_run run;
    const struct script_setup *setup;
    const char *text;
    struct nsi_error *why;
    bool failed;
};

static bool start(struct nsi_bus *bus, const struct nsi_script *script, const struct nsi_step *step,
                  struct nsi_error *error)
{
    (void)script;
    struct test_bus *self = (struct test_bus *)bus;
    norsim_config config = self->setup->config;
    config.options = step->part.options;
    config.quiet = true;
    norsim_free(self->made);
    self->made = step->part.part ? nsi_new_chip(step->part.part, &config, NULL) : NULL;
    bus->chip = step->part.part ? self->made : self->setup->chip;
    return bus->chip || nsi_fail(error, "the chip cannot be made");
}

static void unmet(struct nsi_script_run *run, const char *message)
{
    struct test_run *self = (struct test_run *)run;
    if (self->failed) {
        return;
    }
    self->failed = true;
    const char *line = self->text;
    for (uint32_t i = 1; i < run->step->line && strchr(line, '\n'); i++) {
        line = strchr(line, '\n') + 1;
    }
    size_t length = strcspn(line, "\n");
    const norsim_chip *chip = run->bus->chip;
    nsi_set_error(self->why, "`%.*s` on the %s: %s", length < 100 ? (int)length : 100, line,
                  chip ? chip->part->name : "bus", message);
    nsi_fail_at_step(run->script, run->step, self->why);
}

static void on_finding(struct nsi_script_run *run, const norsim_finding *finding,
                       enum nsi_standing standing)
{
    const struct test_run *self = (const struct test_run *)run;
    bool unwanted = self->setup->no_notes && finding->severity == NORSIM_NOTE;
    if (standing == NSI_FAILING || (standing == NSI_TOLERATED && unwanted)) {
        struct nsi_error message;
        nsi_set_error(&message, "unmarked %s: %s [%s]", nsi_severity_name(finding->severity),
                      finding->message, finding->rule);
        unmet(run, message.text);
    }
}

bool script_passes(const struct script_setup *setup, const char *text, struct nsi_error *why)
{
    static const struct script_setup plain;
    setup = setup ? setup : &plain;
    struct nsi_script_defaults defaults = {.options = setup->config.options,
                                           .added_options = setup->config.options,
                                           .part_is_optional = setup->chip || setup->bus};
    if (setup->part && !nsi_parse_part(setup->part, &defaults.part, &defaults.options, why)) {
        return false;
    }
    size_t length = strlen(text);
    struct nsi_script *script = nsi_parse_script(
        nsi_open_lines_in_memory("script", text, length, length, why), &defaults, why);
    if (!script) {
        return false;
    }
    struct test_bus bus = {{NULL, start, nsi_model_frame, nsi_model_apply}, setup, NULL};
    struct test_run run = {.setup = setup, .text = text, .why = why};
    run.run = (struct nsi_script_run){.bus = setup->bus ? setup->bus : &bus.bus,
                                      .strict = !setup->lenient,
                                      .finding = on_finding,
                                      .unmet = unmet};
    struct nsi_error error;
    enum nsi_verdict verdict = nsi_run_script(&run.run, script, &error);
    if (verdict == NSI_BROKEN && !run.failed) {
        *why = error;
    }
    norsim_free(bus.made);
    nsi_free_script(script);
    return verdict == NSI_PASSED && !run.failed;
}

void script_check(const char *file, int line, const struct script_setup *setup, const char *format,
                  ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) {
        test_fail(file, line, "out of memory");
    }
    struct nsi_error why;
    bool passed = script_passes(setup, text, &why);
    free(text);
    if (!passed) {
        test_fail(file, line, "%s", why.text);
    }
}
