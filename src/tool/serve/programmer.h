/* A serprog programmer with a chip on it: the protocol, whatever carries the bytes. */
#ifndef NSI_SERPROG_PROGRAMMER_H
#define NSI_SERPROG_PROGRAMMER_H

#include <norsim/norsim.h>

/* The way back to the client. Each function returns false to drop it. */
struct serprog_link {
    bool (*send)(void *user, const uint8_t *bytes, size_t length);
    bool (*sleep_until)(void *user, uint64_t real_ns);
    bool (*may_go_on)(void *user); /* asked after each command */
    void *user;
};

struct serprog_programmer;

/* The chip's clock now is the one that each client starts with. NULL for no memory. */
struct serprog_programmer *serprog_new(norsim_chip *chip, bool real_pace, struct serprog_link link);
void serprog_free(struct serprog_programmer *programmer);

/* Where the client's next bytes go; `size` is at least 1. */
uint8_t *serprog_room(struct serprog_programmer *programmer, size_t *size);

/* Runs and answers the commands that `length` more bytes complete. Nothing of a command reaches the
 * chip before all of it has come. Returns false if the link did. */
bool serprog_received(struct serprog_programmer *programmer, size_t length);

/* Lets real time pass on the chip. Returns the ns until it next changes by itself, or UINT64_MAX.
 */
uint64_t serprog_idle(struct serprog_programmer *programmer);

/* Forgets the client and its settings. Returns whether it left a command or frame unfinished. */
bool serprog_hang_up(struct serprog_programmer *programmer);

#endif
