#include "tool/exec/launch.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    STOP_CHECK_MS = 20,
    TERMINATE_PATIENCE_MS = 2000,
};

static const int passed_on[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};

static volatile sig_atomic_t child;

/* What a terminal sends has reached the child already. */
static void pass_on(int number, siginfo_t *info, void *context)
{
    (void)context;
    int saved = errno;
    if (child > 0 && info->si_code != SI_KERNEL && info->si_pid != child) {
        kill(child, number);
    }
    errno = saved;
}

static void start_passing_on(pid_t pid)
{
    child = pid;
    struct sigaction action = {.sa_sigaction = pass_on, .sa_flags = SA_SIGINFO | SA_RESTART};
    for (size_t i = 0; i < NSI_COUNT(passed_on); i++) {
        sigaction(passed_on[i], &action, NULL);
    }
    /* A reader of the findings that has gone must not cost the image its last writes. */
    (void)signal(SIGPIPE, SIG_IGN);
}

/* The child keeps the signal mask and dispositions that this process was given. Returns its ID,
 * with `cause` set to an errno if it could not run the command; or -1. */
static pid_t start(char **command, char **environment, int *cause)
{
    int failure[2];
    if (pipe2(failure, O_CLOEXEC) != 0) {
        return -1;
    }
    sigset_t all;
    sigset_t given;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &given);
    (void)signal(SIGCHLD, SIG_DFL);
    pid_t pid = fork();
    if (pid == 0) {
        sigprocmask(SIG_SETMASK, &given, NULL);
        execvpe(command[0], command, environment);
        *cause = errno;
        _exit(write(failure[1], cause, sizeof *cause) < 0 ? 126 : 127);
    }
    int saved = errno;
    start_passing_on(pid);
    sigprocmask(SIG_SETMASK, &given, NULL);
    close(failure[1]);
    if (read(failure[0], cause, sizeof *cause) != (ssize_t)sizeof *cause) {
        *cause = 0;
    }
    close(failure[0]);
    errno = saved;
    return pid;
}

static void follow(struct spidev_launch *launch, struct nsi_share *share, pid_t pid)
{
    while (nsi_share_wait(share, pid, STOP_CHECK_MS) == NSI_SHARE_TIMEOUT) {
        if (nsi_session_stopped(launch->session)) {
            kill(pid, SIGTERM);
            if (nsi_share_wait(share, pid, TERMINATE_PATIENCE_MS) == NSI_SHARE_TIMEOUT) {
                kill(pid, SIGKILL);
            }
            break;
        }
    }
    child = 0;
    int status = 0;
    while (waitpid(pid, &status, 0) < 0 && errno == EINTR) {
    }
    launch->signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    launch->status = launch->signal ? 128 + launch->signal : WEXITSTATUS(status);
}

static bool run(struct spidev_launch *launch, struct nsi_share *share, char **environment,
                struct nsi_error *error)
{
    int cause = 0;
    pid_t pid = start(launch->command, environment, &cause);
    if (pid < 0) {
        return nsi_fail_errno(error, launch->command[0], "start");
    }
    follow(launch, share, pid);
    launch->used = nsi_share_used(share);
    if (cause == 0) {
        return true;
    }
    launch->status = cause == ENOENT ? 127 : 126;
    if (cause == ENOENT && !strchr(launch->command[0], '/')) {
        return nsi_fail(error, "%s: not found on PATH; give its whole path", launch->command[0]);
    }
    errno = cause;
    return nsi_fail_errno(error, launch->command[0], "run");
}

static unsigned lending_for(const norsim_chip *chip)
{
    bool watched = chip->watched & ~(uint32_t)NSI_WATCH_finding;
    return chip->eager ? NSI_SHARE_DURABLE : watched ? 0 : NSI_SHARE_DISCARD_CELLS;
}

bool spidev_launch(struct spidev_launch *launch, struct nsi_error *error)
{
    norsim_chip *chip = nsi_session_chip(launch->session);
    unsigned flags = lending_for(chip);
    struct nsi_share *share = nsi_share_new(chip);
    if (!share) {
        return nsi_fail(error, "cannot put the chip in shared memory: %s", strerror(errno));
    }
    struct spidev_preload preload;
    if (!spidev_preload_open(&preload, share, &launch->options)) {
        return nsi_fail(error, "%s", preload.error);
    }
    nsi_share_lend(share, flags);
    bool ran = run(launch, share, preload.environment, error);
    launch->left_selected = nsi_share_reclaim(share);
    spidev_preload_close(&preload);
    return ran;
}
