/* Calls on a descriptor. Reads and writes go to the kernel first, and only an answer that the
 * device's stand-in would give leads to a look at the descriptor, so other files pay nothing. */
#include "tool/exec/shim/shim.h"

#include <errno.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/uio.h>
#include <unistd.h>

/* What programs built with _FORTIFY_SOURCE call. */
ssize_t __read_chk(int fd, void *data, size_t length, size_t room);
ssize_t __pread_chk(int fd, void *data, size_t length, off_t offset, size_t room);
ssize_t __pread64_chk(int fd, void *data, size_t length, off64_t offset, size_t room);

/* A descriptor that was the device when last used, and has not been closed since; or -1. It spares
 * each message a system call. */
static _Atomic int known_device = -1;

static void forget(void)
{
    known_device = -1;
}

static int fail(int error)
{
    errno = error;
    return -1;
}

/* The kernel answers these itself for a regular file, such as the device's stand-in. */
static bool asks_for_size(unsigned request)
{
    return request == FIONREAD || request == FIOQSIZE;
}

SHIM_EXPORT int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (asks_for_size((unsigned)request) && shim_is_device(fd)) {
        return fail(ENOTTY);
    }
    if (_IOC_TYPE(request) != SPI_IOC_MAGIC || fd < 0) {
        return NEXT(ioctl)(fd, request, argument);
    }
    if (fd != known_device) {
        if (!shim_is_device(fd)) {
            return NEXT(ioctl)(fd, request, argument);
        }
        known_device = fd;
    }
    return shim_ioctl((unsigned)request, argument);
}

static bool read_the_device(int fd, ssize_t result)
{
    return result == 0 && shim_is_device(fd);
}

static bool wrote_the_device(int fd, ssize_t result)
{
    return (result == 0 || (result < 0 && errno == EPERM)) && shim_is_device(fd);
}

SHIM_EXPORT ssize_t read(int fd, void *buf, size_t nbytes)
{
    ssize_t result = NEXT(read)(fd, buf, nbytes);
    return read_the_device(fd, result) ? shim_read(buf, nbytes) : result;
}

SHIM_EXPORT ssize_t __read_chk(int fd, void *data, size_t length, size_t room)
{
    ssize_t result = NEXT(__read_chk)(fd, data, length, room);
    return read_the_device(fd, result) ? shim_read(data, length) : result;
}

SHIM_EXPORT ssize_t write(int fd, const void *buf, size_t n)
{
    ssize_t result = NEXT(write)(fd, buf, n);
    return wrote_the_device(fd, result) ? shim_write(buf, n) : result;
}

/* As in the kernel, each piece is a message of its own. */
static ssize_t each_piece(const struct iovec *pieces, int count, bool writing)
{
    ssize_t total = 0;
    for (const struct iovec *piece = pieces; piece < pieces + count; piece++) {
        ssize_t result = piece->iov_len == 0 ? 0
                         : writing           ? shim_write(piece->iov_base, piece->iov_len)
                                             : shim_read(piece->iov_base, piece->iov_len);
        if (result < 0) {
            return total > 0 ? total : result;
        }
        total += result;
    }
    return total;
}

SHIM_EXPORT ssize_t readv(int fd, const struct iovec *iovec, int count)
{
    ssize_t result = NEXT(readv)(fd, iovec, count);
    return read_the_device(fd, result) ? each_piece(iovec, count, false) : result;
}

SHIM_EXPORT ssize_t writev(int fd, const struct iovec *iovec, int count)
{
    ssize_t result = NEXT(writev)(fd, iovec, count);
    return wrote_the_device(fd, result) ? each_piece(iovec, count, true) : result;
}

static int cannot_seek(void)
{
    return fail(ESPIPE);
}

#define DEFINE_SEEKS(offset_type, lseek, pread, pread_chk, pwrite)                                 \
    SHIM_EXPORT offset_type lseek(int fd, offset_type offset, int whence)                          \
    {                                                                                              \
        return shim_is_device(fd) ? cannot_seek() : NEXT(lseek)(fd, offset, whence);               \
    }                                                                                              \
    SHIM_EXPORT ssize_t pread(int fd, void *buf, size_t nbytes, offset_type offset)                \
    {                                                                                              \
        ssize_t result = NEXT(pread)(fd, buf, nbytes, offset);                                     \
        return read_the_device(fd, result) ? cannot_seek() : result;                               \
    }                                                                                              \
    SHIM_EXPORT ssize_t pread_chk(int fd, void *data, size_t length, offset_type offset,           \
                                  size_t room)                                                     \
    {                                                                                              \
        ssize_t result = NEXT(pread_chk)(fd, data, length, offset, room);                          \
        return read_the_device(fd, result) ? cannot_seek() : result;                               \
    }                                                                                              \
    SHIM_EXPORT ssize_t pwrite(int fd, const void *buf, size_t n, offset_type offset)              \
    {                                                                                              \
        ssize_t result = NEXT(pwrite)(fd, buf, n, offset);                                         \
        return wrote_the_device(fd, result) ? cannot_seek() : result;                              \
    }

