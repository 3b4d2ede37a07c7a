/* The ways in which a C program reaches the device. It runs under `norsim exec`, on an S25FL116K.
 */
#include "test.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <unistd.h>

#define DEVICE "/dev/spidev0.0"

enum {
    WEL = 2
};

/* The compiler cannot see through these, so a fortified build calls the checking functions. */
static volatile int read_write = O_RDWR;
static volatile size_t one = 1;

static int frame(int fd, const void *tx, uint32_t tx_length, void *rx, uint32_t rx_length)
{
    struct spi_ioc_transfer transfers[] = {{.tx_buf = (uintptr_t)tx, .len = tx_length},
                                           {.rx_buf = (uintptr_t)rx, .len = rx_length}};
    return ioctl(fd, SPI_IOC_MESSAGE(2), transfers);
}

static bool is_the_chip(int fd)
{
    uint8_t id[3] = {0};
    return frame(fd, "\x9F", 1, id, 3) == 4 && memcmp(id, "\x01\x40\x15", 3) == 0;
}

static int status(int fd)
{
    uint8_t value = 0xEE;
    CHECK_EQ(frame(fd, "\x05", 1, &value, 1), 2);
    return value;
}

TEST(each_way_to_open_reaches_the_chip)
{
    int dev = open("/dev", O_RDONLY | O_DIRECTORY);
    int fds[] = {open(DEVICE, O_RDWR),
                 open(DEVICE, read_write),
                 open(DEVICE, O_RDONLY | O_NONBLOCK | O_NOFOLLOW),
                 open(DEVICE, O_WRONLY | O_CREAT | O_TRUNC, 0644),
                 open("//dev/../dev/./spidev0.0", O_RDWR),
                 openat(dev, "spidev0.0", O_RDWR),
                 openat(dev, "spidev0.0", read_write),
                 creat(DEVICE, 0644)};
    for (size_t i = 0; i < sizeof fds / sizeof fds[0]; i++) {
        test_context("way %zu", i);
        CHECK(is_the_chip(fds[i]));
        CHECK_EQ(close(fds[i]), 0);
    }
    close(dev);
    CHECK(open(DEVICE, O_RDWR | O_CREAT | O_EXCL, 0644) < 0 && errno == EEXIST);
    CHECK(open(DEVICE, O_RDONLY | O_DIRECTORY) < 0 && errno == ENOTDIR);
}

TEST(copies_of_a_descriptor_reach_the_chip)
{
    int fd = open(DEVICE, O_RDWR);
    int copies[] = {dup(fd), dup2(fd, 50), dup3(fd, 51, O_CLOEXEC), fcntl(fd, F_DUPFD, 200)};
    close(fd);
    for (size_t i = 0; i < sizeof copies / sizeof copies[0]; i++) {
        CHECK(is_the_chip(copies[i]));
        close(copies[i]);
        CHECK(!is_the_chip(copies[i]) && errno == EBADF);
    }
}

TEST(a_number_that_is_used_again_is_another_file)
{
    for (int way = 0; way < 5; way++) {
        test_context("way %d", way);
        int null = open("/dev/null", O_RDWR);
        int fd = open(DEVICE, O_RDWR);
        CHECK(is_the_chip(fd));
        if (way == 0) {
            dup2(null, fd);
        } else if (way == 1) {
            close(fd);
        } else if (way == 2) {
            close_range((unsigned)fd, (unsigned)fd, 0);
        } else if (way == 3) {
            closefrom(fd);
        } else {
            fclose(fdopen(fd, "r"));
        }
        CHECK(way == 0 || dup(null) == fd);
        CHECK(!is_the_chip(fd) && errno == ENOTTY);
        close(fd);
        close(null);
    }
}

