#include "tool/run/hardware/via.h"

#include "chip/findings.h"
#include "lib/os/clock.h"
#include "tool/run/hardware/guard.h"
#include "tool/run/hardware/link.h"
#include "tool/run/hardware/port.h"
#include "util/print.h"

#include <time.h>

#define POLL_NS          NSI_MS(1) /* also covers the delays that no status bit shows */
#define SILENT_CHIP_NS   NSI_S(2)
#define UNKNOWN_ERASE_NS NSI_S(1000)

struct via {
    struct nsi_bus bus;
    struct nsi_via_options options;
    struct nsi_link *link;
    struct nsi_frame_buffer buffer;
    struct nsi_wire wire;
    const norsim_part *part; /* that the chip has been seen to be; NULL if none */
    uint32_t warned_hz;      /* the last clock that the programmer did not take */
    struct nsi_error warning;
};

/* ---- Before anything is sent ---- */

static bool lower_step(struct via *via, const struct nsi_script *script,
                       const struct nsi_step *step, struct nsi_error *error)
{
    struct nsi_bus_frame frame;
    return nsi_unfold_frame(&via->buffer, script, step, &frame, error) &&
           nsi_lower_frame(&via->wire, &frame, error);
}

static bool is_allowed(const struct via *via, const norsim_part *part, struct nsi_error *error)
{
    enum nsi_risk risk = nsi_judge_frame(&via->wire, part, error);
    if (risk == NSI_ONE_WAY && !(via->options.allow_write && via->options.allow_permanent)) {
        return nsi_fail(error, "%s; that needs both --allow-write and --allow-permanent",
                        error->text);
    }
    return risk != NSI_CHANGES || via->options.allow_write ||
           nsi_fail(error, "%s; that needs --allow-write", error->text);
}

static bool check_step(struct via *via, const struct nsi_script *script,
                       const struct nsi_step *step, const norsim_part *part,
                       struct nsi_error *error)
{
    switch (step->kind) {
    case NSI_STEP_PART:
    case NSI_STEP_CLOCK:
    case NSI_STEP_WAIT:
    case NSI_STEP_WAIT_READY:
        return true;
    case NSI_STEP_FRAME:
        return lower_step(via, script, step, error) && is_allowed(via, part, error) &&
               (!via->link || via->link->admit(via->link, &via->wire, error));
    default:
        return nsi_fail(error, "a programmer has no say over power, supply, pins, wear or faults");
    }
}

static bool check_scripts(struct via *via, struct nsi_script *const *scripts, size_t count,
                          struct nsi_error *error)
{
    const norsim_part *part = NULL;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < scripts[i]->step_count; j++) {
            const struct nsi_step *step = &scripts[i]->steps[j];
            part = step->kind == NSI_STEP_PART ? step->part.part : part;
            if (!check_step(via, scripts[i], step, part, error)) {
                nsi_set_error(error, "%s. Nothing was sent", error->text);
                return nsi_fail_at_step(scripts[i], step, error);
            }
        }
    }
    return true;
}

/* ---- Frames of our own ---- */

static void sleep_ns(uint64_t ns)
{
    struct timespec left = {(time_t)(ns / 1000000000), (long)(ns % 1000000000)};
    while (nanosleep(&left, &left) != 0 && errno == EINTR) {
    }
}

static bool ask(struct via *via, const char *command, size_t length, uint8_t *answer,
                size_t answer_length, struct nsi_error *error)
{
    struct nsi_burst bursts[] = {{(const uint8_t *)command, NULL, length, NORSIM_X1},
                                 {NULL, answer, answer_length, NORSIM_X1}};
    struct nsi_wire wire = {
        .bursts = bursts, .count = 2, .sent = length, .received = answer_length};
    return via->link->send(via->link, &wire, error);
}

static bool is_silence(const uint8_t *id)
{
    return memcmp(id, "\xFF\xFF\xFF", 3) == 0 || memcmp(id, "\0\0\0", 3) == 0;
}

