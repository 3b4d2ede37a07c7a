#include "tool/exec/device.h"

#include "tool/exec/controller.h"

#include <errno.h>
#include <limits.h>
#include <string.h>

/* The kernel starts each transfer's part of its buffers on such a boundary: that of x86-64. */
enum {
    BUFFER_ALIGNMENT = 8
};

void spidev_prepare(struct spidev *device, bool real_pace)
{
    if (device->settings->default_hz == 0) {
        uint32_t hz = device->chip->state->clock_hz;
        *device->settings = (struct spidev_settings){
            .live.real_pace = real_pace, .default_hz = hz, .speed_hz = hz, .bits_per_word = 8};
    }
}

void spidev_forget_speed(struct spidev *device)
{
    device->settings->speed_hz = device->settings->default_hz;
}

/* ---- Messages ---- */

/* Checks the sizes, and copies what is to be sent, since a receive buffer may overlap it. */
static long take_buffers(struct spidev *device, size_t count)
{
    uint64_t total = 0;
    uint64_t tx_used = 0;
    uint64_t rx_used = 0;
    for (struct spi_ioc_transfer *each = device->transfers; count > 0; each++, count--) {
        uint64_t room =
            ((uint64_t)each->len + BUFFER_ALIGNMENT - 1) / BUFFER_ALIGNMENT * BUFFER_ALIGNMENT;
        total += each->len;
        rx_used += each->rx_buf ? room : 0;
        if (total > INT_MAX || rx_used > device->bufsiz ||
            (each->tx_buf && tx_used + room > device->bufsiz)) {
            return -EMSGSIZE;
        }
        if (each->tx_buf) {
            if (!spidev_can_access(&device->memory, each->tx_buf, each->len, SPIDEV_READABLE)) {
                return -EFAULT;
            }
            each->tx_buf = (uintptr_t)memcpy(device->tx_buffer + tx_used,
                                             (const void *)(uintptr_t)each->tx_buf, each->len);
            tx_used += room;
        }
    }
    return (long)total;
}

/* The lanes that `nbits` asks for, or 0 if the mode does not allow them. */
static uint8_t lanes_for(uint8_t nbits, uint32_t mode, uint32_t dual, uint32_t quad)
{
    bool allowed = (nbits == 2 && (mode & (dual | quad))) || (nbits == 4 && (mode & quad));
    return nbits <= 1 ? 1 : allowed ? nbits : 0;
}

static uint8_t lanes_of(const struct spi_ioc_transfer *transfer, uint32_t mode)
{
    uint8_t tx = lanes_for(transfer->tx_nbits, mode, SPI_TX_DUAL, SPI_TX_QUAD);
    uint8_t rx = lanes_for(transfer->rx_nbits, mode, SPI_RX_DUAL, SPI_RX_QUAD);
    if (transfer->tx_buf && transfer->rx_buf) {
        return tx == 1 && rx == 1; /* more lanes carry one direction only */
    }
    if (transfer->tx_buf || transfer->rx_buf) {
        return transfer->tx_buf ? tx : rx;
    }
    return tx > 1 ? tx : rx > 1 ? rx : 1;
}

/* Fills in what spidev_run_message() expects. False if the transfer is invalid. */
static bool complete(struct spi_ioc_transfer *transfer, const struct spidev_settings *settings)
{
    uint32_t hz = transfer->speed_hz ? transfer->speed_hz : settings->speed_hz;
    uint8_t bits = transfer->bits_per_word ? transfer->bits_per_word : settings->bits_per_word;
    uint8_t lanes = lanes_of(transfer, settings->mode);
    transfer->speed_hz = hz < SPIDEV_MAX_HZ ? hz : SPIDEV_MAX_HZ;
    transfer->bits_per_word = bits;
    transfer->tx_nbits = lanes;
    return bits <= SPIDEV_MAX_BITS_PER_WORD && lanes > 0 && (bits & (lanes - 1)) == 0 &&
           (transfer->len & (spidev_word_bytes(bits) - 1)) == 0;
}

/* Runs the first `count` of device->transfers. */
static long run(struct spidev *device, size_t count)
{
    long result = take_buffers(device, count);
    if (result < 0) {
        return result;
    }
    for (struct spi_ioc_transfer *each = device->transfers; each < device->transfers + count;
         each++) {
        if (!complete(each, device->settings)) {
            return -EINVAL;
        }
        /* The kernel finds a bad receive buffer only after the message has been sent. */
        if (each->rx_buf &&
            !spidev_can_access(&device->memory, each->rx_buf, each->len, SPIDEV_WRITABLE)) {
            each->rx_buf = 0;
            result = -EFAULT;
        }
    }
    spidev_run_message(device, device->transfers, count);
    return result;
}

static long message(struct spidev *device, const void *transfers, size_t size)
{
    if (size % sizeof device->transfers[0] != 0) {
        return -EINVAL;
    }
    if (size == 0) {
        return 0;
    }
    if (!spidev_can_access(&device->memory, (uintptr_t)transfers, size, SPIDEV_READABLE)) {
        return -EFAULT;
    }
    memcpy(device->transfers, transfers, size);
    return run(device, size / sizeof device->transfers[0]);
}