DEFINE_SEEKS(off_t, lseek, pread, __pread_chk, pwrite)
DEFINE_SEEKS(off64_t, lseek64, pread64, __pread64_chk, pwrite64)

/* preadv2() and pwritev2() take an offset of -1 as none. A driver with plain read and write
 * functions gets no flag but RWF_HIPRI. */
static ssize_t each_piece_at(const struct iovec *pieces, int count, off64_t offset, int flags,
                             bool writing)
{
    return offset != -1         ? cannot_seek()
           : flags & ~RWF_HIPRI ? fail(EOPNOTSUPP)
                                : each_piece(pieces, count, writing);
}

#define DEFINE_VECTORS(offset_type, preadv, pwritev, preadv2, pwritev2)                            \
    SHIM_EXPORT ssize_t preadv(int fd, const struct iovec *iovec, int count, offset_type offset)   \
    {                                                                                              \
        ssize_t result = NEXT(preadv)(fd, iovec, count, offset);                                   \
        return read_the_device(fd, result) ? cannot_seek() : result;                               \
    }                                                                                              \
    SHIM_EXPORT ssize_t pwritev(int fd, const struct iovec *iovec, int count, offset_type offset)  \
    {                                                                                              \
        ssize_t result = NEXT(pwritev)(fd, iovec, count, offset);                                  \
        return wrote_the_device(fd, result) ? cannot_seek() : result;                              \
    }                                                                                              \
    SHIM_EXPORT ssize_t preadv2(int fp, const struct iovec *iovec, int count, offset_type offset,  \
                                int flags)                                                         \
    {                                                                                              \
        ssize_t result = NEXT(preadv2)(fp, iovec, count, offset, flags);                           \
        return read_the_device(fp, result) ? each_piece_at(iovec, count, offset, flags, false)     \
                                           : result;                                               \
    }                                                                                              \
    SHIM_EXPORT ssize_t pwritev2(int fd, const struct iovec *iodev, int count, offset_type offset, \
                                 int flags)                                                        \
    {                                                                                              \
        ssize_t result = NEXT(pwritev2)(fd, iodev, count, offset, flags);                          \
        return wrote_the_device(fd, result) ? each_piece_at(iodev, count, offset, flags, true)     \
                                            : result;                                              \
    }

DEFINE_VECTORS(off_t, preadv, pwritev, preadv2, pwritev2)
DEFINE_VECTORS(off64_t, preadv64, pwritev64, preadv64v2, pwritev64v2)

/* ---- What only a file with contents can do ----
 * mmap() is not among these: allocators and sanitizers call it before NEXT() can work. */

SHIM_EXPORT int fsync(int fd)
{
    return shim_is_device(fd) ? fail(EINVAL) : NEXT(fsync)(fd);
}

SHIM_EXPORT int fdatasync(int fildes)
{
    return shim_is_device(fildes) ? fail(EINVAL) : NEXT(fdatasync)(fildes);
}

SHIM_EXPORT int ftruncate(int fd, off_t length)
{
    return shim_is_device(fd) ? fail(EINVAL) : NEXT(ftruncate)(fd, length);
}

SHIM_EXPORT int ftruncate64(int fd, off64_t length)
{
    return shim_is_device(fd) ? fail(EINVAL) : NEXT(ftruncate64)(fd, length);
}

/* ---- The ways in which a descriptor ceases to be the device ---- */

SHIM_EXPORT int close(int fd)
{
    if (fd == known_device) {
        forget();
    }
    return NEXT(close)(fd);
}

SHIM_EXPORT int fclose(FILE *stream)
{
    forget();
    return NEXT(fclose)(stream);
}

SHIM_EXPORT int close_range(unsigned fd, unsigned max_fd, int flags)
{
    forget();
    return NEXT(close_range)(fd, max_fd, flags);
}

SHIM_EXPORT void closefrom(int lowfd)
{
    forget();
    NEXT(closefrom)(lowfd);
}

static int replaced(int fd)
{
    forget();
    shim_update_standard_stream(fd);
    return fd;
}

SHIM_EXPORT int dup2(int fd, int fd2)
{
    return replaced(NEXT(dup2)(fd, fd2));
}

SHIM_EXPORT int dup3(int fd, int fd2, int flags)
{
    return replaced(NEXT(dup3)(fd, fd2, flags));
}
