/* firmware attach|spidev FRAME...
 *
 * Sends frames to the chip that it was started with. A word is "mark=N", or bytes in hex;
 * "03000000:2" then reads two bytes and prints them. Each frame is followed by polls until the chip
 * is ready. */
#include <norsim/attach.h>
#include <norsim/sweep.h>

#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

static norsim_chip *chip;
static int device = -1;

static void send_frame(const uint8_t *tx, size_t tx_length, uint8_t *rx, size_t rx_length)
{
    struct spi_ioc_transfer transfers[2] = {
        {.tx_buf = (uintptr_t)tx, .len = (uint32_t)tx_length},
        {.rx_buf = (uintptr_t)rx, .len = (uint32_t)rx_length},
    };
    if (chip ? norsim_frame(chip, tx, tx_length, rx, rx_length) != NORSIM_OK
             : ioctl(device, SPI_IOC_MESSAGE(2), transfers) < 0) {
        exit(90);
    }
}

static void run_word(const char *word)
{
    if (strncmp(word, "mark=", 5) == 0) {
        norsim_mark(chip, strtoull(word + 5, NULL, 10));
        return;
    }
    uint8_t tx[64];
    uint8_t rx[64];
    size_t length = 0;
    for (; word[0] && word[0] != ':'; word += 2) {
        tx[length++] = (uint8_t)strtoul((char[]){word[0], word[1], 0}, NULL, 16);
    }
    size_t wanted = word[0] ? strtoul(word + 1, NULL, 10) : 0;
    send_frame(tx, length, rx, wanted);
    for (size_t i = 0; i < wanted; i++) {
        printf("%02X", rx[i]);
    }
    if (length > 0 && tx[0] == 0xB9) {
        return;
    }
    do {
        send_frame(&(uint8_t){0x05}, 1, rx, 1);
    } while (rx[0] != 0xFF && (rx[0] & 1));
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "attach") == 0) {
        chip = norsim_attach();
    } else {
        device = open("/dev/spidev0.0", O_RDWR);
    }
    if (!chip && device < 0) {
        return 91;
    }
    const char *mark = getenv("NORSIM_MARK");
    if (chip && (!mark || norsim_last_mark(chip) != strtoull(mark, NULL, 10))) {
        return 92;
    }
    for (int i = 2; i < argc; i++) {
        run_word(argv[i]);
    }
    norsim_free(chip);
    return 0;
}
