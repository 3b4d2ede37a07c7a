#include "recording.h"

#include "lib/heap/hosted.h"
#include "tool/check/check.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static void touch_frame(void *user, const struct follow_frame *frame)
{
    unsigned *sum = user;
    for (size_t index = 0; index < frame->data_count; index++) {
        *sum += frame->data[index];
    }
    for (size_t clock = 0; clock < frame->wire->count; clock++) {
        *sum += frame->wire->clocks[clock].rise;
    }
    if (frame->end_ns < frame->start_ns) {
        abort();
    }
}

static void follow(struct check *check, const norsim_config *config)
{
    struct nsi_error error;
    unsigned sum = 0;
    check->follow.on_frame = touch_frame;
    check->follow.user = &sum;
    norsim_chip *chip = nsi_new_chip(check->part, config, NULL);
    struct follower *follower = follow_new(chip, check->capture, &check->wiring, &check->follow);
    (void)follow_run(follower, &error);
    for (uint32_t start = 0, length = 0;
         contents_next_range(follow_contents(follower), &start, &length);) {
        if (start + length > chip->size) {
            abort();
        }
    }
    follow_free(follower);
    norsim_free(chip);
}

void check_bytes(const uint8_t *data, size_t size, size_t choice)
{
    static const char *const parts[] = {"S25FL256L", "S25FL132K", "by its ID", "S25FL004D",
                                        "S25FL128L"};
    static struct check check;
    int file = memfd_create("recording", 0);
    if (file < 0 || write(file, data, size) != (ssize_t)size) {
        abort();
    }
    char path[32];
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    struct check_options options = {
        .part = norsim_find_part(parts[choice % NSI_COUNT(parts)], NULL),
        .config.quiet = true,
        .latency = FOLLOW_NO_LATENCY,
    };
    struct nsi_error error = {{0}};
    if (check_open(&check, path, &options, &error)) {
        follow(&check, &options.config);
    } else if (strncmp(error.text, path, strlen(path)) != 0) {
        abort(); /* a refusal names the file */
    }
    check_close(&check);
    close(file);
}