long spidev_read(struct spidev *device, void *data, size_t length)
{
    if (length > device->bufsiz) {
        return -EMSGSIZE;
    }
    bool sound = spidev_can_access(&device->memory, (uintptr_t)data, length, SPIDEV_WRITABLE);
    struct spi_ioc_transfer transfer = {.rx_buf = sound ? (uintptr_t)data : 0,
                                        .len = (uint32_t)length};
    if (!complete(&transfer, device->settings)) {
        return -EINVAL;
    }
    spidev_run_message(device, &transfer, 1);
    return sound ? (long)length : -EFAULT;
}

long spidev_write(struct spidev *device, const void *data, size_t length)
{
    if (length > device->bufsiz) {
        return -EMSGSIZE;
    }
    if (!spidev_can_access(&device->memory, (uintptr_t)data, length, SPIDEV_READABLE)) {
        return -EFAULT;
    }
    struct spi_ioc_transfer transfer = {.tx_buf = (uintptr_t)data, .len = (uint32_t)length};
    if (!complete(&transfer, device->settings)) {
        return -EINVAL;
    }
    spidev_run_message(device, &transfer, 1);
    return (long)length;
}

/* ---- Settings ---- */

static uint32_t get_setting(const struct spidev_settings *settings, unsigned request)
{
    switch (request) {
    case SPI_IOC_RD_LSB_FIRST:
        return (settings->mode & SPI_LSB_FIRST) != 0;
    case SPI_IOC_RD_BITS_PER_WORD:
        return settings->bits_per_word;
    case SPI_IOC_RD_MAX_SPEED_HZ:
        return settings->speed_hz;
    default:
        return settings->mode;
    }
}

static bool has_both(uint32_t mode, uint32_t bits)
{
    return (mode & bits) == bits;
}

static bool set_mode(struct spidev_settings *settings, uint32_t mode)
{
    /* The kernel drops lanes that the controller lacks, and refuses any other bit that it does. */
    mode &= ~(uint32_t)(SPI_TX_OCTAL | SPI_RX_OCTAL);
    if ((mode & ~(uint32_t)SPIDEV_CONTROLLER_MODES) || has_both(mode, SPI_TX_DUAL | SPI_TX_QUAD) ||
        has_both(mode, SPI_RX_DUAL | SPI_RX_QUAD)) {
        return false;
    }
    settings->mode = mode;
    return true;
}

static bool put_setting(struct spidev_settings *settings, unsigned request, uint32_t value)
{
    switch (request) {
    case SPI_IOC_WR_LSB_FIRST:
        return set_mode(settings, (settings->mode & ~(uint32_t)SPI_LSB_FIRST) |
                                      (value ? (uint32_t)SPI_LSB_FIRST : 0));
    case SPI_IOC_WR_BITS_PER_WORD:
        if (value > SPIDEV_MAX_BITS_PER_WORD) {
            return false;
        }
        settings->bits_per_word = value ? (uint8_t)value : 8;
        return true;
    case SPI_IOC_WR_MAX_SPEED_HZ:
        settings->speed_hz = value ? value : settings->speed_hz;
        return value != 0;
    default:
        return set_mode(settings, value);
    }
}

static long read_setting(struct spidev *device, unsigned request, void *argument)
{
    size_t size = _IOC_SIZE(request);
    if (!spidev_can_access(&device->memory, (uintptr_t)argument, size, SPIDEV_WRITABLE)) {
        return -EFAULT;
    }
    spidev_store_word(argument, size, get_setting(device->settings, request));
    return 0;
}

static long write_setting(struct spidev *device, unsigned request, const void *argument)
{
    size_t size = _IOC_SIZE(request);
    if (!spidev_can_access(&device->memory, (uintptr_t)argument, size, SPIDEV_READABLE)) {
        return -EFAULT;
    }
    if (!put_setting(device->settings, request, spidev_load_word(argument, size))) {
        return -EINVAL;
    }
    /* The kernel's spi_setup() ends a frame that cs_change left open. */
    if (nsi_selected(device->chip)) {
        nsi_live_enter(&device->settings->live, device->chip);
        nsi_live_deselect(device->chip);
    }
    return 0;
}

long spidev_ioctl(struct spidev *device, unsigned request, void *argument)
{
    switch (request) {
    case SPI_IOC_RD_MODE:
    case SPI_IOC_RD_MODE32:
    case SPI_IOC_RD_LSB_FIRST:
    case SPI_IOC_RD_BITS_PER_WORD:
    case SPI_IOC_RD_MAX_SPEED_HZ:
        return read_setting(device, request, argument);
    case SPI_IOC_WR_MODE:
    case SPI_IOC_WR_MODE32:
    case SPI_IOC_WR_LSB_FIRST:
    case SPI_IOC_WR_BITS_PER_WORD:
    case SPI_IOC_WR_MAX_SPEED_HZ:
        return write_setting(device, request, argument);
    default:
        if ((request & ~(unsigned)IOCSIZE_MASK) != _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0U, 0U)) {
            return -ENOTTY;
        }
        return message(device, argument, _IOC_SIZE(request));
    }
}
