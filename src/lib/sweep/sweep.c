/* The steps of a sweep: record, check with no cut, cut, and tell. */
#include "lib/sweep/sweep.h"

#include "chip/cells.h"
#include "lib/os/clock.h"
#include "lib/os/shared_memory.h"
#include "lib/sweep/hash.h"
#include "lib/sweep/options.h"
#include "util/file.h"
#include "util/print.h"

#include <stdlib.h>

bool nsi_sweep_fail(struct nsi_sweep *sweep, int status, const char *format, ...)
{
    struct nsi_sweep_board *board = sweep->board;
    int none = NORSIM_OK;
    if (atomic_compare_exchange_strong(&board->status, &none, status)) {
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(board->error, sizeof board->error, format, arguments);
        va_end(arguments);
    }
    return false;
}

bool nsi_sweep_no_memory(struct nsi_sweep *sweep)
{
    return nsi_sweep_fail(sweep, NORSIM_E_FULL, "out of memory");
}

bool nsi_sweep_recorded(struct nsi_sweep *sweep, const struct nsi_journal *journal,
                        const char *role)
{
    if (journal->log->full) {
        return nsi_sweep_fail(sweep, NORSIM_E_FULL,
                              "the recording of the %s has passed %s; make it shorter", role,
                              nsi_format_size(journal->log->capacity).text);
    }
    if (journal->rewound) {
        return nsi_sweep_fail(sweep, NORSIM_E_STATE,
                              "the %s restored a snapshot, so it has no one timeline to cut", role);
    }
    return true;
}

bool nsi_sweep_rewind(struct nsi_sweep *sweep)
{
    return norsim_restore(sweep->chip, sweep->start) == NORSIM_OK || nsi_sweep_no_memory(sweep);
}

struct nsi_walk nsi_sweep_walk(const struct nsi_sweep *sweep, const struct nsi_journal *journal,
                               nsi_visit_fn *visit, void *user)
{
    return (struct nsi_walk){
        .journal = journal,
        .chip = sweep->chip,
        .visit = visit,
        .user = user,
        .random_cuts = sweep->config.random_cuts,
        .inside = sweep->config.mode == NORSIM_CUT_ANYWHERE,
        .stable = sweep->config.no_weak_cells,
    };
}

/* All that a cut's outcome depends on, beside the workload. */
static uint64_t fingerprint_chip(const norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    uint64_t hash = nsi_hash_bytes(state->seed, chip->part->name, strlen(chip->part->name));
    hash = nsi_hash_word(hash, state->operations);
    hash = nsi_hash_word(hash, (uint64_t)chip->size << 32 | state->persistent.options);
    hash = nsi_hash_bytes(hash, state->persistent.nv, sizeof state->persistent.nv);
    const uint32_t sectors = nsi_sector_count(chip->part);
    for (uint32_t sector = 0; sector < sectors; sector++) {
        if (chip->flags[sector] & NSI_SECTOR_FILLED) {
            const uint8_t *cells = nsi_cell(chip, sector * NSI_SECTOR);
            uint32_t length = nsi_sector_length(chip, sector);
            if (!nsi_is_blank(cells, length)) {
                hash = nsi_hash_bytes(nsi_hash_word(hash, sector), cells, length);
            }
        }
    }
    return hash;
}

static bool fail_run(struct nsi_sweep *sweep, const char *before, const char *after)
{
    const struct nsi_verdict *verdict = sweep->caller.verdict;
    if (verdict->broken) {
        return nsi_sweep_fail(sweep, NORSIM_E_IO, "%s", verdict->failure);
    }
    memcpy(sweep->board->output, verdict->output, sizeof verdict->output);
    return nsi_sweep_fail(sweep, NORSIM_E_STATE, "%s%s; %s", before, verdict->failure, after);
}

static bool record_workload(struct nsi_sweep *sweep)
{
    struct nsi_journal *journal = sweep->workload;
    norsim_chip *twin = sweep->extras->workload_chip;
    uint64_t start = fingerprint_chip(sweep->chip) + sweep->config.no_weak_cells;
    struct nsi_call call = {.is_workload = true, .journal = journal};
    if (!nsi_call(&sweep->caller, twin ? twin : sweep->chip, &call)) {
        return fail_run(sweep, "", "it has to succeed with no cut before it can be swept");
    }
    journal->fingerprint = nsi_hash_word(journal->fingerprint, start);
    if (journal->with_frames && journal->frames == 0) {
        return nsi_sweep_fail(sweep, NORSIM_E_STATE,
                              "the workload sent the chip no command, so there is nothing to cut; "
                              "make sure that it uses the sweep's chip");
    }
    if (!journal->with_frames && journal->operations == 0) {
        return nsi_sweep_fail(sweep, NORSIM_E_STATE,
                              "the workload changed nothing: the chip started no program, erase or "
                              "register write; make sure that it uses the sweep's chip, and that "
                              "its commands are not ignored");
    }
    return nsi_sweep_recorded(sweep, journal, "workload");
}

