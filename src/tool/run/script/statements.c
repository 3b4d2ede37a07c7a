/* The lines of a script that are not frames. */
#include "tool/run/script/parser.h"

#include "tool/session/names.h"
#include "util/numbers.h"

#include <inttypes.h>

#define CENTURY_NS (UINT64_C(3600000000000) * 24 * 36525)

enum {
    MAX_CLOCK_HZ = 1000000000,
    MAX_ERASES = 1000000000,
};

/* A parser that leaves the error's text empty has the statement's form shown. */
struct statement {
    const char *name;
    bool (*parse)(struct nsi_parser *parser, struct nsi_step *step);
    const char *form;
};

/* Takes the next word if it is among `names`, which NULL ends, and returns its index; or -1. */
static int take_choice(struct nsi_parser *parser, const char *const *names)
{
    for (int i = 0; names[i]; i++) {
        if (strcasecmp(parser->word, names[i]) == 0) {
            nsi_take_word(parser);
            return i;
        }
    }
    return -1;
}

/* A number and its unit, which may be a word of its own. */
static const char *take_quantity(struct nsi_parser *parser)
{
    char *number = nsi_take_word(parser);
    if (!nsi_at_marks(parser)) {
        nsi_take_word(parser)[-1] = ' ';
    }
    return number;
}

static bool take_hex(struct nsi_parser *parser, uint64_t max, uint64_t *value)
{
    return !nsi_at_marks(parser) && nsi_parse_hex(nsi_take_word(parser), max, value, parser->error);
}

static bool parse_part(struct nsi_parser *parser, struct nsi_step *step)
{
    step->kind = NSI_STEP_PART;
    unsigned *options = &step->part.options;
    *options = parser->defaults->added_options;
    if (!nsi_parse_part(nsi_take_word(parser), &step->part.part, options, parser->error)) {
        return false;
    }
    while (!nsi_at_marks(parser)) {
        if (!nsi_parse_part_option(nsi_take_word(parser), options, parser->error)) {
            return false;
        }
    }
    return !*parser->word && nsi_check_part_options(step->part.part, *options, parser->error);
}

static bool parse_clock(struct nsi_parser *parser, struct nsi_step *step)
{
    uint64_t hz;
    if (!nsi_parse_frequency(take_quantity(parser), MAX_CLOCK_HZ, &hz, parser->error)) {
        return false;
    }
    step->kind = NSI_STEP_CLOCK;
    step->hz = (uint32_t)hz;
    return true;
}

static bool parse_wait(struct nsi_parser *parser, struct nsi_step *step)
{
    static const char *const ready[] = {"ready", NULL};
    if (take_choice(parser, ready) == 0) {
        step->kind = NSI_STEP_WAIT_READY;
        return true;
    }
    step->kind = NSI_STEP_WAIT;
    if (!nsi_parse_duration(take_quantity(parser), &step->wait_ns, parser->error)) {
        return false;
    }
    parser->waited_ns += step->wait_ns;
    return parser->waited_ns <= CENTURY_NS ||
           nsi_fail(parser->error, "the waits add up to more than the limit of 100 years");
}

static bool parse_power(struct nsi_parser *parser, struct nsi_step *step)
{
    static const char *const names[] = {"off", "on", "cycle", NULL};
    int choice = take_choice(parser, names);
    step->kind = choice == 0   ? NSI_STEP_POWER_OFF
                 : choice == 1 ? NSI_STEP_POWER_ON
                               : NSI_STEP_POWER_CYCLE;
    return choice >= 0;
}

static bool parse_supply(struct nsi_parser *parser, struct nsi_step *step)
{
    uint64_t millivolts;
    if (!nsi_parse_voltage(take_quantity(parser), &millivolts, parser->error)) {
        return false;
    }
    step->kind = NSI_STEP_SUPPLY;
    step->millivolts = (uint32_t)millivolts;
    return true;
}

static bool parse_pin(struct nsi_parser *parser, struct nsi_step *step)
{
    static const char *const pins[] = {
        [NORSIM_WP] = "wp", [NORSIM_RESET] = "reset", [NORSIM_IO3_RESET] = "io3", NULL};
    static const char *const levels[] = {"0", "1", NULL};
    int pin = take_choice(parser, pins);
    int level = take_choice(parser, levels);
    if (pin < 0 || level < 0) {
        return false;
    }
    step->kind = NSI_STEP_PIN;
    step->pin.name = (enum norsim_control)pin;
    step->pin.high = level == 1;
    return true;
}

static bool parse_wear(struct nsi_parser *parser, struct nsi_step *step)
{
    static const char *const at[] = {"at", NULL};
    uint64_t erases;
    uint64_t address = 0;
    if (!nsi_parse_number(nsi_take_word(parser), 0, MAX_ERASES, &erases, parser->error)) {
        return false;
    }
    step->kind = NSI_STEP_WEAR;
    step->wear.erases = (uint32_t)erases;
    step->wear.everywhere = take_choice(parser, at) < 0;
    bool ok = step->wear.everywhere || take_hex(parser, UINT32_MAX, &address);
    step->wear.address = (uint32_t)address;
    return ok;
}

