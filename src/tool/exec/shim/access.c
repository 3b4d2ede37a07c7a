/* This process's turns on the shared device. */
#include "lib/share/borrower.h"
#include "tool/exec/device.h"
#include "tool/exec/handover.h"
#include "tool/exec/shim/shim.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

_Static_assert(sizeof(struct spidev_settings) <= NSI_SHARE_DEVICE_SIZE, "they are kept there");

static struct nsi_borrower *borrower;
static struct spidev device;

static void join(void)
{
    device.bufsiz = (uint32_t)shim_handover()[SPIDEV_BUFSIZ];
    device.tx_buffer = malloc(device.bufsiz);
    borrower = device.tx_buffer ? nsi_borrow() : NULL;
    if (borrower) {
        device.chip = borrower->chip;
        device.settings = (struct spidev_settings *)(void *)borrower->region.header->device;
    }
}

/* Returns 0 or an errno. */
static int begin_turn(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, join);
    int error = borrower ? nsi_borrower_enter(borrower) : ESHUTDOWN;
    if (!error) {
        if (!device.settings->default_hz) {
            spidev_prepare(&device, shim_handover()[SPIDEV_REAL_PACE]);
        }
        device.sleep_until_ns = 0;
    }
    return error;
}

/* Returns `result`, unless the program would take it for a write that the image lacks. */
static long end_turn(long result)
{
    result = borrower->lost_change ? -ESHUTDOWN : result;
    uint64_t until_ns = device.sleep_until_ns;
    nsi_borrower_leave(borrower);
    if (until_ns) {
        struct timespec until = {(time_t)(until_ns / 1000000000), (long)(until_ns % 1000000000)};
        while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR) {
        }
    }
    return result;
}

/* A result in the kernel's form, as the C library passes it on. */
static long finish(long result, int errno_before)
{
    errno = result < 0 ? (int)-result : errno_before;
    return result < 0 ? -1 : result;
}

/* The kernel grants a write lease only on a file that is not open anywhere else. */
static bool is_only_user(int fd)
{
    return fcntl(fd, F_SETLEASE, F_WRLCK) == 0 && fcntl(fd, F_SETLEASE, F_UNLCK) == 0;
}

static long open_device(int flags)
{
    int error = begin_turn();
    if (error) {
        return error == ESHUTDOWN ? -ENXIO : -error;
    }
    int fd = NEXT(open64)(shim_stand_in(SHIM_DEVICE), flags);
    long result = fd < 0 ? -errno : fd;
    if (fd >= 0 && is_only_user(fd)) {
        spidev_forget_speed(&device);
    }
    (void)end_turn(0);
    return result;
}

int shim_open(enum shim_file file, int flags)
{
    int before = errno;
    if ((flags & O_CREAT) && (flags & O_EXCL)) {
        return (int)finish(-EEXIST, before);
    }
    flags &= ~(O_CREAT | O_EXCL | O_TRUNC | O_NOFOLLOW);
    if (file == SHIM_DEVICE) {
        return (int)finish(open_device(flags), before);
    }
    if ((flags & O_ACCMODE) != O_RDONLY) {
        return (int)finish(-EACCES, before);
    }
    return NEXT(open64)(shim_stand_in(file), flags);
}

int shim_ioctl(unsigned request, void *argument)
{
    int before = errno;
    long result = -begin_turn();
    if (result == 0) {
        result = end_turn(spidev_ioctl(&device, request, argument));
    }
    return (int)finish(result, before);
}

ssize_t shim_read(void *data, size_t length)
{
    int before = errno;
    long result = -begin_turn();
    if (result == 0) {
        result = end_turn(spidev_read(&device, data, length));
    }
    return finish(result, before);
}

ssize_t shim_write(const void *data, size_t length)
{
    int before = errno;
    long result = -begin_turn();
    if (result == 0) {
        result = end_turn(spidev_write(&device, data, length));
    }
    return finish(result, before);
}