static bool check_uncut(struct nsi_sweep *sweep)
{
    struct nsi_walk walk = nsi_sweep_walk(sweep, sweep->workload, NULL, NULL);
    if (!nsi_sweep_rewind(sweep) || !nsi_walk(&walk)) {
        return nsi_sweep_no_memory(sweep);
    }
    nsi_stage_end(&walk);
    if (nsi_call(&sweep->caller, sweep->chip, &(struct nsi_call){.mark = walk.mark})) {
        return true;
    }
    sweep->extras->fails_uncut = !sweep->caller.verdict->broken;
    return fail_run(sweep,
                    "the check fails even with no cut: after the whole workload and a power "
                    "cycle, ",
                    "mend that first");
}

static void print_results(const struct nsi_sweep *sweep, const struct nsi_outcomes *outcomes,
                          const norsim_sweep_result *result)
{
    const norsim_sweep_config *config = &sweep->config;
    FILE *file = sweep->extras->results ? sweep->extras->results : stderr;
    nsi_print_failures(file, outcomes);
    const char *noun = config->mode == NORSIM_RESET_HOST ? "host reset" : "cut";
    fprintf(file, "%s", nsi_format_count(result->cuts, noun).text);
    if (config->replay) {
        fputs(" replayed", file);
    } else {
        fprintf(file, " %s %s", config->mode == NORSIM_CUT_BETWEEN ? "between" : "in",
                nsi_format_count(result->operations, "operation").text);
    }
    if (config->shards && !config->replay) {
        fprintf(file, " (shard %u of %u)", (unsigned)config->shard, (unsigned)config->shards);
    }
    fprintf(file, ": %zu passed, %zu failed\n", outcomes->count - outcomes->failures,
            outcomes->failures);
    fflush(file);
}

static void tell(struct nsi_sweep *sweep, const struct nsi_outcomes *outcomes,
                 norsim_sweep_result *result)
{
    const norsim_sweep_config *config = &sweep->config;
    result->operations = sweep->workload->operations;
    result->cuts = outcomes->count;
    result->failures = outcomes->failures;
    if (outcomes->first_failure) {
        nsi_format_id(&outcomes->first_failure->path, result->first_failure);
    }
    if (!config->quiet && !sweep->extras->no_results) {
        print_results(sweep, outcomes, result);
    }
    for (size_t i = 0; config->on_cut && i < outcomes->count; i++) {
        struct nsi_cut_words words;
        norsim_cut cut = nsi_public_cut(outcomes, outcomes->all[i], &words);
        config->on_cut(config->user, &cut);
    }
}

static bool make_cuts(struct nsi_sweep *sweep, const struct nsi_path *replay)
{
    sweep->workload = nsi_journal_new(sweep->config.mode == NORSIM_RESET_HOST);
    sweep->outcomes = nsi_log_new();
    sweep->caller.verdict = nsi_map_shared(sizeof *sweep->caller.verdict);
    sweep->start = norsim_take_snapshot(sweep->chip);
    if (!sweep->workload || !sweep->outcomes || !sweep->caller.verdict || !sweep->start) {
        return nsi_sweep_no_memory(sweep);
    }
    if (!record_workload(sweep)) {
        return false;
    }
    return sweep->config.replay ? nsi_revisit_cut(sweep, replay, true)
                                : check_uncut(sweep) && nsi_run_cuts(sweep);
}

/* Returns whether there is JUnit XML to keep. An earlier run's must not stand for a failed one. */
static bool sweep_and_tell(struct nsi_sweep *sweep, const struct nsi_path *replay, FILE *junit,
                           norsim_sweep_result *result)
{
    uint64_t start_ms = nsi_real_ms();
    struct nsi_outcomes outcomes = {0};
    if (!make_cuts(sweep, replay) || (!nsi_sort_outcomes(sweep->outcomes, sweep->chip, &outcomes) &&
                                      !nsi_sweep_no_memory(sweep))) {
        if (junit) {
            nsi_write_junit_error(junit, sweep->board->error, sweep->board->output);
        }
        return sweep->board->status != NORSIM_E_ARGUMENT;
    }
    tell(sweep, &outcomes, result);
    if (junit) {
        nsi_write_junit(junit, &outcomes, nsi_real_ms() - start_ms);
    }
    if (outcomes.first_failure && sweep->config.save_image && !sweep->config.replay) {
        nsi_revisit_cut(sweep, &outcomes.first_failure->path, false);
    }
    free(outcomes.all);
    return true;
}

