#include "scenario.h"

#include "store.h"

#include <norsim/nordrv_port.h>
#include <norsim/sweep.h>

#include <stdio.h>

enum {
    NEW_VOLUME = 1000000,
    REBOOTS = 4,
};

/* What is in the device's RAM. */
struct device {
    struct nordrv flash;
    struct store store;
};

static int boot(struct device *device, norsim_chip *chip)
{
    struct nordrv_port port = norsim_nordrv_port(chip);
    int status = nordrv_init(&device->flash, &port, 0);
    return status != 0 ? status : store_open(&device->store, &device->flash);
}

static int save(struct device *device, uint32_t volume)
{
    struct settings settings = {.volume = volume, .name = "kitchen"};
    return store_save(&device->store, &settings);
}

int scenario_workload(norsim_chip *chip, void *saves)
{
    struct device device;
    int status = boot(&device, chip);
    for (uint32_t volume = 1; status == 0 && volume <= *(const uint32_t *)saves; volume++) {
        status = save(&device, volume);
        norsim_mark(chip, volume); /* from here on, this save must survive */
    }
    return status;
}

int scenario_check(norsim_chip *chip, void *unused)
{
    (void)unused;
    struct device device;
    int status = boot(&device, chip);
    if (status != 0) {
        return status;
    }
    /* The save that was under way may or may not have got there; this check's own is one too. */
    unsigned acknowledged = (unsigned)norsim_last_mark(chip);
    unsigned found = device.store.settings.volume;
    if (found != acknowledged && found != acknowledged + 1 && found != NEW_VOLUME) {
        printf("volume %u was acknowledged, but the boot found %u\n", acknowledged, found);
        return 1;
    }

    status = save(&device, NEW_VOLUME);
    for (int i = 1; status == 0 && i <= REBOOTS; i++) {
        status = boot(&device, chip);
        if (status == 0 && device.store.settings.volume != NEW_VOLUME) {
            printf("a new save was acknowledged, but reboot %d found the old volume, %u\n", i,
                   (unsigned)device.store.settings.volume);
            return 1;
        }
    }
    return status;
}
