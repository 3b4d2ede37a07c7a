#include "tool/exec/preload.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define LIBRARY "libnorsim-spidev.so"

/* From the installed tool's folder to the library's. */
#ifndef NORSIM_MODULE_PATH
#define NORSIM_MODULE_PATH "../lib/norsim"
#endif

enum {
    NODE_FILE,
    BUFSIZ_FILE,
    LIBRARY_FILE
};
enum {
    HANDOVER_VARIABLE,
    PRELOAD_VARIABLE,
    ASAN_VARIABLE
};

static __attribute__((format(printf, 2, 3))) bool fail(struct spidev_preload *preload,
                                                       const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(preload->error, sizeof preload->error, format, arguments);
    va_end(arguments);
    return false;
}

static __attribute__((format(printf, 3, 4))) bool add(struct spidev_preload *preload, int index,
                                                      const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text;
    preload->added[index] = vasprintf(&text, format, arguments) < 0 ? NULL : text;
    va_end(arguments);
    return preload->added[index] || fail(preload, "out of memory");
}

/* Returns an O_PATH descriptor, so that this process does not count as having the file open. */
static int make_stand_in(const char *name, const char *contents, mode_t mode)
{
    int fd = memfd_create(name, MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (fd < 0) {
        return -1;
    }
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/%d/fd/%d", (int)getpid(), fd);
    bool made =
        write(fd, contents, strlen(contents)) >= 0 && fchmod(fd, mode) == 0 &&
        fcntl(fd, F_ADD_SEALS, F_SEAL_SEAL | F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_WRITE) == 0;
    int handle = made ? open(path, O_PATH | O_CLOEXEC) : -1;
    int error = errno;
    close(fd);
    errno = error;
    return handle;
}

static bool hand_over(struct spidev_preload *preload, const struct spidev_options *options)
{
    unsigned bufsiz = options && options->bufsiz ? options->bufsiz : SPIDEV_DEFAULT_BUFSIZ;
    char text[16];
    (void)snprintf(text, sizeof text, "%u\n", bufsiz);
    int *files = preload->files;
    struct stat node;
    files[BUFSIZ_FILE] = make_stand_in("norsim-bufsiz", text, 0444);
    files[NODE_FILE] = files[BUFSIZ_FILE] < 0 ? -1 : make_stand_in("norsim-spidev", "", 0660);
    if (files[NODE_FILE] < 0 || fstat(files[NODE_FILE], &node) != 0) {
        return fail(preload, "cannot make " SPIDEV_PATH ": %s; it needs /proc to be mounted",
                    strerror(errno));
    }
    return add(preload, HANDOVER_VARIABLE, SPIDEV_VARIABLE "=%d %d %d %llu %llu %u %d ",
               (int)getpid(), files[NODE_FILE], files[BUFSIZ_FILE], (unsigned long long)node.st_dev,
               (unsigned long long)node.st_ino, bufsiz, options && options->real_pace);
}

static bool find_library(struct spidev_preload *preload, char path[PATH_MAX])
{
    char folder[PATH_MAX];
    if (!realpath("/proc/self/exe", folder)) {
        return fail(preload, "/proc/self/exe: %s; /proc has to be mounted", strerror(errno));
    }
    *strrchr(folder, '/') = '\0';
    static const char *const places[] = {".", NORSIM_MODULE_PATH};
    for (size_t i = 0; i < NSI_COUNT(places); i++) {
        char place[2 * PATH_MAX];
        (void)snprintf(place, sizeof place, "%s/%s/" LIBRARY, folder, places[i]);
        if (realpath(place, path)) {
            preload->files[LIBRARY_FILE] = open(path, O_RDONLY | O_CLOEXEC);
            return preload->files[LIBRARY_FILE] >= 0 ||
                   fail(preload, "%s: cannot open: %s", path, strerror(errno));
        }
    }
    return fail(preload, LIBRARY " is neither in %s nor in %s/%s; build or install norsim again",
                folder, folder, NORSIM_MODULE_PATH);
}

static bool preload_library(struct spidev_preload *preload)
{
    char path[PATH_MAX];
    if (!find_library(preload, path)) {
        return false;
    }
    /* LD_PRELOAD has no way to quote these. */
    if (strpbrk(path, " :$")) {
        (void)snprintf(path, sizeof path, "/proc/%d/fd/%d", (int)getpid(),
                       preload->files[LIBRARY_FILE]);
    }
    const char *others = getenv("LD_PRELOAD");
    const char *asan = getenv("ASAN_OPTIONS");
    /* A program with gcc's ASan would refuse to start behind any preloaded library. */
    return add(preload, PRELOAD_VARIABLE, "LD_PRELOAD=%s%s%s", others ? others : "",
               others ? ":" : "", path) &&
           add(preload, ASAN_VARIABLE, "ASAN_OPTIONS=verify_asan_link_order=0%s%s", asan ? ":" : "",
               asan ? asan : "");
}

static bool is_among(const char *variable, char *const *variables, size_t count)
{
    size_t name = strcspn(variable, "=") + 1;
    for (size_t i = 0; i < count; i++) {
        if (strncmp(variable, variables[i], name) == 0) {
            return true;
        }
    }
    return false;
}

static bool build_environment(struct spidev_preload *preload, const struct nsi_share *share)
{
    size_t inherited = 0;
    while (environ[inherited]) {
        inherited++;
    }
    const size_t ours = NSI_COUNT(preload->added) + 1;
    char **list = preload->environment = calloc(ours + inherited + 1, sizeof *list);
    if (!list) {
        return fail(preload, "out of memory");
    }
    memcpy(list, preload->added, sizeof preload->added);
    list[ours - 1] = (char *)(uintptr_t)nsi_share_variable(share);
    for (size_t i = 0, count = ours; i < inherited; i++) {
        if (!is_among(environ[i], list, ours)) {
            list[count++] = environ[i];
        }
    }
    return true;
}

bool spidev_preload_open(struct spidev_preload *preload, const struct nsi_share *share,
                         const struct spidev_options *options)
{
    *preload = (struct spidev_preload){.files = {-1, -1, -1}};
    if (preload_library(preload) && hand_over(preload, options) &&
        build_environment(preload, share)) {
        return true;
    }
    spidev_preload_close(preload);
    return false;
}

void spidev_preload_close(struct spidev_preload *preload)
{
    free(preload->environment);
    preload->environment = NULL;
    for (size_t i = 0; i < NSI_COUNT(preload->added); i++) {
        free(preload->added[i]);
        preload->added[i] = NULL;
    }
    for (size_t i = 0; i < NSI_COUNT(preload->files); i++) {
        if (preload->files[i] >= 0) {
            close(preload->files[i]);
            preload->files[i] = -1;
        }
    }
}