static bool names_cells(enum norsim_fault fault)
{
    return fault == NORSIM_STUCK_AT_0 || fault == NORSIM_STUCK_AT_1 || fault == NORSIM_FLIP;
}

static bool parse_fault(struct nsi_parser *parser, struct nsi_step *step)
{
    static const char *const clear[] = {"clear", NULL};
    static const char *const faults[] = {
        [NORSIM_STUCK_AT_0] = "stuck-0",
        [NORSIM_STUCK_AT_1] = "stuck-1",
        [NORSIM_FLIP] = "flip",
        [NORSIM_FAIL_PROGRAM] = "fail-program",
        [NORSIM_FAIL_ERASE] = "fail-erase",
        [NORSIM_FAIL_REGISTER] = "fail-register",
        [NORSIM_HANG] = "hang",
        [NORSIM_MISSING] = "missing",
        NULL,
    };
    int fault = take_choice(parser, faults);
    if (fault < 0) {
        step->kind = NSI_STEP_CLEAR_FAULTS;
        return take_choice(parser, clear) == 0;
    }
    step->kind = NSI_STEP_FAULT;
    step->fault.kind = (enum norsim_fault)fault;
    uint64_t address = 0;
    uint64_t mask = 0;
    bool ok = !names_cells(step->fault.kind) ||
              (take_hex(parser, UINT32_MAX, &address) && take_hex(parser, UINT8_MAX, &mask));
    step->fault.address = (uint32_t)address;
    step->fault.mask = (uint8_t)mask;
    return ok;
}

static const struct statement statements[] = {
    {"part", parse_part, "`part NAME [OPTION]`"},
    {"clock", parse_clock, "`clock 108MHz`, or with kHz or Hz"},
    {"wait", parse_wait, "`wait ready`, or `wait 3us` with ns, us, ms or s"},
    {"power", parse_power, "`power off`, `power on` or `power cycle`"},
    {"supply", parse_supply, "`supply 2.7V`, or with mV"},
    {"pin", parse_pin,
     "`pin wp 0` or `pin wp 1`, or the same with reset or io3; the names have no #"},
    {"wear", parse_wear, "`wear ERASES` or `wear ERASES at ADDRESS`"},
    {"fault", parse_fault,
     "`fault stuck-0|stuck-1|flip ADDRESS MASK` or "
     "`fault fail-program|fail-erase|fail-register|hang|missing|clear`"},
};

static const struct statement *find_statement(const char *letters, size_t length)
{
    for (size_t i = 0; length >= 3 && i < NSI_COUNT(statements); i++) {
        if (strncasecmp(letters, statements[i].name, length) == 0 && !statements[i].name[length]) {
            return &statements[i];
        }
    }
    return NULL;
}

bool nsi_is_statement(const char *letters, size_t length)
{
    return find_statement(letters, length) != NULL;
}

void nsi_consider_statements(struct nsi_guess *guess)
{
    for (size_t i = 0; i < NSI_COUNT(statements); i++) {
        nsi_consider(guess, statements[i].name);
    }
}

bool nsi_parse_statement(struct nsi_parser *parser, struct nsi_step *step)
{
    const char *word = nsi_take_word(parser);
    const struct statement *statement = find_statement(word, strlen(word));
    if (!statement) {
        return nsi_fail(parser->error, "'%s' needs a blank after the statement's name",
                        nsi_excerpt(word).text);
    }
    parser->error->text[0] = '\0';
    if (!nsi_at_marks(parser) && statement->parse(parser, step) && nsi_at_marks(parser)) {
        return true;
    }
    if (!parser->error->text[0]) {
        nsi_set_error(parser->error, "malformed %s statement; write %s", statement->name,
                      statement->form);
    }
    return false;
}

static bool address_fits(uint32_t address, const norsim_part *part, struct nsi_error *error)
{
    return address < part->size ||
           nsi_fail(error, "0x%06" PRIX32 " is outside the %s, which ends at 0x%06" PRIX32, address,
                    part->name, part->size - 1);
}

bool nsi_step_fits(const struct nsi_step *step, const norsim_part *part, struct nsi_error *error)
{
    switch (step->kind) {
    case NSI_STEP_PIN:
        return step->pin.name == NORSIM_WP || nsi_has_trait(part, NSI_HAS_RESET_PIN) ||
               nsi_fail(error, "the %s has no reset input; its only such pin is wp", part->name);
    case NSI_STEP_WEAR:
        return address_fits(step->wear.address, part, error);
    case NSI_STEP_FAULT:
        return address_fits(step->fault.address, part, error);
    default:
        return true;
    }
}
