#include "tool/sweep/commands.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const int ending_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};

/* A command has its own process group, so that all it starts can be ended with it. The terminal's
 * signals therefore miss it. */
static volatile sig_atomic_t running_group;

static void end_with_command(int number)
{
    if (running_group) {
        kill(-running_group, SIGKILL);
    }
    signal(number, SIG_DFL);
    raise(number);
}

static void take_mark(void *chip, const void *data, size_t length)
{
    if (length == sizeof(uint64_t)) {
        norsim_mark(chip, *(const uint64_t *)data);
    }
}

void nsi_commands_close(struct nsi_commands *commands)
{
    if (commands->share) {
        spidev_preload_close(&commands->preload);
        commands->share = NULL;
    }
}

static bool share_chip(struct nsi_commands *commands, norsim_chip *chip,
                       const struct nsi_call *call, struct nsi_verdict *verdict)
{
    if (commands->share && commands->chip == chip && commands->process == getpid()) {
        return true;
    }
    nsi_commands_close(commands);
    struct nsi_share *share = nsi_share_new(chip);
    if (!share) {
        nsi_cannot_start(verdict, call, strerror(errno));
        return false;
    }
    if (!spidev_preload_open(&commands->preload, share, &commands->spidev)) {
        nsi_cannot_start(verdict, call, commands->preload.error);
        return false;
    }
    nsi_share_on_post(share, take_mark, chip);
    commands->share = share;
    commands->chip = chip;
    commands->process = getpid();
    return true;
}

static _Noreturn void become_command(const struct nsi_commands *commands,
                                     const struct nsi_call *call)
{
    const char *command = call->is_workload ? commands->workload : commands->check;
    if (call->foreground) {
        char *joined;
        if (commands->debugger && asprintf(&joined, "%s %s", commands->debugger, command) >= 0) {
            command = joined;
        }
    } else {
        setpgid(0, 0);
        int nothing = open("/dev/null", O_RDONLY);
        if (nothing > STDIN_FILENO) {
            dup2(nothing, STDIN_FILENO);
            close(nothing);
        }
    }
    if (call->is_workload || (call->foreground && commands->keep_stdout)) {
        dup2(STDERR_FILENO, STDOUT_FILENO);
    }
    char mark[24];
    snprintf(mark, sizeof mark, "%" PRIu64, call->mark);
    environ = commands->preload.environment;
    setenv(NSI_MARK_VARIABLE, mark, 1);
    execl("/bin/sh", "sh", "-c", command, (char *)NULL);
    fprintf(stderr, "norsim: cannot run /bin/sh: %s\n", strerror(errno));
    _exit(127);
}

static bool play_events(void *share, pid_t pid, int ms)
{
    return nsi_share_wait(share, pid, ms) == NSI_SHARE_EXITED;
}

static void await_background(const struct nsi_commands *commands, struct nsi_child *child,
                             uint64_t timeout_ms)
{
    setpgid(child->pid, child->pid);
    running_group = child->pid;
    nsi_watch_child(child, timeout_ms, play_events, commands->share);
    kill(-child->pid, SIGKILL);
    running_group = 0;
}

/* Ctrl-C is the debugger's. */
static void await_foreground(const struct nsi_commands *commands, struct nsi_child *child,
                             uint64_t timeout_ms)
{
    void (*before)(int) = signal(SIGINT, SIG_IGN);
    nsi_watch_child(child, timeout_ms, play_events, commands->share);
    signal(SIGINT, before);
}

/* The shell outlives a program that crashes, and exits with 128 plus the signal. A program may
 * also choose that status itself, so it is named too. */
static void describe_ending(const struct nsi_child *child, uint64_t timeout_ms, char *text,
                            size_t size)
{
    nsi_describe_ending(child, timeout_ms, text, size);
    int number = WIFEXITED(child->status) ? WEXITSTATUS(child->status) - 128 : 0;
    if (!child->timed_out && number >= SIGHUP && number <= SIGSYS) {
        size_t used = strlen(text);
        snprintf(text + used, size - used, ", which in a shell means %s (signal %d)",
                 strsignal(number), number);
    }
}

static void launch(struct nsi_launcher *self, norsim_chip *chip, const struct nsi_call *call,
                   struct nsi_verdict *verdict)
{
    struct nsi_commands *commands = (struct nsi_commands *)self;
    if (!share_chip(commands, chip, call, verdict)) {
        return;
    }
    *(struct nsi_sweep_note *)nsi_share_note(commands->share) = (struct nsi_sweep_note){call->mark};
    nsi_share_lend(commands->share, call->journal ? 0 : NSI_SHARE_DISCARD_CELLS);

    struct nsi_child child;
    pid_t pid = nsi_fork_child(&child, !call->is_workload && !call->foreground);
    if (pid == 0) {
        become_command(commands, call);
    }
    if (pid < 0) {
        nsi_cannot_start(verdict, call, strerror(errno));
        nsi_share_reclaim(commands->share);
        return;
    }
    uint64_t timeout_ms = nsi_time_allowed_ms(call, call->foreground ? commands->replay_timeout_ms
                                                                     : commands->timeout_ms);
    (call->foreground ? await_foreground : await_background)(commands, &child, timeout_ms);
    nsi_reap_child(&child);
    commands->check_used_chip |= !call->is_workload && nsi_share_used(commands->share);
    nsi_share_reclaim(commands->share);

    memcpy(verdict->output, child.output, child.length + 1);
    if (child.timed_out || child.status != 0) {
        char what[128];
        describe_ending(&child, timeout_ms, what, sizeof what);
        nsi_blame(verdict, call, what);
    }
}

void nsi_commands_open(struct nsi_commands *commands)
{
    commands->launcher.launch = launch;
    commands->share = NULL;
    signal(SIGCHLD, SIG_DFL);
    for (size_t i = 0; i < NSI_COUNT(ending_signals); i++) {
        /* SIGTERM is also how a job learns that the sweep is gone. */
        if (signal(ending_signals[i], end_with_command) == SIG_IGN &&
            ending_signals[i] != SIGTERM) {
            signal(ending_signals[i], SIG_IGN);
        }
    }
}
