/* Program and erase without blocking, and reads meanwhile by suspend and resume. */
#include "nordrv_private.h"

/* Without a clock, a poll that finds the chip busy waits this long, to count the time. */
#define POLL_US 10

/* Basic table, word 12 (FL-L table 49). Where a READS bit is set, only the suspended erase unit or
 * page may not be read; where it is clear, the maker has further limits. */
#define NO_SUSPEND               (1U << 31)
#define READS_IN_ERASE_SUSPEND   (1U << 6)
#define READS_IN_PROGRAM_SUSPEND (1U << 2)

/* Returns false if the step in flight cannot be suspended. */
static bool find_suspension(const struct nordrv *flash, struct ndi_suspension *how)
{
    const struct nordrv_private *own = &flash->own;
    *how = ndi_extras_of(flash)->suspension;
    if (how->suspend != 0) {
        return true;
    }
    if (!own->full_table) {
        return false;
    }
    uint32_t word = own->table[WORD(12)];
    uint32_t times = own->data != NULL ? word >> 9 : word >> 20;
    uint32_t opcodes = own->data != NULL ? own->table[WORD(13)] : own->table[WORD(13)] >> 16;
    how->suspend = (uint8_t)(opcodes >> 8);
    how->resume = (uint8_t)opcodes;
    how->latency_us = (uint16_t)ndi_short_time_us(times >> 4);
    how->interval_us = (uint16_t)(((times & 15) + 1) * 64);
    uint32_t reads = own->data != NULL ? READS_IN_PROGRAM_SUSPEND : READS_IN_ERASE_SUSPEND;
    return !(word & NO_SUSPEND) && (word & reads);
}

/* All of a suspended page reads as garbage. The chip's page may be longer than page_size. */
static bool touches_page_in_flight(const struct nordrv_private *own, uint32_t address, uint32_t end)
{
    uint32_t stated = 1U << (own->table[WORD(11)] >> 4 & 15);
    uint32_t size = stated > PAGE ? stated : PAGE;
    uint32_t page = own->address & ~(size - 1);
    return own->data != NULL && address < page + size && end > page;
}

/* Returns the time since the last call. Without a clock, only pause() is known to have passed. */
static uint32_t lap_us(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    uint32_t before = own->since_us;
    own->since_us =
        own->port.now_us != NULL ? own->port.now_us(own->port.context) : own->delayed_us;
    return own->since_us - before;
}

static void pause(struct nordrv *flash, uint32_t us)
{
    ndi_delay(flash, us);
    flash->own.delayed_us += us;
}

static void suspend(struct nordrv *flash, const struct ndi_suspension *how, bool *suspended)
{
    struct nordrv_private *own = &flash->own;
    own->run_us += lap_us(flash);
    uint32_t since_resume_us = own->run_us - own->resumed_us;
    if (since_resume_us <= how->interval_us) {
        pause(flash, how->interval_us - since_resume_us + 1);
    }
    *suspended = ndi_busy(flash);
    own->run_us += lap_us(flash);
    if (*suspended) {
        ndi_command(flash, how->suspend);
        ndi_delay(flash, how->latency_us);
    }
}

static void serve_read(struct nordrv *flash, uint32_t address, void *data, size_t length)
{
    struct nordrv_private *own = &flash->own;
    uint32_t end = address + (uint32_t)length;
    if (address < own->address + own->left && end > own->address) {
        ndi_fail(flash, NORDRV_E_BUSY);
        return;
    }

    struct ndi_suspension how;
    bool suspended = false;
    if (find_suspension(flash, &how) && !touches_page_in_flight(own, address, end)) {
        suspend(flash, &how, &suspended);
    }
    ndi_wait(flash, suspended ? how.latency_us * 8U : own->typical_us);
    if (own->error == NORDRV_E_FAILED) {
        /* That is the job's failure, not this read's. */
        own->outcome = NORDRV_E_FAILED;
        own->error = NORDRV_OK;
    }
    ndi_transfer(flash, ARRAY_READ, address, data, length);
    if (suspended) {
        ndi_command(flash, how.resume);
        ndi_delay(flash, 1); /* WIP takes 200 ns to rise (FL1-K 8.2.6) */
        lap_us(flash);
        own->resumed_us = own->run_us;
    }
}

static int read_meanwhile(struct nordrv *flash, uint32_t address, void *data, size_t length)
{
    if (ndi_begin(flash) == NORDRV_E_BUSY) {
        flash->own.error = NORDRV_OK;
    }
    if (ndi_check_range(flash, address, length) == 0 && length != 0) {
        serve_read(flash, address, data, length);
    }
    return flash->own.error;
}

static void start_step(struct nordrv *flash)
{
    ndi_start_step(flash, false); /* a chip erase cannot be suspended */
    lap_us(flash);
    flash->own.run_us = 0;
    flash->own.resumed_us = 0;
}

static int start_job(struct nordrv *flash, uint32_t address, const void *data, size_t length)
{
    struct nordrv_private *own = &flash->own;
    ndi_open_job(flash, address, data, length);
    if (own->error == 0 && length != 0) {
        own->refusal = NORDRV_E_BUSY;
        own->read_meanwhile = read_meanwhile;
        own->outcome = NORDRV_OK;
        start_step(flash);
    }
    return own->error;
}

int nordrv_start_program(struct nordrv *flash, uint32_t address, const void *data, size_t length)
{
    return data == NULL ? NORDRV_E_ARGUMENT : start_job(flash, address, data, length);
}

int nordrv_start_erase(struct nordrv *flash, uint32_t address, size_t length)
{
    return start_job(flash, address, NULL, length);
}

/* A suspended chip looks as idle as a finished one, so a resume that got lost is sent again. Chips
 * whose suspend bits are unknown are read back instead. */
static bool still_suspended(struct nordrv *flash)
{
    struct ndi_suspension how;
    if (flash->own.resumed_us == 0 || !find_suspension(flash, &how) ||
        ndi_register_bits(flash, ndi_extras_of(flash)->suspended) == 0) {
        return false;
    }
    ndi_switch(flash, how.resume);
    return flash->own.error == 0;
}

int nordrv_poll(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    int status = ndi_begin(flash);
    if (status != NORDRV_E_BUSY) {
        return status == NORDRV_E_STATE ? NORDRV_OK : status;
    }
    own->error = own->outcome;
    /* The time is taken first, so that a pause of the caller's cannot pass for the chip's. */
    own->run_us += lap_us(flash);
    if (ndi_busy(flash) || still_suspended(flash)) {
        if (own->run_us / PATIENCE > own->typical_us) {
            ndi_fail(flash, NORDRV_E_TIMEOUT);
        } else if (own->port.now_us == NULL) {
            pause(flash, POLL_US);
        }
        return own->error != 0 ? own->error : NORDRV_RUNNING;
    }
    ndi_finish_step(flash);
    if (own->error != 0 || own->left == 0) {
        own->refusal = NORDRV_OK;
        own->read_meanwhile = NULL;
        return own->error;
    }
    start_step(flash);
    return own->error != 0 ? own->error : NORDRV_RUNNING;
}
