/* Makes the cuts. Each job walks the whole recording on its own copy of the chip, and takes the
 * next cut that no other job has. */
#include "lib/os/shared_memory.h"
#include "lib/sweep/progress.h"
#include "lib/sweep/sweep.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

struct job {
    struct nsi_sweep *sweep;
    struct nsi_caller caller;
    struct nsi_journal *recovery;
    struct nsi_progress *progress; /* NULL in a process of its own */
    size_t passed_by;              /* cuts of this shard */
    size_t ticket;                 /* the next of them that is this job's */
    uint64_t order;
    struct nsi_path path;
};

/* Neighbours go to different shards, which evens them out. */
static bool in_shard(const norsim_sweep_config *config, const struct nsi_point *point)
{
    uint64_t sum = (uint64_t)point->operation + point->phase + point->index + point->poll;
    return config->shards == 0 || sum % config->shards == config->shard - 1;
}

static bool count_cut(struct nsi_walk *walk, const struct nsi_point *point)
{
    struct job *job = walk->user;
    job->passed_by += in_shard(&job->sweep->config, point);
    return true;
}

static bool going_on(struct nsi_sweep *sweep)
{
    if (sweep->outcomes->full) {
        return nsi_sweep_fail(sweep, NORSIM_E_FULL,
                              "the list of cuts has passed " NSI_LOG_LIMIT_TEXT
                              "; split the sweep into shards");
    }
    return sweep->board->status == NORSIM_OK;
}

/* Runs the check on the staged chip. True if it passed. */
static bool check_cut(struct job *job, const struct nsi_point *point, struct nsi_journal *journal)
{
    struct nsi_sweep *sweep = job->sweep;
    struct nsi_call call = {.mark = point->mark, .journal = journal};
    bool passed = nsi_call(&job->caller, sweep->chip, &call);
    if (job->caller.verdict->broken) {
        return nsi_sweep_fail(sweep, NORSIM_E_IO, "%s", job->caller.verdict->failure);
    }
    nsi_add_outcome(sweep->outcomes, job->order++, &job->path, job->caller.verdict);
    if (!passed) {
        sweep->board->failures++;
    }
    if (job->progress) {
        nsi_progress_update(job->progress, sweep->board->done, sweep->board->failures);
    }
    return passed;
}

static bool make_recovery_cut(struct nsi_walk *walk, const struct nsi_point *point)
{
    struct job *job = walk->user;
    job->path.depth = 2;
    job->path.points[1] = *point;
    if (nsi_stage_cut(walk, point)) {
        check_cut(job, point, NULL);
    }
    return going_on(job->sweep);
}

static void check_and_cut_again(struct job *job, const struct nsi_point *point)
{
    struct nsi_sweep *sweep = job->sweep;
    norsim_snapshot *staged = norsim_take_snapshot(sweep->chip);
    if (!staged) {
        nsi_sweep_no_memory(sweep);
        return;
    }
    if (check_cut(job, point, job->recovery) && nsi_sweep_recorded(sweep, job->recovery, "check")) {
        struct nsi_walk walk = nsi_sweep_walk(sweep, job->recovery, make_recovery_cut, job);
        if (norsim_restore(sweep->chip, staged) != NORSIM_OK || !nsi_walk(&walk)) {
            nsi_sweep_no_memory(sweep);
        }
    }
    norsim_free_snapshot(staged);
}

static bool make_cut(struct nsi_walk *walk, const struct nsi_point *point)
{
    struct job *job = walk->user;
    struct nsi_sweep *sweep = job->sweep;
    if (!in_shard(&sweep->config, point) || job->passed_by++ != job->ticket) {
        return true;
    }
    job->order = (uint64_t)job->ticket << 32;
    job->path = (struct nsi_path){1, {*point}};
    if (!nsi_stage_cut(walk, point)) {
        return false;
    }
    if (job->recovery) {
        check_and_cut_again(job, point);
    } else {
        check_cut(job, point, NULL);
    }
    sweep->board->done++;
    job->ticket = sweep->board->tickets++;
    return going_on(sweep);
}