/* Sets via->part if the chip gives the part's ID. Otherwise `error` says what it gave. */
static bool identify(struct via *via, const norsim_part *part, struct nsi_error *error)
{
    uint8_t id[3];
    uint8_t signature = 0;
    bool by_signature = part->jedec_id[0] == 0;
    if (!ask(via, "\x9F", 1, id, sizeof id, error) ||
        (by_signature && is_silence(id) && !ask(via, "\xAB\0\0\0", 4, &signature, 1, error))) {
        return false;
    }
    if (by_signature ? signature == part->device_id : memcmp(id, part->jedec_id, sizeof id) == 0) {
        via->part = part;
        sleep_ns(by_signature ? POLL_NS : 0);
    } else if (is_silence(id)) {
        nsi_set_error(error,
                      "no %s answers (9Fh gives %02X %02X %02X): check the wiring and the clock, "
                      "or the chip may be busy, asleep or in QPI",
                      part->name, id[0], id[1], id[2]);
    } else {
        nsi_set_error(error, "the chip's ID is %02X %02X %02X, which is not that of the %s", id[0],
                      id[1], id[2], part->name);
    }
    return true;
}

/* On some parts a failure keeps WIP set for ever. */
static enum nsi_verdict check_held_error(struct via *via, struct nsi_error *error)
{
    if (!via->part || !nsi_has_trait(via->part, NSI_FAILURE_HOLDS_WIP)) {
        return NSI_PASSED;
    }
    struct nsi_layout layout;
    nsi_lay_out(&layout, via->part);
    unsigned index;
    const struct nsi_command *command =
        nsi_command_reaching(via->part, &layout, NSI_BIT_PROGRAM_FAILED, true, &index);
    char opcode = (char)nsi_opcode_of(via->part, command);
    uint8_t answer[sizeof command->registers->slots];
    if (!ask(via, &opcode, 1, answer, index + 1, error)) {
        return NSI_BROKEN;
    }
    unsigned failures =
        layout.roles[NSI_BIT_PROGRAM_FAILED].mask | layout.roles[NSI_BIT_ERASE_FAILED].mask;
    if (answer[index] != 0xFF && (answer[index] & failures)) {
        nsi_set_error(error, "the chip will never be ready: %s",
                      nsi_held_text(via->part, &layout).text);
        return NSI_UNMET;
    }
    return NSI_PASSED;
}

static enum nsi_verdict wait_ready(struct via *via, struct nsi_error *error)
{
    uint64_t longest_ns = via->part ? 2 * via->part->times[NSI_T_CE].max_ns : UNKNOWN_ERASE_NS;
    uint64_t start_ns = nsi_real_ns();
    for (;;) {
        uint8_t status;
        sleep_ns(POLL_NS);
        uint64_t waited_ns = nsi_real_ns() - start_ns;
        if (!ask(via, "\x05", 1, &status, 1, error)) {
            return NSI_BROKEN;
        }
        if (!(status & NSI_WIP)) {
            return NSI_PASSED;
        }
        /* FFh is what silence reads as. As a status it protects all, so nothing long is running. */
        if (waited_ns > (status == 0xFF ? SILENT_CHIP_NS : longest_ns)) {
            nsi_set_error(error, "the chip is not ready after %s: its status is %02Xh",
                          nsi_format_duration(waited_ns).text, status);
            return NSI_BROKEN;
        }
        enum nsi_verdict verdict = check_held_error(via, error);
        if (verdict != NSI_PASSED) {
            return verdict;
        }
    }
}

/* ---- The bus ---- */

/* The run goes on at the programmer's own rate. One that has no other is worth a warning only if
 * the script `stated` a clock. */
static bool set_clock(struct via *via, uint32_t hz, bool stated, struct nsi_error *error)
{
    enum nsi_clock_answer answer = via->link->set_clock(via->link, hz, error);
    bool dropped = answer == NSI_CLOCK_REFUSED || (answer == NSI_CLOCK_FIXED && stated);
    if (dropped && hz != via->warned_hz) {
        via->warned_hz = hz;
        nsi_set_error(&via->warning, "the programmer %s %s, and keeps its own rate",
                      answer == NSI_CLOCK_FIXED ? "has no command to set the clock to"
                                                : "refused a clock of",
                      nsi_format_frequency(hz).text);
        via->bus.warning = via->warning.text;
    }
    return answer != NSI_CLOCK_FAILED;
}

