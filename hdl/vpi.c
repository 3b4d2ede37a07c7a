/* $norsim_flash for Icarus. It is called once for each instance, and then follows the inputs by
 * callbacks, which cost less than waking a Verilog process. */
#include "instance.h"

#include <norsim/pins.h>

#include <stdlib.h>
#include <vpi_user.h>

/* The arguments, in the order of norsim_flash.v. */
enum argument {
    SCK,
    CS_N,
    RESET_N,
    POWER,
    IO_IN,
    IO_IN_OE,
    IO_OUT,
    IO_OUT_OE,
    ERRORS,
    WARNINGS,
    PART,
    OPTION,
    IMAGE,
    READMEMH,
    TIMING,
    SILENCE,
    SEED,
    OFFSET,
    BUSY_SCALE,
    FLAGS,
    ARGUMENTS,
    INPUTS = IO_OUT,
    CONTROLS = IO_IN,
    IO = 0xF,
};

struct bits {
    unsigned aval;
    unsigned bval;
};

struct input {
    struct flash *flash;
    enum argument which;
};

struct flash {
    struct nsi_hdl *hdl;
    vpiHandle arguments[ARGUMENTS];
    struct input inputs[INPUTS];
    struct bits controls; /* in their places among the pins */
    struct bits io;
    struct bits io_oe;
    unsigned lines; /* of the last answer */
    unsigned put_drive;
    bool inout;
    bool put_waits;
};

static void log_line(const char *line)
{
    vpi_printf("%s\n", line);
}

static uint64_t ticks_of(const s_vpi_time *time)
{
    return (uint64_t)time->high << 32 | time->low;
}

static uint64_t ticks_now(void)
{
    s_vpi_time time = {.type = vpiSimTime};
    vpi_get_time(NULL, &time);
    return ticks_of(&time);
}

static void call_back(PLI_INT32 reason, PLI_INT32 (*routine)(p_cb_data), vpiHandle object,
                      void *user)
{
    s_vpi_time time = {.type = vpiSimTime};
    s_vpi_value value = {.format = vpiVectorVal};
    if (object && vpi_get(vpiSize, object) == 1) {
        value.format = vpiScalarVal;
    }
    vpi_free_object(vpi_register_cb(&(s_cb_data){.reason = reason,
                                                 .cb_rtn = routine,
                                                 .obj = object,
                                                 .time = &time,
                                                 .value = object ? &value : NULL,
                                                 .user_data = user}));
}

static void put(vpiHandle reg, unsigned aval, unsigned bval, uint32_t delay)
{
    s_vpi_vecval vector = {(PLI_INT32)aval, (PLI_INT32)bval};
    s_vpi_value value = {.format = vpiVectorVal, .value.vector = &vector};
    s_vpi_time time = {.type = vpiSimTime, .low = delay};
    vpi_put_value(reg, &value, &time, delay ? vpiPureTransportDelay : vpiNoDelay);
}

static void put_lines(struct flash *flash, uint32_t delay)
{
    unsigned levels = flash->lines & NSI_HDL_LEVELS;
    unsigned drive = flash->lines >> NSI_HDL_DRIVE_SHIFT;
    if (flash->inout) {
        put(flash->arguments[IO_OUT], levels & drive, ~drive & IO, delay);
        return;
    }
    put(flash->arguments[IO_OUT], levels, 0, delay);
    if (drive != flash->put_drive) {
        flash->put_drive = drive;
        put(flash->arguments[IO_OUT_OE], drive, 0, delay);
    }
}

static PLI_INT32 put_waiting_lines(p_cb_data data)
{
    struct flash *flash = (struct flash *)data->user_data;
    flash->put_waits = false;
    put_lines(flash, 0);
    return 0;
}

static void step(struct flash *flash, uint64_t ticks)
{
    /* An enable that is X or Z makes its line X. */
    unsigned off = ~(flash->io_oe.aval | flash->io_oe.bval) & IO;
    unsigned aval = (flash->io.aval & ~off) | flash->io_oe.bval;
    unsigned bval = flash->io.bval | off | flash->io_oe.bval;
    uint64_t answer =
        nsi_hdl_step(flash->hdl, flash->controls.aval | aval, flash->controls.bval | bval, ticks);
    if (answer & NSI_HDL_CHANGED) {
        flash->lines = answer & 0xFF;
        if (answer >> NSI_HDL_DELAY_SHIFT) {
            put_lines(flash, (uint32_t)(answer >> NSI_HDL_DELAY_SHIFT));
        } else if (!flash->put_waits) {
            /* A host that samples on this same edge has to see the old data. */
            flash->put_waits = true;
            call_back(cbReadWriteSynch, put_waiting_lines, NULL, flash);
        }
    }
    if (answer & NSI_HDL_FOUND) {
        put(flash->arguments[ERRORS], nsi_hdl_count(flash->hdl, true), 0, 0);
        put(flash->arguments[WARNINGS], nsi_hdl_count(flash->hdl, false), 0, 0);
    }
}