static void sweep_with_outputs(struct nsi_sweep *sweep, norsim_sweep_result *result)
{
    const norsim_sweep_config *config = &sweep->config;
    struct nsi_path replay = {0};
    struct nsi_output_file junit = {0};
    struct nsi_output_file trial = {0};
    struct nsi_error error;
    if (!nsi_settle_options(sweep, &replay)) {
        return;
    }
    /* A path that cannot be written is refused before the work, not after it. */
    bool ok = !config->save_image || nsi_create_output(&trial, config->save_image, &error);
    nsi_discard_output(&trial);
    ok = ok && (!config->junit || nsi_create_output(&junit, config->junit, &error));
    if (ok && sweep_and_tell(sweep, &replay, junit.file, result) && config->junit) {
        ok = nsi_commit_output(&junit, &error);
    }
    nsi_discard_output(&junit);
    if (!ok) {
        nsi_sweep_fail(sweep, NORSIM_E_IO, "%s", error.text);
    }
}

/* The chip's record of findings is not in a snapshot. */
struct findings {
    struct nsi_tally tally;
    size_t kept_count;
    struct nsi_kept_finding kept[NSI_KEPT_FINDINGS];
};

static void sweep_and_put_back(struct nsi_sweep *sweep, norsim_sweep_result *result)
{
    norsim_chip *chip = sweep->chip;
    struct findings *findings = malloc(sizeof *findings);
    if (!findings) {
        nsi_sweep_no_memory(sweep);
        return;
    }
    findings->tally = chip->store->tally;
    findings->kept_count = chip->kept_count;
    memcpy(findings->kept, chip->kept, chip->kept_count * sizeof *chip->kept);

    sweep_with_outputs(sweep, result);

    if (sweep->start) {
        nsi_sweep_rewind(sweep);
    }
    chip->store->tally = findings->tally;
    chip->kept_count = findings->kept_count;
    memcpy(chip->kept, findings->kept, chip->kept_count * sizeof *chip->kept);
    free(findings);
    norsim_free_snapshot(sweep->start);
    nsi_journal_free(sweep->workload);
    nsi_log_free(sweep->outcomes);
    nsi_unmap_shared(sweep->caller.verdict, sizeof *sweep->caller.verdict);
}

static int refuse(int status, const char *message, const char *output, bool quiet,
                  norsim_sweep_result *result)
{
    snprintf(result->error, sizeof result->error, "%s", message);
    if (!quiet) {
        fputs("norsim: ", stderr);
        nsi_print_safe(stderr, message);
        fputc('\n', stderr);
        nsi_print_output(stderr, output);
    }
    return status;
}

int nsi_sweep(norsim_chip *chip, const norsim_sweep_config *config, struct nsi_sweep_extras *extras,
              norsim_sweep_result *result)
{
    *result = (norsim_sweep_result){0};
    if (!chip || !config) {
        return refuse(NORSIM_E_ARGUMENT, "a sweep needs a chip and a config", "",
                      config && config->quiet, result);
    }
    struct nsi_sweep sweep = {.chip = chip, .config = *config, .extras = extras};
    sweep.caller = (struct nsi_caller){.config = &sweep.config, .launcher = extras->launcher};
    sweep.board = nsi_map_shared(sizeof *sweep.board);
    if (!sweep.board) {
        return refuse(NORSIM_E_FULL, "out of memory", "", config->quiet, result);
    }
    sweep_and_put_back(&sweep, result);
    int status = sweep.board->status;
    if (status != NORSIM_OK) {
        refuse(status, sweep.board->error, sweep.board->output, config->quiet, result);
    } else if (result->failures > 0) {
        status = NORSIM_CUTS_FAILED;
    }
    nsi_unmap_shared(sweep.board, sizeof *sweep.board);
    return status;
}

int norsim_sweep(norsim_chip *chip, const norsim_sweep_config *config, norsim_sweep_result *result)
{
    norsim_sweep_result unwanted;
    return nsi_sweep(chip, config, &(struct nsi_sweep_extras){0}, result ? result : &unwanted);
}
