#include "lib/os/child.h"

#include "lib/os/clock.h"
#include "util/print.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

enum {
    SLICE_MS = 5,
    LONGEST_SLICE_MS = 250, /* a longer one means that this process itself was stopped */
    FIRST_NAP_NS = 20000,
    READS_AT_A_TIME = 64,
};

pid_t nsi_fork(int death_signal)
{
    pid_t parent = getpid();
    fflush(NULL);
    pid_t pid = fork();
    if (pid == 0) {
#ifdef __linux__
        prctl(PR_SET_PDEATHSIG, death_signal);
#endif
        if (getppid() != parent) {
            raise(death_signal);
        }
    }
    return pid;
}

/* The pipe's own descriptor stays open too, so that its end means the process's. */
static void redirect_output(const int ends[2])
{
    close(ends[0]);
    dup2(ends[1], STDOUT_FILENO);
    dup2(ends[1], STDERR_FILENO);
    setvbuf(stdout, NULL, _IONBF, 0);
    struct rlimit no_core = {0, 0};
    setrlimit(RLIMIT_CORE, &no_core);
}

pid_t nsi_fork_child(struct nsi_child *child, bool capture)
{
    int ends[2] = {-1, -1};
    if (capture && pipe(ends) != 0) {
        return -1;
    }
    pid_t pid = nsi_fork(SIGKILL);
    *child = (struct nsi_child){.pid = pid, .pipe = ends[0]};
    if (!capture) {
        return pid;
    }
    if (pid == 0) {
        redirect_output(ends);
        return 0;
    }
    int cause = errno;
    close(ends[1]);
    if (pid < 0) {
        close(ends[0]);
    } else {
        fcntl(ends[0], F_SETFL, O_NONBLOCK);
    }
    errno = cause;
    return pid;
}

static void keep_output(struct nsi_child *child, const char *data, size_t length)
{
    if (length > NSI_OUTPUT_KEPT) {
        data += length - NSI_OUTPUT_KEPT;
        length = NSI_OUTPUT_KEPT;
        child->clipped = true;
    }
    if (child->length + length > NSI_OUTPUT_KEPT) {
        size_t kept = NSI_OUTPUT_KEPT - length;
        memmove(child->output, child->output + child->length - kept, kept);
        child->length = kept;
        child->clipped = true;
    }
    for (size_t i = 0; i < length; i++) {
        child->output[child->length++] = data[i] ? data[i] : '?';
    }
    child->output[child->length] = '\0';
}

static void close_pipe(struct nsi_child *child)
{
    if (child->pipe >= 0) {
        close(child->pipe);
        child->pipe = -1;
    }
}

static void drain(struct nsi_child *child)
{
    char data[16384];
    for (int i = 0; i < READS_AT_A_TIME && child->pipe >= 0; i++) {
        ssize_t length = read(child->pipe, data, sizeof data);
        if (length < 0) {
            return;
        }
        if (length == 0) {
            close_pipe(child);
        }
        keep_output(child, data, (size_t)length);
    }
}

static bool has_ended(pid_t pid)
{
    siginfo_t info = {0};
    if (waitid(P_PID, (id_t)pid, &info, WEXITED | WNOWAIT | WNOHANG) != 0) {
        return errno != EINTR;
    }
    return info.si_pid != 0;
}

static bool wait_for_pipe(void *context, pid_t pid, int ms)
{
    struct nsi_child *child = context;
    if (child->pipe >= 0) {
        poll(&(struct pollfd){.fd = child->pipe, .events = POLLIN}, 1, ms);
    } else if (!has_ended(pid)) {
        /* A process closes its files a few microseconds before it can be waited for. */
        child->nap_ns += child->nap_ns < ms * 1000000L ? FIRST_NAP_NS + child->nap_ns / 4 : 0;
        nanosleep(&(struct timespec){.tv_nsec = child->nap_ns}, NULL);
    }
    return has_ended(pid);
}

void nsi_watch_child(struct nsi_child *child, uint64_t timeout_ms, nsi_wait_fn *wait, void *context)
{
    if (!wait) {
        wait = wait_for_pipe;
        context = child;
    }
    uint64_t waited_ms = 0;
    uint64_t since_ms = nsi_real_ms();
    while (!wait(context, child->pid, SLICE_MS)) {
        drain(child);
        uint64_t slice_ms = nsi_real_ms() - since_ms;
        since_ms += slice_ms;
        waited_ms += slice_ms < LONGEST_SLICE_MS ? slice_ms : LONGEST_SLICE_MS;
        if (timeout_ms != 0 && waited_ms > timeout_ms) {
            child->timed_out = true;
            return;
        }
    }
}

/* Starts the kept output at a whole line, if it has one. */
static void tidy_output(struct nsi_child *child)
{
    const char *newline = child->clipped ? strchr(child->output, '\n') : NULL;
    if (newline && newline[1]) {
        child->length = strlen(newline + 1);
        memmove(child->output, newline + 1, child->length + 1);
    }
}

void nsi_reap_child(struct nsi_child *child)
{
    if (child->timed_out) {
        kill(child->pid, SIGKILL);
    }
    pid_t reaped;
    do {
        reaped = waitpid(child->pid, &child->status, 0);
    } while (reaped < 0 && errno == EINTR);
    if (reaped < 0) {
        child->status = -1;
    }
    drain(child);
    close_pipe(child);
    tidy_output(child);
}

void nsi_describe_ending(const struct nsi_child *child, uint64_t timeout_ms, char *text,
                         size_t size)
{
    if (child->timed_out) {
        snprintf(text, size, "hung: no result after %s",
                 nsi_format_duration(timeout_ms * 1000000).text);
    } else if (WIFSIGNALED(child->status)) {
        snprintf(text, size, "crashed: %s (signal %d)", strsignal(WTERMSIG(child->status)),
                 WTERMSIG(child->status));
    } else if (WIFEXITED(child->status)) {
        snprintf(text, size, "exited with status %d", WEXITSTATUS(child->status));
    } else {
        snprintf(text, size, "was reaped by another part of the program");
    }
}
