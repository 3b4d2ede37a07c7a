#include "lib/sweep/point.h"

#include "chip/findings.h"
#include "util/numbers.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
    PROGRAM = 1 << NSI_OP_PROGRAM,
    ERASE = 1 << NSI_OP_ERASE,
    REGISTER = 1 << NSI_OP_REGISTER,
    ANY = PROGRAM | ERASE | REGISTER,
};

/* Registers have no weak cells, so for them "begun" and "weak" would repeat "before" and "after".
 */
const struct nsi_phase_info nsi_phases[NSI_POINT_PHASES] = {
    [NSI_AT_BEFORE] = {"before", "just before", 0, 0, 0},
    [NSI_AT_BEGUN] = {"begun", "looks untouched but weak", PROGRAM | ERASE,
                      NSI_TEAR_LOOKS_UNTOUCHED, 0},
    [NSI_AT_ONE] = {"one", "one bit done", ANY, NSI_TEAR_ONE_BIT, 0},
    [NSI_AT_EARLY] = {"early", "early on", PROGRAM, NSI_TEAR_AT_PROGRESS, 32},
    [NSI_AT_HALF] = {"half", "half done", PROGRAM | REGISTER, NSI_TEAR_AT_PROGRESS, 128},
    [NSI_AT_ZEROING] = {"zeroing", "on the way to 00h", ERASE, NSI_TEAR_AT_PROGRESS,
                        NSI_PROGRESS_ZEROED / 2},
    [NSI_AT_ZEROED] = {"zeroed", "at 00h", ERASE, NSI_TEAR_AT_PROGRESS, NSI_PROGRESS_ZEROED},
    [NSI_AT_RAISING] = {"raising", "on the way to FFh", ERASE, NSI_TEAR_AT_PROGRESS, 160},
    [NSI_AT_LATE] = {"late", "nearly done", PROGRAM | ERASE, NSI_TEAR_AT_PROGRESS, 240},
    [NSI_AT_MOST] = {"most", "all but one bit done", ANY, NSI_TEAR_ALL_BUT_ONE, 0},
    [NSI_AT_WEAK] = {"weak", "looks finished but weak", PROGRAM | ERASE, NSI_TEAR_LOOKS_DONE, 0},
    [NSI_AT_RANDOM] = {"r", "at a random instant", ANY, NSI_TEAR_AT_PROGRESS, 0},
    [NSI_AT_AFTER] = {"after", "just after", 0, 0, 0},
    [NSI_AT_FRAME] = {"f", NULL, 0, 0, 0},
    [NSI_AT_RETURN] = {"end", NULL, 0, 0, 0},
};

static const char *const leftover_names[] = {
    [NSI_LEFT_ASLEEP] = "chip asleep",
    [NSI_LEFT_ERROR] = "chip holding an error",
    [NSI_LEFT_BUSY] = "chip busy",
    [NSI_LEFT_SUSPENDED] = "chip suspended",
    [NSI_LEFT_CONTINUOUS] = "chip in continuous read",
    [NSI_LEFT_QPI] = "chip in QPI",
    [NSI_LEFT_4_BYTE] = "chip in 4-byte mode",
    [NSI_LEFT_WEL] = "chip write-enabled",
    [NSI_LEFT_IDLE] = "chip idle",
};

enum nsi_leftover nsi_leftover_of(const struct nsi_state *state)
{
    const bool applies[NSI_LEFT_IDLE] = {
        [NSI_LEFT_ASLEEP] = state->condition & NSI_ASLEEP,
        [NSI_LEFT_ERROR] = state->condition & NSI_ERROR_HELD,
        [NSI_LEFT_BUSY] = state->condition & NSI_BUSY,
        [NSI_LEFT_SUSPENDED] = state->condition & (NSI_ERASE_SUSPENDED | NSI_PROGRAM_SUSPENDED),
        [NSI_LEFT_CONTINUOUS] = state->continuous,
        [NSI_LEFT_QPI] = nsi_in_qpi(state),
        [NSI_LEFT_4_BYTE] = state->modes.address_bytes == 4,
        [NSI_LEFT_WEL] = state->reg[NSI_STATUS] & NSI_WEL,
    };
    unsigned first = 0;
    while (first < NSI_LEFT_IDLE && !applies[first]) {
        first++;
    }
    return (enum nsi_leftover)first;
}

bool nsi_same_place(const struct nsi_point *one, const struct nsi_point *other)
{
    return one->operation == other->operation && one->phase == other->phase &&
           one->index == other->index && one->poll == other->poll;
}

static bool is_numbered(unsigned phase)
{
    return phase == NSI_AT_RANDOM || phase == NSI_AT_FRAME;
}

