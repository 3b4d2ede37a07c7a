/* The baseline for `serve`: a serprog server that only copies bytes and is never busy. It answers
 * flashrom as a blank S25FL128L, takes one client, and ignores its arguments. */
#include "tool/serve/protocol.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    SIZE = 16 << 20
};

static uint8_t array[SIZE];
static uint8_t answer[1 + SERPROG_MAX_LENGTH];
static int client;

/* The client's next bytes, from a buffer that one system call fills. */
static const uint8_t *take(size_t length)
{
    static uint8_t buffer[1 << 16];
    static size_t start;
    static size_t end;
    while (end - start < length) {
        memmove(buffer, buffer + start, end - start);
        end -= start;
        start = 0;
        ssize_t got = read(client, buffer + end, sizeof buffer - end);
        if (got <= 0) {
            exit(0);
        }
        end += (size_t)got;
    }
    start += length;
    return buffer + start - length;
}

static size_t spi_operation(uint8_t *rx)
{
    const uint8_t *lengths = take(6);
    size_t send = serprog_get(lengths, 3);
    size_t receive = serprog_get(lengths + 3, 3);
    const uint8_t *tx = take(send);
    size_t address = send < 4 ? 0 : (size_t)tx[1] << 16 | (size_t)tx[2] << 8 | tx[3];
    if (tx[0] == 0x03 && address + receive <= SIZE) {
        memcpy(rx, array + address, receive);
    } else if (tx[0] == 0x02 && send > 4 && address + send - 4 <= SIZE) {
        memcpy(array + address, tx + 4, send - 4);
    } else {
        memset(rx, 0, receive);
    }
    if (tx[0] == 0x9F) {
        memcpy(rx, (const uint8_t[]){0x01, 0x60, 0x18}, 3);
    }
    return receive;
}

/* Returns the length of the results. */
static size_t run(uint8_t command, uint8_t *results)
{
    switch (command) {
    case SERPROG_Q_IFACE:
        serprog_put(results, 2, SERPROG_VERSION);
        return 2;
    case SERPROG_Q_CMDMAP:
        memset(results, 0, SERPROG_MAP_BYTES);
        serprog_put(results, 4,
                    1U << SERPROG_NOP | 1U << SERPROG_Q_IFACE | 1U << SERPROG_Q_CMDMAP |
                        1U << SERPROG_Q_BUSTYPE | 1U << SERPROG_Q_WRNMAXLEN |
                        1U << SERPROG_SYNCNOP | 1U << SERPROG_Q_RDNMAXLEN |
                        1U << SERPROG_S_BUSTYPE | 1U << SERPROG_O_SPIOP);
        return SERPROG_MAP_BYTES;
    case SERPROG_Q_BUSTYPE:
        results[0] = SERPROG_BUS_SPI;
        return 1;
    case SERPROG_Q_WRNMAXLEN:
    case SERPROG_Q_RDNMAXLEN:
        serprog_put(results, 3, 0);
        return 3;
    case SERPROG_SYNCNOP:
        results[0] = SERPROG_ACK;
        return 1;
    case SERPROG_S_BUSTYPE:
        take(1);
        return 0;
    case SERPROG_O_SPIOP:
        return spi_operation(results);
    default:
        return 0;
    }
}

int main(void)
{
    memset(array, 0xFF, sizeof array);
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t length = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    if (bind(listener, (struct sockaddr *)&address, length) != 0 || listen(listener, 1) != 0 ||
        getsockname(listener, (struct sockaddr *)&address, &length) != 0) {
        perror("listen");
        return 1;
    }
    printf("listening on 127.0.0.1:%u\n", ntohs(address.sin_port));
    fflush(stdout);
    client = accept(listener, NULL, NULL);
    setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    for (;;) {
        uint8_t command = *take(1);
        answer[0] = command == SERPROG_SYNCNOP ? SERPROG_NAK : SERPROG_ACK;
        size_t size = 1 + run(command, answer + 1);
        if (write(client, answer, size) != (ssize_t)size) {
            return 1;
        }
    }
}
