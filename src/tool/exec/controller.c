#include "tool/exec/controller.h"

#include "chip/findings.h"

/* How long the kernel keeps CS# high for cs_change, unless a driver says otherwise. */
enum {
    CS_CHANGE_DELAY_NS = 10000
};

static const uint8_t *tx_of(const struct spi_ioc_transfer *transfer)
{
    return (const uint8_t *)(uintptr_t)transfer->tx_buf;
}

static uint8_t *rx_of(const struct spi_ioc_transfer *transfer)
{
    return (uint8_t *)(uintptr_t)transfer->rx_buf;
}

static uint32_t reverse(uint32_t word, unsigned bits)
{
    uint32_t reversed = 0;
    for (unsigned bit = 0; bit < bits; bit++) {
        reversed = reversed << 1 | (word >> bit & 1);
    }
    return reversed;
}

static uint32_t shift_word(struct spidev *device, const struct spi_ioc_transfer *transfer,
                           uint32_t word)
{
    unsigned bits = transfer->bits_per_word;
    bool lsb_first = device->settings->mode & SPI_LSB_FIRST;
    word = (lsb_first ? reverse(word, bits) : word) << (32 - bits);
    uint8_t tx[] = {(uint8_t)(word >> 24), (uint8_t)(word >> 16), (uint8_t)(word >> 8),
                    (uint8_t)word};
    uint8_t rx[4] = {0};
    nsi_live_before_bytes(&device->settings->live, device->chip, tx[0]);
    norsim_transfer_bits(device->chip, transfer->tx_nbits, transfer->tx_buf ? tx : NULL,
                         transfer->rx_buf ? rx : NULL, bits);
    word = ((uint32_t)rx[0] << 24 | (uint32_t)rx[1] << 16 | (uint32_t)rx[2] << 8 | rx[3]) >>
           (32 - bits);
    return lsb_first ? reverse(word, bits) : word;
}

static void shift_words(struct spidev *device, const struct spi_ioc_transfer *transfer)
{
    unsigned bytes = spidev_word_bytes(transfer->bits_per_word);
    for (size_t at = 0; at < transfer->len; at += bytes) {
        if (at > 0) {
            norsim_wait(device->chip, transfer->word_delay_usecs * UINT64_C(1000));
        }
        uint32_t word = transfer->tx_buf ? spidev_load_word(tx_of(transfer) + at, bytes) : 0;
        word = shift_word(device, transfer, word);
        if (transfer->rx_buf) {
            spidev_store_word(rx_of(transfer) + at, bytes, word);
        }
    }
}

static void shift(struct spidev *device, const struct spi_ioc_transfer *transfer)
{
    norsim_chip *chip = device->chip;
    if (transfer->speed_hz != chip->state->clock_hz) {
        norsim_set_clock(chip, transfer->speed_hz);
    }
    if (transfer->bits_per_word != 8 || transfer->word_delay_usecs ||
        (device->settings->mode & SPI_LSB_FIRST)) {
        shift_words(device, transfer);
        return;
    }
    nsi_live_before_bytes(&device->settings->live, chip, transfer->tx_buf ? *tx_of(transfer) : 0);
    norsim_transfer(chip, transfer->tx_nbits, tx_of(transfer), rx_of(transfer), transfer->len);
}

static void run_on_chip(struct spidev *device, const struct spi_ioc_transfer *transfers,
                        size_t count)
{
    norsim_chip *chip = device->chip;
    for (size_t i = 0; i < count; i++) {
        const struct spi_ioc_transfer *transfer = &transfers[i];
        bool last = i + 1 == count;
        if (!nsi_selected(chip)) {
            norsim_select(chip);
        }
        if (transfer->len > 0) {
            shift(device, transfer);
        }
        /* On the last transfer cs_change has the opposite meaning: CS# stays low. */
        bool deselects = last ? !transfer->cs_change : transfer->cs_change;
        if (last || deselects) {
            nsi_live_after_bytes(&device->settings->live, chip);
        }
        if (transfer->delay_usecs) {
            norsim_wait(chip, transfer->delay_usecs * UINT64_C(1000));
        }
        if (deselects && last) {
            nsi_live_deselect(chip);
        } else if (deselects) {
            norsim_deselect(chip);
            norsim_wait(chip, CS_CHANGE_DELAY_NS);
        }
    }
}

/* The controller reads its own output in loopback, and otherwise a line that nobody drives. */
static void run_without_chip(struct spidev *device, const struct spi_ioc_transfer *transfers,
                             size_t count)
{
    bool loop = device->settings->mode & SPI_LOOP;
    uint32_t idle = !loop && device->chip->state->floating ? UINT32_MAX : 0;
    for (const struct spi_ioc_transfer *each = transfers; each < transfers + count; each++) {
        unsigned bytes = spidev_word_bytes(each->bits_per_word);
        for (size_t at = 0; each->rx_buf && at < each->len; at += bytes) {
            uint32_t word = loop && each->tx_buf ? spidev_load_word(tx_of(each) + at, bytes) : idle;
            spidev_store_word(rx_of(each) + at, bytes,
                              word & UINT32_MAX >> (32 - each->bits_per_word));
        }
    }
}

static const char *mode_fault(uint32_t mode)
{
    uint32_t clocking = mode & (SPI_CPOL | SPI_CPHA);
    return mode & SPI_NO_CS         ? "SPI_NO_CS leaves CS# high; clear it"
           : mode & SPI_CS_HIGH     ? "SPI_CS_HIGH holds CS# high during it; clear that"
           : clocking == SPI_MODE_1 ? "in SPI mode 1 data changes as SCK rises; use mode 0 or 3"
           : clocking == SPI_MODE_2 ? "in SPI mode 2 data changes as SCK rises; use mode 0 or 3"
                                    : NULL;
}

void spidev_run_message(struct spidev *device, const struct spi_ioc_transfer *transfers,
                        size_t count)
{
    struct spidev_settings *settings = device->settings;
    const char *fault = mode_fault(settings->mode);
    nsi_live_enter(&settings->live, device->chip);
    if (settings->mode & SPI_LOOP) {
        run_without_chip(device, transfers, count);
    } else if (fault) {
        nsi_raise_in(device->chip, NSI_RULE_SPI_MODE, "", "message not heard: %s", fault);
        run_without_chip(device, transfers, count);
    } else {
        run_on_chip(device, transfers, count);
    }
    device->sleep_until_ns = nsi_live_leave(&settings->live, device->chip);
}