TEST(read_and_write_are_a_frame_each)
{
    int fd = open(DEVICE, O_RDWR);
    CHECK_EQ(write(fd, "\x06", 1), 1);
    CHECK_EQ(status(fd), WEL);
    char disable = 0x04;
    char enable = 0x06;
    CHECK_EQ(writev(fd, (struct iovec[]){{&enable, 1}, {&disable, 1}}, 2), 2);
    CHECK_EQ(status(fd), 0);

    uint8_t id[3];
    struct spi_ioc_transfer open_frame = {.tx_buf = (uintptr_t) "\x9F", .len = 1, .cs_change = 1};
    CHECK_EQ(ioctl(fd, SPI_IOC_MESSAGE(1), &open_frame), 1);
    CHECK_EQ(read(fd, id, 3 * one), 3);
    CHECK_BYTES(id, "\x01\x40\x15", 3);
    CHECK_EQ(ioctl(fd, SPI_IOC_MESSAGE(1), &open_frame), 1);
    CHECK_EQ(readv(fd, &(struct iovec){id + 1, 2}, 1), 2);
    CHECK_BYTES(id, "\x01\x01\x40", 3);

    CHECK(lseek(fd, 0, SEEK_SET) < 0 && errno == ESPIPE);
    CHECK(pread(fd, id, one, 0) < 0 && errno == ESPIPE);
    CHECK(pwrite(fd, id, 1, 0) < 0 && errno == ESPIPE);
    CHECK(!isatty(fd));
    close(fd);
}

TEST(vectors_with_an_offset_are_refused_unless_it_is_minus_one)
{
    int fd = open(DEVICE, O_RDWR);
    uint8_t byte = 0x06;
    struct iovec piece = {&byte, 1};
    CHECK(preadv(fd, &piece, 1, 0) < 0 && errno == ESPIPE);
    CHECK(pwritev(fd, &piece, 1, 0) < 0 && errno == ESPIPE);
    CHECK(preadv2(fd, &piece, 1, 0, 0) < 0 && errno == ESPIPE);
    CHECK(pwritev2(fd, &piece, 1, 0, 0) < 0 && errno == ESPIPE);
    CHECK(pwritev(fd, &piece, 1, -1) < 0 && errno == EINVAL);
    CHECK(pwritev2(fd, &piece, 1, -1, RWF_DSYNC) < 0 && errno == EOPNOTSUPP);
    CHECK_EQ(status(fd), 0);

    CHECK_EQ(pwritev2(fd, &piece, 1, -1, 0), 1);
    struct spi_ioc_transfer open_frame = {.tx_buf = (uintptr_t) "\x05", .len = 1, .cs_change = 1};
    CHECK_EQ(ioctl(fd, SPI_IOC_MESSAGE(1), &open_frame), 1);
    CHECK_EQ(preadv2(fd, &piece, 1, -1, 0), 1);
    CHECK_EQ(byte, WEL);
    CHECK_EQ(write(fd, "\x04", 1), 1);
    close(fd);
}

/* The kernel's own /dev/null lacks the same file operations as spidev. */
TEST(it_has_no_size_and_nothing_to_sync)
{
    const char *paths[] = {DEVICE, "/dev/null"};
    for (size_t i = 0; i < 2; i++) {
        test_context("%s", paths[i]);
        int fd = open(paths[i], O_RDWR);
        int64_t size;
        CHECK(ioctl(fd, FIONREAD, &size) < 0 && errno == ENOTTY);
        CHECK(ioctl(fd, FIOQSIZE, &size) < 0 && errno == ENOTTY);
        CHECK(fsync(fd) < 0 && errno == EINVAL);
        CHECK(fdatasync(fd) < 0 && errno == EINVAL);
        CHECK(ftruncate(fd, 0) < 0 && errno == EINVAL);
        CHECK_EQ(ioctl(fd, FIONBIO, &(int){1}), 0);
        close(fd);
    }
}

TEST(a_regular_file_keeps_its_offsets_and_size)
{
    FILE *file = tmpfile();
    int fd = fileno(file);
    char text[] = "ab";
    struct iovec piece = {text, 2};
    int size = 0;
    CHECK(pwritev(fd, &piece, 1, 0) == 2 && pwritev2(fd, &piece, 1, 2, 0) == 2);
    CHECK(ftruncate(fd, 3) == 0 && fsync(fd) == 0 && fdatasync(fd) == 0);
    CHECK(ioctl(fd, FIONREAD, &size) == 0 && size == 3);
    CHECK(preadv(fd, &piece, 1, 1) == 2 && preadv2(fd, &piece, 1, 3, 0) == 0);
    CHECK_BYTES(text, "ba", 2);
    fclose(file);
}

