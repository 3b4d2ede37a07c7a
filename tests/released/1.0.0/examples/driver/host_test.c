/* A host test: the driver that ships in the firmware, on a simulated chip. */
#include <norsim/nordrv_port.h>

int main(void)
{
    norsim_chip *chip = norsim_new("S25FL256L", NULL);
    struct nordrv_port port = norsim_nordrv_port(chip);
    struct nordrv flash;
    char text[6];
    int failed = nordrv_init(&flash, &port, 0) || nordrv_erase(&flash, 0x1000, 4096) ||
                 nordrv_program(&flash, 0x10FE, "hello", 6) ||
                 nordrv_read(&flash, 0x10FE, text, 6) || strcmp(text, "hello") != 0 ||
                 norsim_count(chip, NORSIM_WARNING) != 0;
    norsim_free(chip);
    return failed;
}
