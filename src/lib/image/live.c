#include "lib/image/live.h"

#include "lib/image/journal.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

struct live_image {
    struct nsi_observer observer;
    struct nsi_journal journal;
    struct nsi_image_files files;
    uint8_t *array;
    pid_t owner;                 /* a forked child leaves the closing to this process */
    norsim_image_error *outcome; /* where closing reports; NULL for stderr */
};

static void before_change(struct nsi_observer *self, norsim_chip *chip, uint32_t sector)
{
    nsi_journal_before(&((struct live_image *)self)->journal, chip, sector);
}

static void after_change(struct nsi_observer *self, norsim_chip *chip, enum nsi_change change,
                         uint32_t address, uint32_t length)
{
    nsi_journal_after(&((struct live_image *)self)->journal, chip, change, address, length);
}

/* What cannot finish by itself, being suspended or hung, is torn. */
static void switch_off(struct live_image *image, norsim_chip *chip)
{
    nsi_observe(chip, &image->observer);
    norsim_on_finding(chip, NULL, NULL);
    if (chip->state->running.kind != NSI_OP_NONE) {
        (void)norsim_wait_ready(chip);
    }
    norsim_power_off(chip);
    nsi_unobserve(chip, &image->observer);
}

static void release(struct nsi_observer *self, norsim_chip *chip)
{
    struct live_image *image = (struct live_image *)self;
    if (image->owner == getpid()) {
        norsim_image_error outcome = {0};
        switch_off(image, chip);
        if (!nsi_finish_journal(&image->journal, chip)) {
            nsi_set_image_errno(&outcome, image->files.state_path, "record the weak cells");
        }
        (void)nsi_pass_image_error(&outcome, image->outcome);
    }
    nsi_unmap_journal(&image->journal);
    munmap(image->array, chip->size);
    nsi_close_image_files(&image->files);
    free(image);
}

static struct live_image *image_of(const norsim_chip *chip)
{
    struct nsi_observer *observer = chip ? chip->observers : NULL;
    while (observer && observer->release != release) {
        observer = observer->next;
    }
    return (struct live_image *)observer;
}

bool nsi_keep_in_image(norsim_chip *chip, struct nsi_image_files *files, uint8_t *array,
                       norsim_image_error *error)
{
    struct live_image *image = calloc(1, sizeof *image);
    if (!image) {
        return nsi_image_no_memory(error, files->path);
    }
    image->files = *files;
    image->array = array;
    image->owner = getpid();
    if (!nsi_start_journal(&image->journal, files->state, chip)) {
        nsi_set_image_errno(error, files->state_path, "prepare it for writing");
        nsi_unmap_journal(&image->journal);
        free(image);
        return false;
    }
    files->raw = -1;
    files->state = -1;
    image->observer.before_change = before_change;
    image->observer.after_change = after_change;
    image->observer.release = release;
    nsi_observe(chip, &image->observer);
    return true;
}

int norsim_close_image(norsim_chip *chip, norsim_image_error *error)
{
    norsim_image_error outcome = {0};
    struct live_image *image = image_of(chip);
    if (image) {
        image->outcome = &outcome;
    }
    norsim_free(chip);
    return nsi_pass_image_error(&outcome, error);
}
