#include "tool/run/scripts.h"

#include "tool/session/console.h"

#include <stdlib.h>

static bool parse_all(const struct nsi_run_request *request, struct nsi_scripts *scripts,
                      struct nsi_error *error)
{
    struct nsi_script_defaults defaults = {
        .part = request->session.part,
        .options = request->session.config.options,
        .added_options = request->added_options,
        .part_is_optional =
            request->via.target ? !request->compare : request->session.image != NULL,
    };
    scripts->list = calloc(request->script_count, sizeof(struct nsi_script *));
    if (!scripts->list) {
        return nsi_fail_memory(error);
    }
    for (size_t i = 0; i < request->script_count; i++) {
        struct nsi_script *script = nsi_parse_script(
            nsi_open_lines(request->scripts[i], NSI_SCRIPT_LINE_BYTES, error), &defaults, error);
        if (!script) {
            return false;
        }
        scripts->list[scripts->count++] = script;
        if (!script->step_count) {
            nsi_say("%s: there is nothing to run in it", script->name);
        }
    }
    return true;
}

/* Refuses a second part where there is only one chip, a real one or an image, and says so if --part
 * has no effect. */
static bool check_parts(const struct nsi_run_request *request, const struct nsi_scripts *scripts,
                        struct nsi_error *error)
{
    const char *holder = request->via.target ? request->via.target : request->session.image;
    const norsim_part *first = NULL;
    bool default_used = false;
    for (size_t i = 0; i < scripts->count; i++) {
        const struct nsi_script *script = scripts->list[i];
        for (size_t j = 0; j < script->step_count; j++) {
            const struct nsi_step *step = &script->steps[j];
            if (step->kind != NSI_STEP_PART || !step->part.part) {
                continue;
            }
            default_used |= step->part.part == request->session.part;
            first = first ? first : step->part.part;
            if (holder && step->part.part != first) {
                nsi_set_error(error, "%s is one chip, and cannot be both an %s and an %s", holder,
                              first->name, step->part.part->name);
                return nsi_fail_at_step(script, step, error);
            }
        }
    }
    if (request->session.part && first && !default_used) {
        nsi_say("the %s of the command line is not used, since `part` lines choose the chip",
                request->session.part->name);
    }
    return true;
}

bool nsi_load_scripts(struct nsi_scripts *scripts, const struct nsi_run_request *request,
                      struct nsi_error *error)
{
    return parse_all(request, scripts, error) && check_parts(request, scripts, error);
}

void nsi_free_scripts(struct nsi_scripts *scripts)
{
    for (size_t i = 0; i < scripts->count; i++) {
        nsi_free_script(scripts->list[i]);
    }
    free(scripts->list);
}
