/* A chip behind Linux's spidev. */
#include "tool/run/hardware/link.h"

#include "util/numbers.h"

#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    DEFAULT_BUFSIZ = 4096,
    MAX_TRANSFERS = 64,
/* The kernel rounds each transfer up to ARCH_DMA_MINALIGN, and does not tell what that is. Off x86
 * this is the value of arm64, which covers the smaller ones of other processors. */
#if defined(__x86_64__) || defined(__i386__)
    BUFFER_UNIT = 8,
#else
    BUFFER_UNIT = 128,
#endif
};

struct spidev_link {
    struct nsi_link link;
    const char *path;
    int descriptor;
    uint32_t found_mode;
    uint32_t mode;
    uint32_t hz;
    uint64_t bufsiz;
    struct nsi_array waste;
};

/* The kernel drops the bits that a controller lacks, so the mode is read back. */
static bool set_mode(struct spidev_link *self, uint32_t mode, struct nsi_error *error)
{
    return mode == self->mode ||
           (ioctl(self->descriptor, SPI_IOC_WR_MODE32, &mode) == 0 &&
            ioctl(self->descriptor, SPI_IOC_RD_MODE32, &self->mode) == 0) ||
           nsi_fail_errno(error, self->path, "set the SPI mode");
}

/* Quad covers dual, and the kernel refuses the two together. */
static bool widen(struct spidev_link *self, const struct nsi_burst *burst, struct nsi_error *error)
{
    uint32_t dual = burst->tx ? SPI_TX_DUAL : SPI_RX_DUAL;
    uint32_t quad = burst->tx ? SPI_TX_QUAD : SPI_RX_QUAD;
    uint32_t enough = burst->lanes == NORSIM_X4 ? quad : dual | quad;
    if (burst->lanes == NORSIM_X1 || (self->mode & enough)) {
        return true;
    }
    uint32_t mode = (self->mode & ~dual) | (burst->lanes == NORSIM_X4 ? quad : dual);
    return set_mode(self, mode, error) &&
           ((self->mode & enough) ||
            nsi_fail(error, "%s: the controller cannot %s on %u lanes", self->path,
                     burst->tx ? "send" : "read", burst->lanes));
}

/* How much of the kernel's buffer for one direction the frame takes. */
static uint64_t room_needed(const struct nsi_wire *wire, bool sending)
{
    uint64_t room = 0;
    for (size_t i = 0; i < wire->count; i++) {
        if ((wire->bursts[i].tx != NULL) == sending) {
            room += (wire->bursts[i].length + BUFFER_UNIT - 1) / BUFFER_UNIT * BUFFER_UNIT;
        }
    }
    return room;
}

static bool admit(struct nsi_link *link, const struct nsi_wire *wire, struct nsi_error *error)
{
    struct spidev_link *self = (struct spidev_link *)link;
    if (room_needed(wire, true) > self->bufsiz || room_needed(wire, false) > self->bufsiz) {
        return nsi_fail(error,
                        "%s takes at most %u bytes each way in a frame, with each phase rounded up "
                        "to a multiple of %d; split it, or raise the spidev module's bufsiz",
                        self->path, (unsigned)self->bufsiz, BUFFER_UNIT);
    }
    if (wire->count > MAX_TRANSFERS) {
        return nsi_fail(error, "the frame has more than the limit of %d phases", MAX_TRANSFERS);
    }
    for (size_t i = 0; i < wire->count; i++) {
        if (!widen(self, &wire->bursts[i], error)) {
            return false;
        }
    }
    return true;
}

static bool send_frame(struct nsi_link *link, const struct nsi_wire *wire, struct nsi_error *error)
{
    struct spidev_link *self = (struct spidev_link *)link;
    self->waste.count = 0;
    uint8_t *waste = nsi_array_add(&self->waste, wire->received, 1);
    if (!waste) {
        return nsi_fail_memory(error);
    }
    struct spi_ioc_transfer transfers[MAX_TRANSFERS] = {0};
    for (size_t i = 0; i < wire->count; i++) {
        const struct nsi_burst *burst = &wire->bursts[i];
        transfers[i] = (struct spi_ioc_transfer){
            .tx_buf = (uintptr_t)burst->tx,
            .rx_buf = burst->tx ? 0 : (uintptr_t)(burst->rx ? burst->rx : waste),
            .len = (uint32_t)burst->length,
            .speed_hz = self->hz,
            .bits_per_word = 8,
            .tx_nbits = burst->tx ? (uint8_t)burst->lanes : 0,
            .rx_nbits = burst->tx ? 0 : (uint8_t)burst->lanes,
        };
    }
    /* SPI_IOC_MESSAGE() needs a constant. A frame without clocks is one empty transfer. */
    size_t size = (wire->count ? wire->count : 1) * sizeof *transfers;
    return ioctl(self->descriptor, _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0, size), transfers) >= 0 ||
           nsi_fail_errno(error, self->path, "send the frame");
}

static enum nsi_clock_answer set_clock(struct nsi_link *link, uint32_t hz, struct nsi_error *error)
{
    (void)error;
    ((struct spidev_link *)link)->hz = hz;
    return NSI_CLOCK_SET;
}

static void close_link(struct nsi_link *link)
{
    struct spidev_link *self = (struct spidev_link *)link;
    struct nsi_error ignored;
    if (self->descriptor >= 0) {
        (void)set_mode(self, self->found_mode, &ignored);
        close(self->descriptor);
    }
    free(self->waste.items);
    free(self);
}

static uint64_t read_bufsiz(void)
{
    char text[32] = "";
    FILE *file = fopen("/sys/module/spidev/parameters/bufsiz", "re");
    if (file) {
        if (!fgets(text, sizeof text, file)) {
            text[0] = '\0';
        }
        (void)fclose(file);
    }
    text[strcspn(text, "\n")] = '\0';
    uint64_t size;
    struct nsi_error ignored;
    return nsi_parse_number(text, 1, UINT32_MAX, &size, &ignored) ? size : DEFAULT_BUFSIZ;
}

static bool start(struct spidev_link *self, struct nsi_error *error)
{
    self->descriptor = open(self->path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (self->descriptor < 0) {
        return nsi_fail_errno(error, self->path, "open");
    }
    if (ioctl(self->descriptor, SPI_IOC_RD_MODE32, &self->mode) != 0) {
        return nsi_fail(error, "%s is not a spidev device; name one such as /dev/spidev0.0",
                        self->path);
    }
    self->found_mode = self->mode;
    self->bufsiz = read_bufsiz();
    return set_mode(self, self->mode & ~(uint32_t)(SPI_CPHA | SPI_CPOL | SPI_LSB_FIRST), error);
}

struct nsi_link *nsi_open_spidev_link(const char *path, struct nsi_error *error)
{
    struct spidev_link *self = calloc(1, sizeof *self);
    if (!self) {
        nsi_fail_memory(error);
        return NULL;
    }
    self->link = (struct nsi_link){admit, send_frame, set_clock, close_link};
    self->path = path;
    if (start(self, error)) {
        return &self->link;
    }
    close_link(&self->link);
    return NULL;
}
