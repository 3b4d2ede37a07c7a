#include "instance.h"

#include "chip/bus.h"
#include "chip/registers.h"
#include "util/print.h"

#include <norsim/image.h>
#include <norsim/pins.h>

#include <stdlib.h>

enum {
    MOST_LOGGED = 10, /* of each rule */
    IO = 0xF,
};

struct nsi_hdl {
    norsim_chip *chip;
    /* One of the two is 1. */
    uint64_t ps_per_tick;
    uint64_t ticks_per_ps;
    uint64_t longest_step_ticks; /* that norsim_drive() can take */
    uint64_t ticks;
    uint64_t ps;
    uint64_t shown_ticks; /* when the last output reaches the wires */
    unsigned flags;
    unsigned lines; /* as in an answer */
    unsigned power;
    unsigned found; /* NSI_HDL_FOUND or 0 */
    void (*log)(const char *line);
    char name[];
};

static __attribute__((format(printf, 2, 3))) void log_line(const struct nsi_hdl *hdl,
                                                           const char *format, ...)
{
    struct nsi_error text;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text.text, sizeof text.text, format, arguments);
    va_end(arguments);

    char *line = NULL;
    size_t length;
    FILE *file = open_memstream(&line, &length);
    if (file) {
        nsi_print_safe(file, hdl->name);
        nsi_print_safe(file, text.text);
        if (fclose(file) == 0) {
            hdl->log(line);
        }
    }
    free(line);
}

/* The simulator's time, in ns; in s where a tick is coarse enough for ns to overflow. */
static struct nsi_words time_text(const struct nsi_hdl *hdl)
{
    struct nsi_words words;
    unsigned long long ticks = hdl->ticks / hdl->ticks_per_ps;
    if (hdl->ps_per_tick < 1000) {
        unsigned long long per_ns = 1000 / hdl->ps_per_tick;
        (void)snprintf(words.text, sizeof words.text, "%llu.%03llu ns", ticks / per_ns,
                       ticks % per_ns * hdl->ps_per_tick);
    } else {
        bool coarse = hdl->ps_per_tick >= 1000000000000U;
        (void)snprintf(words.text, sizeof words.text, "%llu %s",
                       ticks * (hdl->ps_per_tick / (coarse ? 1000000000000U : 1000)),
                       coarse ? "s" : "ns");
    }
    return words;
}

static void log_finding(void *user, const norsim_finding *finding)
{
    struct nsi_hdl *hdl = user;
    if (finding->severity != NORSIM_NOTE) {
        hdl->found = NSI_HDL_FOUND;
    } else if (!(hdl->flags & NSI_HDL_NOTES)) {
        return;
    }
    if (finding->occurrence <= MOST_LOGGED) {
        log_line(hdl, " at %s: %s: %s [%s] (%s%s%s)", time_text(hdl).text,
                 nsi_severity_name(finding->severity), finding->message, finding->rule,
                 finding->document, finding->section[0] ? " " : "", finding->section);
    }
    if (finding->occurrence == MOST_LOGGED) {
        log_line(hdl, ": more [%s] findings are counted, not printed", finding->rule);
    }
}

static void set_time_base(struct nsi_hdl *hdl, int precision)
{
    hdl->ps_per_tick = hdl->ticks_per_ps = 1;
    for (int power = -12; power < precision; power++) {
        hdl->ps_per_tick *= 10;
    }
    for (int power = precision; power < -12; power++) {
        hdl->ticks_per_ps *= 10;
    }
    hdl->longest_step_ticks = (uint64_t)INT64_MAX / hdl->ps_per_tick;
}

struct nsi_hdl *nsi_hdl_open(const struct nsi_hdl_parameters *parameters)
{
    /* The user knows the instance of norsim_flash, not the one inside it. */
    const char *inner = strrchr(parameters->scope, '.');
    size_t length = parameters->flags & NSI_HDL_INOUT && inner ? (size_t)(inner - parameters->scope)
                                                               : strlen(parameters->scope);
    struct nsi_hdl *hdl = calloc(1, sizeof *hdl + length + 1);
    if (!hdl) {
        parameters->log("norsim: out of memory");
        return NULL;
    }
    memcpy(hdl->name, parameters->scope, length);
    hdl->log = parameters->log;
    hdl->flags = parameters->flags;
    hdl->lines = NSI_HDL_LEVELS;
    hdl->power = NSI_HDL_POWER;
    set_time_base(hdl, parameters->precision);

    struct nsi_error error;
    hdl->chip = nsi_hdl_make_chip(parameters, &error);
    if (!hdl->chip) {
        log_line(hdl, ": error: %s", error.text);
        free(hdl);
        return NULL;
    }
    norsim_on_finding(hdl->chip, log_finding, hdl);
    norsim_check_pin_timing(hdl->chip, hdl->flags & NSI_HDL_TIMING_CHECKS);
    norsim_drive(hdl->chip, (norsim_pins){0}, 0);
    return hdl;
}

