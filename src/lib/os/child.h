/* A child process with a time limit, and the end of its output. */
#ifndef NSI_OS_CHILD_H
#define NSI_OS_CHILD_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

enum {
    NSI_OUTPUT_KEPT = 2048
};

struct nsi_child {
    pid_t pid;
    int pipe; /* from its stdout and stderr, or -1 */
    long nap_ns;
    bool timed_out;
    int status; /* as from waitpid() */
    size_t length;
    bool clipped;
    char output[NSI_OUTPUT_KEPT + 1]; /* the end of what came through the pipe */
};

/* fork(), with stdio flushed first. The child does not outlive its parent. */
pid_t nsi_fork(int death_signal);

/* The same for a child whose output is captured, or not. -1, with errno set, on failure. */
pid_t nsi_fork_child(struct nsi_child *child, bool capture);

/* Waits up to `ms` for a process to end, without reaping it. True if it has. */
typedef bool nsi_wait_fn(void *context, pid_t pid, int ms);

/* Collects output until the child ends, or `timeout_ms` pass; 0 is no limit. `wait` may be NULL. */
void nsi_watch_child(struct nsi_child *child, uint64_t timeout_ms, nsi_wait_fn *wait,
                     void *context);
/* Kills it if it is still running. */
void nsi_reap_child(struct nsi_child *child);

/* "hung: no result after 10 s", "crashed: ...", or "exited with status 3". */
void nsi_describe_ending(const struct nsi_child *child, uint64_t timeout_ms, char *text,
                         size_t size);

#endif
