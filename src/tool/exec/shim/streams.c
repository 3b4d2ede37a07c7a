/* stdio. The C library's own streams call the kernel directly, so one on the device is a custom
 * stream that goes through read() and write(). */
#include "tool/exec/shim/shim.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct stream {
    int fd;
    char buffer[4096]; /* as large as a stream on the real device has */
};

/* By descriptor: the program's stdin and stdout, and what stands for them while they are the
 * device. */
static struct {
    FILE *own;
    FILE *custom;
} standard[2];

/* A child of vfork() has another ID, and must leave this memory alone. */
static pid_t this_process;

static ssize_t read_stream(void *cookie, char *data, size_t length)
{
    return read(((struct stream *)cookie)->fd, data, length);
}

static ssize_t write_stream(void *cookie, const char *data, size_t length)
{
    ssize_t written = write(((struct stream *)cookie)->fd, data, length);
    return written < 0 ? 0 : written;
}

static int seek_stream(void *cookie, off64_t *offset, int whence)
{
    *offset = lseek64(((struct stream *)cookie)->fd, *offset, whence);
    return *offset < 0 ? -1 : 0;
}

static int close_stream(void *cookie)
{
    int fd = ((struct stream *)cookie)->fd;
    if (fd == STDIN_FILENO || fd == STDOUT_FILENO) {
        standard[fd].custom = NULL;
    }
    free(cookie);
    return close(fd);
}

static FILE *custom_stream(int fd, const char *mode)
{
    static const cookie_io_functions_t functions = {read_stream, write_stream, seek_stream,
                                                    close_stream};
    struct stream *stream = malloc(sizeof *stream);
    FILE *file = stream ? fopencookie(stream, mode, functions) : NULL;
    if (!file) {
        free(stream);
        return NULL;
    }
    stream->fd = fd;
    file->_fileno = fd; /* for ioctl(fileno(file), ...) */
    (void)setvbuf(file, stream->buffer, _IOFBF, sizeof stream->buffer);
    return file;
}

static FILE *open_stream(enum shim_file file, const char *mode)
{
    int flags = strchr(mode, '+') ? O_RDWR : mode[0] == 'r' ? O_RDONLY : O_WRONLY;
    flags |= (strchr(mode, 'e') ? O_CLOEXEC : 0) | (strchr(mode, 'x') ? O_CREAT | O_EXCL : 0);
    int fd = shim_open(file, flags);
    FILE *stream = fd < 0 ? NULL : fdopen(fd, mode);
    if (!stream && fd >= 0) {
        int error = errno;
        close(fd);
        errno = error;
    }
    return stream;
}

SHIM_EXPORT FILE *fdopen(int fd, const char *modes)
{
    return shim_is_device(fd) ? custom_stream(fd, modes) : NEXT(fdopen)(fd, modes);
}

/* A stream that exists cannot become a custom one, so after freopen() only its descriptor reaches
 * the device, or the new stdin or stdout. */
static FILE *reopened(FILE *stream)
{
    if (stream) {
        shim_update_standard_stream(fileno(stream));
    }
    return stream;
}

#define DEFINE_FOPENS(fopen, freopen)                                                              \
    SHIM_EXPORT FILE *fopen(const char *filename, const char *modes)                               \
    {                                                                                              \
        enum shim_file file = shim_classify(AT_FDCWD, filename, true);                             \
        return file == SHIM_OTHER ? NEXT(fopen)(filename, modes) : open_stream(file, modes);       \
    }                                                                                              \
    SHIM_EXPORT FILE *freopen(const char *filename, const char *modes, FILE *stream)               \
    {                                                                                              \
        enum shim_file file = shim_classify(AT_FDCWD, filename, true);                             \
        const char *path = file == SHIM_OTHER ? filename : shim_stand_in(file);                    \
        return reopened(NEXT(freopen)(path, modes, own_stream(stream)));                           \
    }

static FILE *own_stream(FILE *stream)
{
    for (int fd = STDIN_FILENO; fd <= STDOUT_FILENO; fd++) {
        if (stream == standard[fd].custom) {
            (void)fflush(stream);
            return standard[fd].own;
        }
    }
    return stream;
}

DEFINE_FOPENS(fopen, freopen)
DEFINE_FOPENS(fopen64, freopen64)

void shim_update_standard_stream(int fd)
{
    if ((fd != STDIN_FILENO && fd != STDOUT_FILENO) || getpid() != this_process) {
        return;
    }
    FILE **variable = fd == STDIN_FILENO ? &stdin : &stdout;
    bool is_custom = *variable == standard[fd].custom;
    if (is_custom == shim_is_device(fd)) {
        return;
    }
    if (is_custom) {
        *variable = standard[fd].own;
        return;
    }
    if (!standard[fd].custom) {
        standard[fd].custom = custom_stream(fd, fd == STDIN_FILENO ? "r" : "w");
    }
    if (standard[fd].custom) {
        standard[fd].own = *variable;
        *variable = standard[fd].custom;
    }
}

static void note_process(void)
{
    this_process = getpid();
}

static __attribute__((constructor)) void start(void)
{
    note_process();
    pthread_atfork(NULL, NULL, note_process);
    shim_update_standard_stream(STDIN_FILENO);
    shim_update_standard_stream(STDOUT_FILENO);
}