static __attribute__((format(printf, 3, 4))) void append(char *text, size_t size,
                                                         const char *format, ...)
{
    size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text + used, size - used, format, arguments);
    va_end(arguments);
}

void nsi_format_id(const struct nsi_path *path, char id[NSI_ID_SIZE])
{
    id[0] = '\0';
    for (unsigned i = 0; i < path->depth; i++) {
        const struct nsi_point *point = &path->points[i];
        append(id, NSI_ID_SIZE, "%s%" PRIu32 ".%s", i ? "+" : "", point->operation,
               nsi_phases[point->phase].id);
        if (is_numbered(point->phase)) {
            append(id, NSI_ID_SIZE, "%" PRIu32, point->index);
        }
        if (point->poll) {
            append(id, NSI_ID_SIZE, "p%" PRIu32, point->poll);
        }
        append(id, NSI_ID_SIZE, "-%08" PRIx32, point->fingerprint);
    }
}

static bool take_word(const char **text, const char *word)
{
    size_t length = strlen(word);
    bool found = strncasecmp(*text, word, length) == 0;
    *text += found ? length : 0;
    return found;
}

/* Takes from `least` to 8 digits. */
static bool take_number(const char **text, unsigned base, unsigned least, uint32_t *value)
{
    unsigned count = 0;
    *value = 0;
    for (; count < 8; count++, ++*text) {
        int digit = nsi_hex_digit(**text);
        if (digit < 0 || (unsigned)digit >= base) {
            break;
        }
        *value = *value * base + (unsigned)digit;
    }
    return count >= least;
}

static bool take_phase(const char **text, struct nsi_point *point)
{
    for (unsigned phase = 0; phase < NSI_POINT_PHASES; phase++) {
        if (take_word(text, nsi_phases[phase].id)) {
            point->phase = (uint8_t)phase;
            return !is_numbered(phase) || take_number(text, 10, 1, &point->index);
        }
    }
    return false;
}

static bool take_point(const char **text, struct nsi_point *point)
{
    if (!take_number(text, 10, 1, &point->operation) || !take_word(text, ".") ||
        !take_phase(text, point)) {
        return false;
    }
    if (point->phase == NSI_AT_RANDOM && point->index > NSI_MAX_RANDOM_CUTS) {
        return false;
    }
    if (point->phase == NSI_AT_FRAME && take_word(text, "p") &&
        !take_number(text, 10, 1, &point->poll)) {
        return false;
    }
    return take_word(text, "-") && take_number(text, 16, 8, &point->fingerprint);
}

bool nsi_parse_id(const char *id, struct nsi_path *path)
{
    static const char blanks[] = " \t\r\n";
    *path = (struct nsi_path){0};
    id += strspn(id, blanks);
    do {
        struct nsi_point *point = &path->points[path->depth++];
        if (!take_point(&id, point) || nsi_resets_host(point) != nsi_resets_host(path->points)) {
            return false;
        }
    } while (path->depth < NSI_MAX_DEPTH && take_word(&id, "+"));
    return id[strspn(id, blanks)] == '\0';
}

static struct nsi_phrase frame_text(const norsim_chip *chip, const struct nsi_point *point)
{
    if (point->phase == NSI_AT_RETURN) {
        return nsi_phrase("the end of the run");
    }
    if (!point->has_opcode) {
        return nsi_phrase("a frame with no opcode");
    }
    const struct nsi_command *command = nsi_find_command(chip->part, point->opcode);
    if (!command) {
        return nsi_phrase("opcode %02Xh", point->opcode);
    }
    return point->has_address
               ? nsi_phrase("%s at %s", command->name, nsi_address_text(chip, point->address).text)
               : nsi_phrase("%s", command->name);
}

static struct nsi_phrase place_text(const norsim_chip *chip, const struct nsi_point *point)
{
    if (nsi_resets_host(point)) {
        return frame_text(chip, point);
    }
    struct nsi_operation operation = {.kind = point->kind,
                                      .opcode = point->opcode,
                                      .address = point->address,
                                      .length = point->length};
    return nsi_operation_text(chip, &operation);
}

void nsi_describe_cut(const norsim_chip *chip, const struct nsi_path *path,
                      struct nsi_cut_words *words)
{
    nsi_format_id(path, words->id);
    words->during[0] = '\0';
    words->phase[0] = '\0';
    for (unsigned i = 0; i < path->depth; i++) {
        const struct nsi_point *point = &path->points[i];
        append(words->during, sizeof words->during, "%s%s", i ? ", then the check's " : "",
               place_text(chip, point).text);
        append(words->phase, sizeof words->phase, "%s%s", i ? ", then " : "",
               nsi_resets_host(point) ? leftover_names[point->leftover]
                                      : nsi_phases[point->phase].name);
    }
}
