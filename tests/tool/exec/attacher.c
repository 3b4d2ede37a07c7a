/* Attaches to the chip, and does what its arguments say:
 *   protected   prints the start and length of each protected range
 *   program     programs 5Ah at address 0
 *   hold        prints a line, and stays attached until its input ends */
#include <norsim/attach.h>

#include <errno.h>
#include <stdio.h>
#include <string.h>

static void print_protected(const norsim_chip *chip)
{
    enum {
        PAGE = 256
    };
    uint32_t size = norsim_part_size(norsim_part_of(chip));
    for (uint32_t at = 0; at < size; at += PAGE) {
        uint32_t start = at;
        while (at < size && norsim_protected(chip, at)) {
            at += PAGE;
        }
        if (at > start) {
            printf("%u %u\n", start, at - start);
        }
    }
}

int main(int argc, char **argv)
{
    norsim_chip *chip = norsim_attach();
    if (!chip) {
        puts(strerrorname_np(errno));
        return 3;
    }
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "protected") == 0) {
            print_protected(chip);
        } else if (strcmp(argv[i], "program") == 0) {
            norsim_frame(chip, "\x06", 1, NULL, 0);
            norsim_frame(chip, "\x02\0\0\0\x5A", 5, NULL, 0);
            norsim_wait_ready(chip);
        } else if (strcmp(argv[i], "hold") == 0) {
            puts("attached");
            fflush(stdout);
            while (getchar() != EOF) {
            }
        }
    }
    norsim_free(chip);
    return 0;
}
