#include "lib/image/files.h"

#include "lib/image/image.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

/* A process that has just been killed, or is taking a copy, lets go within this time. */
enum {
    LOCK_TRIES = 50,
    LOCK_PAUSE_NS = 10000000,
};

void nsi_close_quietly(int fd)
{
    int code = errno;
    if (fd >= 0) {
        close(fd);
    }
    errno = code;
}

bool nsi_reserve(int fd, size_t size)
{
    struct stat status;
    struct rlimit limit;
    if (fstat(fd, &status) != 0) {
        return false;
    }
    bool grows = (uint64_t)status.st_size < size;
    if (!grows && (uint64_t)status.st_blocks * 512 >= size) {
        return true;
    }
    /* Past this limit the kernel would kill the process. */
    if (grows && getrlimit(RLIMIT_FSIZE, &limit) == 0 && size > limit.rlim_cur) {
        errno = EFBIG;
        return false;
    }
    int code;
    do {
        code = posix_fallocate(fd, 0, (off_t)size);
    } while (code == EINTR);
    if (code != 0 && grows && ftruncate(fd, status.st_size) != 0) {
        return false;
    }
    errno = code;
    return code == 0;
}

uint8_t *nsi_map_reserved(int fd, size_t size)
{
    if (!nsi_reserve(fd, size)) {
        return NULL;
    }
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

bool nsi_name_image_files(struct nsi_image_files *files, const char *path,
                          norsim_image_error *error)
{
    files->raw = -1;
    files->state = -1;
    if (!path || !path[0]) {
        return nsi_image_refuse(error, "the name of the image file is empty");
    }
    if (strlen(path) + sizeof NSI_STATE_SUFFIX > PATH_MAX) {
        return nsi_image_refuse(error, "%.60s...: the path is too long", path);
    }
    stpcpy(files->path, path);
    stpcpy(stpcpy(files->state_path, path), NSI_STATE_SUFFIX);
    return true;
}

void nsi_close_image_files(struct nsi_image_files *files)
{
    nsi_close_quietly(files->raw);
    nsi_close_quietly(files->state);
    files->raw = -1;
    files->state = -1;
}

/* Leaves `*fd` at -1 if there is no such file. */
static bool open_regular(const char *path, bool writable, int *fd, uint64_t *size,
                         norsim_image_error *error)
{
    struct stat status;
    if (lstat(path, &status) != 0 && errno == ENOENT) {
        return true;
    }
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return nsi_image_refuse(error, "%s: not a regular file, so it cannot be part of an image",
                                path);
    }
    *fd = open(path, (writable ? O_RDWR : O_RDONLY) | O_CLOEXEC | O_NONBLOCK);
    if (*fd >= 0 && *fd <= STDERR_FILENO) {
        /* With a standard stream closed, what the program prints would land in the image. */
        int low = *fd;
        *fd = fcntl(low, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
        nsi_close_quietly(low);
    }
    if (*fd < 0 || fstat(*fd, &status) != 0) {
        return nsi_image_fail_errno(error, path, writable ? "open it for writing" : "open it");
    }
    *size = (uint64_t)status.st_size;
    return true;
}

/* False only if another holds the lock: a file system without locks lets everyone in. */
static bool try_lock(int fd, bool writable)
{
    return flock(fd, (writable ? LOCK_EX : LOCK_SH) | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

static bool in_use(const char *path, norsim_image_error *error)
{
    return nsi_image_fail(error, NORSIM_E_STATE,
                          "%s: the image is in use by another process or chip; stop that one, or "
                          "work on a copy",
                          path);
}

bool nsi_open_state_file(struct nsi_image_files *files, bool writable, norsim_image_error *error)
{
    return open_regular(files->state_path, writable, &files->state, &files->state_size, error) &&
           (files->state < 0 || try_lock(files->state, writable) ||
            in_use(files->state_path, error));
}

/* Whoever had the lock before may have put another file in this one's place. */
static bool lock_raw(const struct nsi_image_files *files, bool writable)
{
    struct stat held;
    struct stat named;
    return try_lock(files->raw, writable) && fstat(files->raw, &held) == 0 &&
           stat(files->path, &named) == 0 && held.st_dev == named.st_dev &&
           held.st_ino == named.st_ino;
}

bool nsi_open_image_files(struct nsi_image_files *files, bool writable, norsim_image_error *error)
{
    for (int tries = 1;; tries++) {
        norsim_image_error outcome = {0};
        nsi_close_image_files(files);
        if (open_regular(files->path, writable, &files->raw, &files->raw_size, &outcome) &&
            (files->raw < 0 || lock_raw(files, writable) || in_use(files->path, &outcome)) &&
            nsi_open_state_file(files, writable, &outcome)) {
            return true;
        }
        nsi_close_image_files(files);
        if (outcome.status != NORSIM_E_STATE || tries == LOCK_TRIES) {
            *error = outcome;
            return false;
        }
        nanosleep(&(struct timespec){.tv_nsec = LOCK_PAUSE_NS}, NULL);
    }
}