static void move_time(struct nsi_hdl *hdl, uint64_t ticks)
{
    uint64_t step = ticks - hdl->ticks;
    hdl->ticks = ticks;
    if (NSI_UNLIKELY(hdl->ticks_per_ps > 1)) {
        hdl->ps = ticks / hdl->ticks_per_ps;
    } else {
        step = step < hdl->longest_step_ticks ? step : hdl->longest_step_ticks;
        hdl->ps += step * hdl->ps_per_tick;
    }
}

static bool io3_is_data_and_reset(const struct nsi_state *state)
{
    return state->modes.io3_resets && nsi_quad_enabled(state);
}

static uint32_t delay_ps(const struct nsi_hdl *hdl, unsigned lines)
{
    const struct nsi_ac *ac = hdl->chip->part->ac;
    const struct nsi_pins_state *pins = &hdl->chip->state->pins;
    if (lines <= NSI_HDL_LEVELS) {
        return pins->paused                              ? ac->pause_off_ps
               : io3_is_data_and_reset(hdl->chip->state) ? ac->disable_io3_reset_ps
                                                         : ac->disable_ps;
    }
    if (hdl->lines <= NSI_HDL_LEVELS && pins->pause_ps == pins->now_ps) {
        return ac->pause_on_ps;
    }
    return nsi_frame_command(hdl->chip)->kind == NSI_CMD_ID ? ac->valid_id_ps : ac->valid_ps;
}

/* Delays differ, and yet no change may overtake the one before. */
static uint64_t delay_ticks(struct nsi_hdl *hdl, unsigned lines)
{
    const unsigned both = NSI_HDL_OUTPUT_DELAYS | NSI_HDL_TIMING_CHECKS;
    if ((hdl->flags & both) != both) {
        return 0;
    }
    uint64_t ticks = delay_ps(hdl, lines) * hdl->ticks_per_ps;
    if (hdl->ps_per_tick > 1) {
        ticks /= hdl->ps_per_tick;
    }
    if (hdl->shown_ticks > hdl->ticks && hdl->ticks + ticks <= hdl->shown_ticks) {
        ticks = hdl->shown_ticks + 1 - hdl->ticks;
    }
    hdl->shown_ticks = hdl->ticks + ticks;
    return ticks;
}

static norsim_pins switch_power(struct nsi_hdl *hdl, norsim_pins host)
{
    hdl->power ^= NSI_HDL_POWER;
    (hdl->power ? norsim_power_on : norsim_power_off)(hdl->chip);
    return norsim_drive(hdl->chip, host, hdl->ps);
}

uint64_t nsi_hdl_step(struct nsi_hdl *hdl, unsigned aval, unsigned bval, uint64_t ticks)
{
    move_time(hdl, ticks);
    unsigned unknown = aval & bval;
    /* Where the chip drives a shared wire, only an X shows that the host does too. */
    unsigned own = hdl->flags & NSI_HDL_INOUT ? hdl->lines >> NSI_HDL_DRIVE_SHIFT : 0;
    norsim_pins host = {(uint8_t)aval, (uint8_t)(~(bval | own) | unknown), (uint8_t)unknown, 0};
    norsim_pins out = norsim_drive(hdl->chip, host, hdl->ps);
    if (NSI_UNLIKELY(((aval | bval) & NSI_HDL_POWER) != hdl->power)) {
        out = switch_power(hdl, host);
    }

    unsigned lines = ((out.level | ~out.drive) & IO) | (unsigned)out.drive << NSI_HDL_DRIVE_SHIFT;
    uint64_t answer = lines | hdl->found;
    hdl->found = 0;
    if (lines != hdl->lines) {
        answer |= NSI_HDL_CHANGED | delay_ticks(hdl, lines) << NSI_HDL_DELAY_SHIFT;
        hdl->lines = lines;
    }
    return answer;
}

uint32_t nsi_hdl_count(const struct nsi_hdl *hdl, bool errors)
{
    uint64_t count = norsim_count(hdl->chip, NORSIM_ERROR);
    count = errors ? count : norsim_count(hdl->chip, NORSIM_WARNING) - count;
    return count < INT32_MAX ? (uint32_t)count : INT32_MAX;
}

bool nsi_hdl_close(struct nsi_hdl *hdl, uint64_t ticks)
{
    uint64_t last_ps = hdl->ps;
    move_time(hdl, ticks);
    norsim_wait(hdl->chip, (hdl->ps - last_ps) / 1000);
    if (norsim_count(hdl->chip, NORSIM_WARNING)) {
        log_line(hdl, ": %s, %s", nsi_format_count(nsi_hdl_count(hdl, true), "error").text,
                 nsi_format_count(nsi_hdl_count(hdl, false), "warning").text);
    }
    norsim_image_error error;
    bool written = norsim_close_image(hdl->chip, &error) == NORSIM_OK;
    if (!written) {
        log_line(hdl, ": error: %s", error.message);
    }
    free(hdl);
    return written;
}