static void run_job(struct nsi_sweep *sweep, struct nsi_progress *progress)
{
    struct job job = {.sweep = sweep, .caller = sweep->caller, .progress = progress};
    job.caller.verdict = nsi_map_shared(sizeof *job.caller.verdict);
    if (sweep->config.cut_recovery) {
        job.recovery = nsi_journal_new(sweep->workload->with_frames);
    }
    job.ticket = sweep->board->tickets++;
    struct nsi_walk walk = nsi_sweep_walk(sweep, sweep->workload, make_cut, &job);
    if (!job.caller.verdict || (sweep->config.cut_recovery && !job.recovery) || !nsi_walk(&walk)) {
        nsi_sweep_no_memory(sweep);
    }
    nsi_journal_free(job.recovery);
    nsi_unmap_shared(job.caller.verdict, sizeof *job.caller.verdict);
}

/* Reaps the jobs that have ended, and returns how many are left. */
static size_t reap_jobs(struct nsi_sweep *sweep, pid_t *jobs, size_t count, int flags)
{
    size_t left = 0;
    for (size_t i = 0; i < count; i++) {
        struct nsi_child ended = {0};
        pid_t pid = waitpid(jobs[i], &ended.status, flags);
        if (pid == 0 || (pid < 0 && errno == EINTR)) {
            jobs[left++] = jobs[i];
        } else if (ended.status != 0) {
            char what[96];
            nsi_describe_ending(&ended, 0, what, sizeof what);
            nsi_sweep_fail(sweep, NORSIM_E_IO, "a job of the sweep %s%s", what,
                           sweep->config.in_process ? "; to find the cut, turn in_process off"
                                                    : "");
        }
    }
    return left;
}

static void run_jobs(struct nsi_sweep *sweep, size_t count, struct nsi_progress *progress)
{
    pid_t jobs[NSI_MAX_JOBS];
    int alive[2]; /* its end of file says that all have ended */
    if (pipe(alive) != 0) {
        nsi_sweep_fail(sweep, NORSIM_E_IO, "cannot start a job: %s", strerror(errno));
        return;
    }
    size_t running = 0;
    for (; running < count; running++) {
        jobs[running] = nsi_fork(SIGTERM);
        if (jobs[running] == 0) {
            run_job(sweep, NULL);
            fflush(NULL);
            _exit(0);
        }
        if (jobs[running] < 0) {
            nsi_sweep_fail(sweep, NORSIM_E_IO, "cannot start a job: %s", strerror(errno));
            break;
        }
    }
    close(alive[1]);
    while (running > 0) {
        nsi_progress_update(progress, sweep->board->done, sweep->board->failures);
        struct pollfd end = {.fd = alive[0], .events = POLLIN};
        bool ending = poll(&end, 1, NSI_PROGRESS_PERIOD_MS) > 0;
        running = reap_jobs(sweep, jobs, running, ending ? 0 : WNOHANG);
    }
    close(alive[0]);
}

bool nsi_run_cuts(struct nsi_sweep *sweep)
{
    struct job counter = {.sweep = sweep};
    struct nsi_walk walk = nsi_sweep_walk(sweep, sweep->workload, count_cut, &counter);
    walk.chip = NULL;
    nsi_walk(&walk);
    size_t total = counter.passed_by;
    size_t most = sweep->outcomes->capacity / (sizeof(struct nsi_outcome) + 16);
    if (total > most) {
        return nsi_sweep_fail(sweep, NORSIM_E_FULL,
                              "%zu cuts are too many for one sweep, which takes up to %zu; split "
                              "it into shards",
                              total, most);
    }
    if (!nsi_sweep_rewind(sweep)) {
        return false;
    }

    struct nsi_progress progress = nsi_progress_start(total, sweep->config.quiet);
    size_t jobs = sweep->config.jobs < total ? sweep->config.jobs : total;
    if (jobs > 1) {
        run_jobs(sweep, jobs, &progress);
    } else {
        run_job(sweep, &progress);
    }
    nsi_progress_end(&progress);
    if (going_on(sweep) && sweep->board->done != total) {
        return nsi_sweep_fail(sweep, NORSIM_E_IO, "a job of the sweep exited before it was done");
    }
    return going_on(sweep);
}