/* Finds whether the block after `start` relies on what the part is, and its first clock. */
static bool survey_block(struct via *via, const struct nsi_script *script,
                         const struct nsi_step *start, bool *relies, uint32_t *hz,
                         struct nsi_error *error)
{
    const struct nsi_step *end = script->steps + script->step_count;
    *hz = start + 1 < end && start[1].kind == NSI_STEP_CLOCK && start[1].hz < NSI_SCRIPT_CLOCK_HZ
              ? start[1].hz
              : NSI_SCRIPT_CLOCK_HZ;
    *relies = false;
    for (const struct nsi_step *step = start + 1; step < end && step->kind != NSI_STEP_PART;
         step++) {
        if (step->kind == NSI_STEP_FRAME) {
            if (!lower_step(via, script, step, error)) {
                return false;
            }
            *relies |= nsi_judge_frame(&via->wire, start->part.part, error) != NSI_READS_ANY_CHIP;
        }
    }
    return true;
}

static bool start_block(struct nsi_bus *bus, const struct nsi_script *script,
                        const struct nsi_step *step, struct nsi_error *error)
{
    struct via *via = (struct via *)bus;
    bool relies;
    uint32_t hz;
    via->part = NULL;
    if (!survey_block(via, script, step, &relies, &hz, error) ||
        !set_clock(via, hz, hz != NSI_SCRIPT_CLOCK_HZ, error)) {
        return false;
    }
    if (!relies || !step->part.part) {
        return true;
    }
    return identify(via, step->part.part, error) &&
           (via->part || nsi_fail(error, "%s. Nothing of this block was sent", error->text));
}

static enum nsi_verdict send_frame(struct nsi_bus *bus, const struct nsi_step *step,
                                   const struct nsi_bus_frame *frame, struct nsi_error *error)
{
    (void)step;
    struct via *via = (struct via *)bus;
    return nsi_lower_frame(&via->wire, frame, error) &&
                   via->link->send(via->link, &via->wire, error)
               ? NSI_PASSED
               : NSI_BROKEN;
}

static enum nsi_verdict apply(struct nsi_bus *bus, const struct nsi_step *step,
                              struct nsi_error *error)
{
    struct via *via = (struct via *)bus;
    if (step->kind == NSI_STEP_CLOCK) {
        return set_clock(via, step->hz, true, error) ? NSI_PASSED : NSI_BROKEN;
    }
    if (step->kind == NSI_STEP_WAIT_READY) {
        return wait_ready(via, error);
    }
    sleep_ns(step->wait_ns);
    return NSI_PASSED;
}

static bool open_link(struct via *via, struct nsi_error *error)
{
    const char *target = via->options.target;
    if (strncmp(target, "serprog:", 8) == 0 && target[8]) {
        via->link = nsi_open_serprog_link(target + 8, error);
    } else if (strncmp(target, "spidev:", 7) == 0 && target[7]) {
        via->link = nsi_open_spidev_link(target + 7, error);
    } else {
        nsi_set_error(error,
                      "--via: '%s' is not serprog:DEVICE[:BAUD], serprog:HOST:PORT or "
                      "spidev:PATH",
                      nsi_excerpt(target).text);
    }
    return via->link != NULL;
}

struct nsi_bus *nsi_open_via(const struct nsi_via_options *options,
                             struct nsi_script *const *scripts, size_t count,
                             struct nsi_error *error)
{
    struct via *via = calloc(1, sizeof *via);
    if (!via) {
        nsi_fail_memory(error);
        return NULL;
    }
    via->bus = (struct nsi_bus){.start = start_block, .frame = send_frame, .apply = apply};
    via->options = *options;
    /* Once before the programmer is touched, and again when its limits are known. */
    if (check_scripts(via, scripts, count, error) && open_link(via, error) &&
        check_scripts(via, scripts, count, error)) {
        return &via->bus;
    }
    nsi_close_via(&via->bus);
    return NULL;
}

void nsi_close_via(struct nsi_bus *bus)
{
    struct via *via = (struct via *)bus;
    if (via->link) {
        via->link->close(via->link);
    }
    nsi_free_frame_buffer(&via->buffer);
    nsi_free_wire(&via->wire);
    free(via);
}