static struct bits bits_of(const s_vpi_value *value)
{
    if (value->format == vpiVectorVal) {
        return (struct bits){(unsigned)value->value.vector->aval & IO,
                             (unsigned)value->value.vector->bval & IO};
    }
    int scalar = value->value.scalar;
    return (struct bits){scalar == vpi1 || scalar == vpiX, scalar == vpiX || scalar == vpiZ};
}

/* Returns false for a change that is only the chip's own output coming back. */
static bool take_input(struct flash *flash, enum argument which, struct bits bits)
{
    if (which < CONTROLS) {
        unsigned pin = (unsigned)NORSIM_PIN_SCK << which;
        flash->controls.aval = (flash->controls.aval & ~pin) | (bits.aval ? pin : 0);
        flash->controls.bval = (flash->controls.bval & ~pin) | (bits.bval ? pin : 0);
        return true;
    }
    struct bits *old = which == IO_IN ? &flash->io : &flash->io_oe;
    unsigned changed = (old->aval ^ bits.aval) | (old->bval ^ bits.bval);
    *old = bits;
    return !flash->inout || changed & ~(flash->lines >> NSI_HDL_DRIVE_SHIFT);
}

static PLI_INT32 on_change(p_cb_data data)
{
    const struct input *input = (const struct input *)data->user_data;
    if (input->flash->hdl && take_input(input->flash, input->which, bits_of(data->value))) {
        step(input->flash, ticks_of(data->time));
    }
    return 0;
}

static PLI_INT32 on_end(p_cb_data data)
{
    struct flash *flash = (struct flash *)data->user_data;
    if (!nsi_hdl_close(flash->hdl, ticks_now())) {
        vpip_set_return_value(1);
    }
    flash->hdl = NULL;
    return 0;
}

static s_vpi_value get(vpiHandle object, PLI_INT32 format)
{
    s_vpi_value value = {.format = format};
    vpi_get_value(object, &value);
    return value;
}

static uint64_t get_number(vpiHandle object)
{
    return strtoull(get(object, vpiDecStrVal).value.str, NULL, 10);
}

static struct nsi_hdl *open_chip(vpiHandle call, const vpiHandle *arguments)
{
    /* Each string that the simulator returns lasts only until the next. */
    char *scope = strdup(vpi_get_str(vpiFullName, vpi_handle(vpiScope, call)));
    char *texts[ARGUMENTS] = {0};
    bool copied = scope;
    for (size_t i = PART; i <= SILENCE; i++) {
        texts[i] = strdup(get(arguments[i], vpiStringVal).value.str);
        copied = copied && texts[i];
    }
    struct nsi_hdl *hdl = NULL;
    if (copied) {
        hdl = nsi_hdl_open(&(struct nsi_hdl_parameters){
            scope, texts[PART], texts[OPTION], texts[IMAGE], texts[READMEMH], texts[TIMING],
            texts[SILENCE], get_number(arguments[SEED]), get_number(arguments[OFFSET]),
            get(arguments[BUSY_SCALE], vpiRealVal).value.real,
            (unsigned)get_number(arguments[FLAGS]), vpi_get(vpiTimePrecision, NULL), log_line});
    }
    for (size_t i = PART; i <= SILENCE; i++) {
        free(texts[i]);
    }
    free(scope);
    return hdl;
}

static bool take_arguments(vpiHandle call, vpiHandle *arguments)
{
    vpiHandle each = vpi_iterate(vpiArgument, call);
    size_t count = 0;
    for (vpiHandle argument; each && (argument = vpi_scan(each)); count++) {
        arguments[count % ARGUMENTS] = argument;
    }
    if (count != ARGUMENTS) {
        log_line("norsim: norsim.vpi and norsim_flash.v are of different versions; use a pair");
    }
    return count == ARGUMENTS;
}

static PLI_INT32 start(PLI_BYTE8 *unused)
{
    (void)unused;
    vpiHandle call = vpi_handle(vpiSysTfCall, NULL);
    struct flash *flash = calloc(1, sizeof *flash);
    if (flash && take_arguments(call, flash->arguments)) {
        flash->hdl = open_chip(call, flash->arguments);
    }
    if (!flash || !flash->hdl) {
        free(flash);
        vpip_set_return_value(1);
        vpi_control(vpiFinish, 1);
        return 0;
    }
    flash->inout = get_number(flash->arguments[FLAGS]) & NSI_HDL_INOUT;
    for (enum argument which = 0; which < INPUTS; which++) {
        s_vpi_value value = get(flash->arguments[which], vpiVectorVal);
        take_input(flash, which, bits_of(&value));
        flash->inputs[which] = (struct input){flash, which};
        call_back(cbValueChange, on_change, flash->arguments[which], &flash->inputs[which]);
    }
    call_back(cbEndOfSimulation, on_end, NULL, flash);
    step(flash, ticks_now());
    return 0;
}

static void register_task(void)
{
    vpi_register_systf(
        &(s_vpi_systf_data){.type = vpiSysTask, .tfname = "$norsim_flash", .calltf = start});
}

NORSIM_API void (*vlog_startup_routines[])(void) = {register_task, NULL};
