/* Any bytes, in any pieces, from a serprog client. The first byte picks the part and the second the
 * size of the pieces. Whatever they were, the next client finds the programmer in step. */
#include "tool/serve/programmer.h"
#include "tool/serve/protocol.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct client {
    size_t patience; /* it vanishes after this many bytes of answers */
    uint8_t answer[8];
    size_t answer_length;
};

static bool take_answer(void *user, const uint8_t *bytes, size_t length)
{
    struct client *client = user;
    if (length > client->patience) {
        return false;
    }
    client->patience -= length;
    client->answer_length = length;
    memcpy(client->answer, bytes, length < sizeof client->answer ? length : sizeof client->answer);
    return true;
}

static bool do_not_sleep(void *user, uint64_t real_ns)
{
    (void)user;
    (void)real_ns;
    return true;
}

static bool go_on(void *user)
{
    (void)user;
    return true;
}

static void feed(struct serprog_programmer *programmer, const uint8_t *data, size_t size,
                 size_t piece)
{
    for (size_t at = 0; at < size;) {
        size_t room;
        uint8_t *place = serprog_room(programmer, &room);
        size_t length = size - at < piece ? size - at : piece;
        length = length < room ? length : room;
        memcpy(place, data + at, length);
        at += length;
        if (!serprog_received(programmer, length)) {
            return;
        }
        (void)serprog_idle(programmer);
    }
}

/* Reads of 64 KiB and more cost a thousand times the usual input, so one input in 64 keeps them. */
static bool is_too_slow(const uint8_t *data, size_t size)
{
    bool long_read = false;
    unsigned sum = 0;
    for (size_t i = 0; i < size; i++) {
        sum = sum * 31 + data[i];
        long_read |= data[i] == SERPROG_O_SPIOP && i + 6 < size && data[i + 3] == 0 && data[i + 6];
    }
    return long_read && sum % 64 != 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const parts[] = {"S25FL004D", "S25FL116K", "S25FL132K", "S25FL256L"};
    if (size < 2 || is_too_slow(data, size)) {
        return 0;
    }
    norsim_chip *chip = norsim_new(parts[data[0] % 4], &(norsim_config){.quiet = true});
    struct client client = {.patience = 1 << 18};
    struct serprog_link link = {take_answer, do_not_sleep, go_on, &client};
    struct serprog_programmer *programmer = chip ? serprog_new(chip, data[0] & 4, link) : NULL;
    if (!programmer) {
        abort();
    }
    feed(programmer, data + 2, size - 2, data[1] ? data[1] : size);
    (void)serprog_hang_up(programmer);

    static const uint8_t expected[] = {SERPROG_NAK, SERPROG_ACK, SERPROG_ACK, SERPROG_VERSION, 0};
    client = (struct client){.patience = sizeof expected};
    feed(programmer, (const uint8_t[]){SERPROG_SYNCNOP, SERPROG_Q_IFACE}, 2, 2);
    if (client.answer_length != sizeof expected ||
        memcmp(client.answer, expected, sizeof expected) != 0 || serprog_hang_up(programmer)) {
        abort();
    }
    serprog_free(programmer);
    norsim_free(chip);
    return 0;
}