TEST(streams_reach_the_chip)
{
    FILE *streams[] = {fopen(DEVICE, "r+b"), fdopen(open(DEVICE, O_RDWR), "w")};
    for (size_t i = 0; i < 2; i++) {
        CHECK(streams[i] && is_the_chip(fileno(streams[i])));
        CHECK(fputc(0x06, streams[i]) == 0x06 && fflush(streams[i]) == 0);
        CHECK_EQ(status(fileno(streams[i])), WEL);
        int fd = dup(fileno(streams[i]));
        CHECK(fwrite("\x04", 1, 1, streams[i]) == 1 && fclose(streams[i]) == 0);
        CHECK_EQ(status(fd), 0);
        close(fd);
    }
    FILE *input = fopen(DEVICE, "r");
    struct spi_ioc_transfer open_frame = {
        .tx_buf = (uintptr_t) "\x03\x1F\0\0", .len = 4, .cs_change = 1};
    CHECK(input && ioctl(fileno(input), SPI_IOC_MESSAGE(1), &open_frame) == 4);
    CHECK_EQ(fgetc(input), 0xFF);
    CHECK_EQ(fclose(input), 0);

    FILE *reopened = freopen(DEVICE, "w", fopen("/dev/null", "r"));
    CHECK(reopened && is_the_chip(fileno(reopened)));
    fclose(reopened);
}

TEST(it_looks_like_a_character_device)
{
    struct stat found[4];
    int fd = open(DEVICE, O_RDWR);
    CHECK(stat(DEVICE, &found[0]) == 0 && lstat(DEVICE, &found[1]) == 0);
    CHECK(fstat(fd, &found[2]) == 0);
    CHECK(fstatat(AT_FDCWD, DEVICE, &found[3], AT_SYMLINK_NOFOLLOW) == 0);
    for (size_t i = 0; i < 4; i++) {
        CHECK(S_ISCHR(found[i].st_mode) && found[i].st_rdev == makedev(153, 0));
        CHECK(found[i].st_ino == found[0].st_ino);
    }
    struct statx extended;
    CHECK(statx(fd, "", AT_EMPTY_PATH, STATX_BASIC_STATS, &extended) == 0);
    CHECK(S_ISCHR(extended.stx_mode) && extended.stx_rdev_major == 153);
    CHECK(access(DEVICE, R_OK | W_OK) == 0 && euidaccess(DEVICE, W_OK) == 0);
    CHECK(faccessat(AT_FDCWD, DEVICE, R_OK, AT_EACCESS) == 0);
    CHECK(access(DEVICE, X_OK) < 0 && errno == EACCES);
    CHECK(listxattr(DEVICE, NULL, 0) >= 0 || errno == ENOTSUP);
    CHECK(llistxattr(DEVICE, NULL, 0) >= 0 || errno == ENOTSUP);
    close(fd);
}

enum {
    WORKERS = 4,
    FRAMES = 5000
};

/* Frames of two transfers, which would be mixed up if a message were not atomic. */
static void *read_ids(void *fd)
{
    for (int i = 0; i < FRAMES; i++) {
        if (!is_the_chip(*(int *)fd)) {
            return NULL;
        }
    }
    return fd;
}

TEST(threads_and_children_take_turns)
{
    int fd = open(DEVICE, O_RDWR);
    pthread_t threads[WORKERS];
    pid_t children[WORKERS];
    for (int i = 0; i < WORKERS; i++) {
        CHECK_EQ(pthread_create(&threads[i], NULL, read_ids, &fd), 0);
        children[i] = fork();
        if (children[i] == 0) {
            _exit(read_ids(&fd) ? 0 : 1);
        }
    }
    for (int i = 0; i < WORKERS; i++) {
        void *result;
        int outcome;
        CHECK(pthread_join(threads[i], &result) == 0 && result);
        CHECK(waitpid(children[i], &outcome, 0) == children[i] && outcome == 0);
    }
    close(fd);
}

TEST(a_child_that_is_killed_inside_a_message_leaves_the_device_usable)
{
    int fd = open(DEVICE, O_RDWR);
    for (int round = 0; round < 40; round++) {
        int started[2];
        CHECK_EQ(pipe(started), 0);
        pid_t child = fork();
        if (child == 0) {
            static uint8_t data[4096];
            close(started[1]);
            while (frame(fd, "\x03\0\0\0", 4, data, sizeof data) > 0) {
            }
            _exit(1);
        }
        close(started[1]);
        CHECK_EQ(read(started[0], &(char){0}, 1), 0);
        close(started[0]);
        usleep(200);
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
        CHECK(is_the_chip(fd));
    }
    close(fd);
}
