#include "lib/sweep/call.h"

#include "lib/share/share.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    FINDINGS_LISTED = 3
};

/* Stays with the chip for the length of one call. */
struct watch {
    struct nsi_observer observer;
    const struct nsi_call *call;
    struct nsi_verdict *verdict;
    uint32_t fail_on;
    unsigned listed;
    const char *failing_rule;
};

static bool fails(const struct watch *watch, const norsim_finding *finding)
{
    return finding->fatal ||
           (watch->fail_on == NORSIM_FAIL_ON_ERROR && finding->severity == NORSIM_ERROR) ||
           (watch->fail_on == NORSIM_FAIL_ON_WARNING && finding->severity >= NORSIM_WARNING);
}

static void note_finding(struct nsi_observer *self, norsim_chip *chip, enum nsi_rule rule,
                         const norsim_finding *finding)
{
    (void)chip;
    struct watch *watch = (struct watch *)self;
    bool decides = !watch->failing_rule && fails(watch, finding);
    if (decides) {
        watch->failing_rule = nsi_rules[rule].name;
    }
    if (watch->call->is_workload || finding->severity == NORSIM_NOTE) {
        return;
    }
    if (watch->call->foreground) {
        norsim_finding survivable = *finding;
        survivable.fatal = false;
        norsim_print_finding(NULL, &survivable);
    } else if (decides || (finding->occurrence == 1 && watch->listed < FINDINGS_LISTED)) {
        char *text = watch->verdict->findings;
        size_t used = strlen(text);
        snprintf(text + used, NSI_FINDINGS_TEXT - used, "norsim: %s: %s [%s]\n",
                 nsi_severity_name(finding->severity), finding->message, finding->rule);
        watch->listed++;
    }
}

static const struct nsi_call *call_on(const norsim_chip *chip)
{
    for (const struct nsi_observer *each = chip->observers; each; each = each->next) {
        if (each->finding == note_finding) {
            return ((const struct watch *)each)->call;
        }
    }
    return NULL;
}

void norsim_mark(norsim_chip *chip, uint64_t mark)
{
    const struct nsi_call *call = call_on(chip);
    if (!call) {
        (void)nsi_borrowed_post(chip, &mark, sizeof mark);
    } else if (call->journal) {
        nsi_record_mark(call->journal, mark);
    }
}

uint64_t norsim_last_mark(const norsim_chip *chip)
{
    const struct nsi_call *call = call_on(chip);
    if (call) {
        return call->mark;
    }
    const struct nsi_sweep_note *note = nsi_borrowed_note(chip);
    return note ? note->mark : 0;
}

static const char *role_of(const struct nsi_call *call)
{
    return call->is_workload ? "workload" : "check";
}

void nsi_blame(struct nsi_verdict *verdict, const struct nsi_call *call, const char *what)
{
    snprintf(verdict->failure, sizeof verdict->failure, "the %s %.140s", role_of(call), what);
}

void nsi_cannot_start(struct nsi_verdict *verdict, const struct nsi_call *call, const char *cause)
{
    verdict->broken = true;
    snprintf(verdict->failure, sizeof verdict->failure, "cannot start the %s: %s", role_of(call),
             cause);
}

static void call_function(const struct nsi_caller *caller, norsim_chip *chip,
                          const struct nsi_call *call)
{
    const norsim_sweep_config *config = caller->config;
    int value = (call->is_workload ? config->workload : config->check)(chip, config->user);
    if (value != 0) {
        char what[32];
        snprintf(what, sizeof what, "returned %d", value);
        nsi_blame(caller->verdict, call, what);
    }
}

/* Findings start from none, and what a run does to rules and callbacks ends with it. */
static void call_here(const struct nsi_caller *caller, norsim_chip *chip,
                      const struct nsi_call *call)
{
    struct nsi_verdict *verdict = caller->verdict;
    struct watch watch = {.observer = {.finding = note_finding},
                          .call = call,
                          .verdict = verdict,
                          .fail_on = caller->config->fail_on};
    struct nsi_recorder recorder;
    uint8_t actions[NSI_RULES];
    norsim_finding_fn *on_finding = chip->on_finding;
    void *user = chip->user;
    memcpy(actions, chip->store->tally.action, sizeof actions);
    if (!call->is_workload && on_finding == norsim_print_finding) {
        norsim_on_finding(chip, NULL, NULL);
    }
    norsim_clear_findings(chip);
    nsi_observe(chip, &watch.observer);
    if (call->journal) {
        nsi_record_start(&recorder, call->journal, chip, call->mark);
    }

    if (caller->launcher) {
        caller->launcher->launch(caller->launcher, chip, call, verdict);
    } else {
        call_function(caller, chip, call);
    }

    if (call->journal) {
        nsi_record_stop(&recorder, chip);
    }
    nsi_unobserve(chip, &watch.observer);
    norsim_on_finding(chip, on_finding, user);
    memcpy(chip->store->tally.action, actions, sizeof actions);
    if (watch.failing_rule && !verdict->failure[0]) {
        char what[80];
        snprintf(what, sizeof what, "raised the finding [%s]", watch.failing_rule);
        nsi_blame(verdict, call, what);
    }
    verdict->returned = true;
}

static void call_in_child(const struct nsi_caller *caller, norsim_chip *chip,
                          const struct nsi_call *call)
{
    struct nsi_verdict *verdict = caller->verdict;
    struct nsi_child child;
    pid_t pid = nsi_fork_child(&child, !call->is_workload);
    if (pid < 0) {
        nsi_cannot_start(verdict, call, strerror(errno));
        return;
    }
    if (pid == 0) {
        call_here(caller, chip, call);
        fflush(NULL);
        _exit(0);
    }
    uint64_t timeout_ms = nsi_time_allowed_ms(call, caller->config->timeout_ms);
    nsi_watch_child(&child, timeout_ms, NULL, NULL);
    nsi_reap_child(&child);
    memcpy(verdict->output, child.output, child.length + 1);
    if (!verdict->returned || child.status > 0) {
        char what[96];
        nsi_describe_ending(&child, timeout_ms, what, sizeof what);
        nsi_blame(verdict, call, child.status == 0 ? "exited instead of returning" : what);
    }
}

static void add_findings_to_output(struct nsi_verdict *verdict)
{
    size_t used = strlen(verdict->output);
    if (used > 0 && verdict->output[used - 1] != '\n') {
        verdict->output[used++] = '\n';
    }
    memcpy(verdict->output + used, verdict->findings, strlen(verdict->findings) + 1);
}

bool nsi_call(const struct nsi_caller *caller, norsim_chip *chip, const struct nsi_call *call)
{
    struct nsi_verdict *verdict = caller->verdict;
    verdict->returned = false;
    verdict->broken = false;
    verdict->failure[0] = '\0';
    verdict->output[0] = '\0';
    verdict->findings[0] = '\0';
    if (caller->launcher || caller->config->in_process || call->foreground) {
        call_here(caller, chip, call);
    } else {
        call_in_child(caller, chip, call);
    }
    if (verdict->failure[0]) {
        add_findings_to_output(verdict);
    }
    return !verdict->failure[0];
}
