#include "lib/sweep/options.h"

#include "lib/share/share.h"
#include "util/file.h"
#include "util/print.h"

#include <sched.h>
#include <unistd.h>

static uint32_t count_cores(void)
{
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        cores = CPU_COUNT(&allowed);
    }
#endif
    return cores < 1 ? 1 : cores > NSI_MAX_JOBS ? NSI_MAX_JOBS : (uint32_t)cores;
}

static const char *fault_in_config(const norsim_sweep_config *config, bool needs_functions)
{
    if (needs_functions && (!config->workload || !config->check)) {
        return "a sweep needs both a workload and a check";
    }
    if (config->mode > NORSIM_RESET_HOST) {
        return "mode is not an enum norsim_sweep_mode";
    }
    if (config->fail_on > NORSIM_FAIL_ON_WARNING) {
        return "fail_on is not an enum norsim_sweep_findings";
    }
    if (config->random_cuts > NSI_MAX_RANDOM_CUTS) {
        return "random_cuts is at most 100000";
    }
    if (config->jobs > NSI_MAX_JOBS) {
        return "jobs is at most 1024";
    }
    if (config->shard > config->shards || (config->shards != 0 && config->shard == 0)) {
        return "shard counts from 1 up to shards";
    }
    if (nsi_same_file(config->junit, config->save_image)) {
        return "junit and save_image name the same file";
    }
    for (size_t i = 0; i < NSI_COUNT(config->reserved); i++) {
        if (config->reserved[i] != 0) {
            return "the config has options that this version of norsim lacks; zero what is unused";
        }
    }
    return NULL;
}

static const char *fault_in_chip(const norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    if (chip->eager) {
        return "the chip writes to an image, which the cuts would damage; open it with "
               "NORSIM_IMAGE_COPY";
    }
    if (nsi_borrowed_note(chip)) {
        return "an attached chip cannot be swept; make one with norsim_new()";
    }
    if (state->running.kind != NSI_OP_NONE || state->suspended.kind != NSI_OP_NONE ||
        state->frame.phase != NSI_PHASE_DESELECTED) {
        return "the chip is in the middle of a frame or an operation; let that end first, as "
               "norsim_wait_ready() does";
    }
    return NULL;
}

bool nsi_settle_options(struct nsi_sweep *sweep, struct nsi_path *replay)
{
    norsim_sweep_config *config = &sweep->config;
    const char *fault = fault_in_config(config, !sweep->extras->launcher);
    fault = fault ? fault : fault_in_chip(sweep->chip);
    if (fault) {
        return nsi_sweep_fail(sweep, NORSIM_E_ARGUMENT, "%s", fault);
    }
    if (config->replay && !config->replay[0]) {
        config->replay = NULL;
    }
    if (config->replay) {
        if (!nsi_parse_id(config->replay, replay)) {
            return nsi_sweep_fail(
                sweep, NORSIM_E_ARGUMENT,
                "\"%s\" is not the ID of a cut, which looks like 12.half-9f3c2a17",
                nsi_excerpt(config->replay).text);
        }
        config->mode = nsi_resets_host(replay->points) ? NORSIM_RESET_HOST : NORSIM_CUT_ANYWHERE;
    }
    config->random_cuts = config->random_cuts ? config->random_cuts : NSI_DEFAULT_RANDOM_CUTS;
    config->timeout_ms = config->timeout_ms ? config->timeout_ms : NSI_DEFAULT_TIMEOUT_MS;
    config->jobs = config->jobs ? config->jobs : config->in_process ? 1 : count_cores();
    return true;
}
