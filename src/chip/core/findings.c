#include "chip/findings.h"

#include "chip/bus.h"

static struct nsi_phrase command_text(const norsim_chip *chip)
{
    const struct nsi_frame *frame = &chip->state->frame;
    if (!frame->known) {
        return nsi_phrase("opcode %02Xh", frame->opcode);
    }
    const char *name = nsi_frame_command(chip)->name;
    return frame->address_bytes && frame->phase > NSI_PHASE_ADDRESS
               ? nsi_phrase("%s at %s", name, nsi_address_text(chip, nsi_full_address(frame)).text)
               : nsi_phrase("%s (%02Xh)", name, frame->opcode);
}

const char *nsi_part_section(const norsim_part *part, const char *section)
{
    for (const struct nsi_renumbering *row = part->renumbering; row && row->own; row++) {
        const char *rest = nsi_after_prefix(section, row->in_family);
        if (rest && !*rest) {
            return row->own;
        }
    }
    return section;
}

static const char *default_section(const norsim_chip *chip, enum nsi_rule rule)
{
    const char *section = chip->family->sections[rule];
    if (!section && chip->state->frame.known) {
        section = nsi_frame_command(chip)->section;
    }
    return section ? nsi_part_section(chip->part, section) : "";
}

static bool is_dropped(norsim_chip *chip, enum nsi_rule rule)
{
    if (chip->store->tally.action[rule] == NORSIM_SILENCE) {
        return true;
    }
    for (struct nsi_observer *each = chip->observers; each; each = each->next) {
        if (each->filter && !each->filter(each, chip, rule)) {
            return true;
        }
    }
    return false;
}

/* With a `link`, the message starts with the frame's command and that word. */
static void report(norsim_chip *chip, enum nsi_rule rule, const char *section, const char *link,
                   const char *format, va_list arguments)
{
    struct nsi_tally *tally = &chip->store->tally;
    if (is_dropped(chip, rule)) {
        return;
    }
    bool fatal = tally->action[rule] == NORSIM_FATAL;
    enum norsim_severity severity = fatal ? NORSIM_ERROR : nsi_rules[rule].severity;
    uint64_t occurrence = ++tally->by_rule[rule];
    tally->by_severity[severity]++;

    struct nsi_kept_finding passing;
    struct nsi_kept_finding *entry = &passing;
    if (occurrence <= NSI_KEPT_PER_RULE && chip->kept_count < NSI_KEPT_FINDINGS) {
        entry = &chip->kept[chip->kept_count++];
    } else if (!chip->on_finding && !(chip->watched & NSI_WATCH_finding)) {
        return;
    }
    entry->message[0] = '\0';
    if (link) {
        nsi_add_text(entry->message, sizeof entry->message, "%s%s", command_text(chip).text, link);
    }
    nsi_append(entry->message, sizeof entry->message, format, arguments);
    entry->finding = (norsim_finding){
        .rule = nsi_rules[rule].name,
        .message = entry->message,
        .document = chip->part->document ? chip->part->document : chip->family->document,
        .section = section ? section : default_section(chip, rule),
        .time_ns = chip->state->now.ns,
        .frame = chip->state->traffic.frames,
        .occurrence = occurrence,
        .severity = severity,
        .fatal = fatal,
    };
    NSI_NOTIFY(chip, finding, rule, &entry->finding);
    if (chip->on_finding) {
        chip->on_finding(chip->user, &entry->finding);
    }
}

#define REPORT(chip, rule, section, link, format)                                                  \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        report(chip, rule, section, link, format, arguments);                                      \
        va_end(arguments);                                                                         \
    } while (0)

void nsi_raise(norsim_chip *chip, enum nsi_rule rule, const char *format, ...)
{
    REPORT(chip, rule, NULL, NULL, format);
}

void nsi_raise_in(norsim_chip *chip, enum nsi_rule rule, const char *section, const char *format,
                  ...)
{
    REPORT(chip, rule, section, NULL, format);
}

void nsi_remark(norsim_chip *chip, enum nsi_rule rule, const char *remark, ...)
{
    REPORT(chip, rule, NULL, " ", remark);
}

bool nsi_sent_blind(const norsim_part *part, uint8_t opcode)
{
    const struct nsi_command *command = nsi_find_command(part, opcode);
    if (!command) {
        /* Code for several chips sends them to all: clear status, resume, and the exits of 4-byte
         * mode, QPI and continuous read. */
        return opcode == 0x30 || opcode == 0x7A || opcode == 0xE9 || opcode == 0xF5 ||
               opcode == NSI_ALL_ONES;
    }
    const uint32_t roles = 1U << NSI_DOES_POLL | 1U << NSI_DOES_CLEAR_ERRORS |
                           1U << NSI_DOES_RESUME | 1U << NSI_DOES_WAKE | 1U << NSI_DOES_EXIT_WIDE |
                           1U << NSI_DOES_EXIT_QPI | 1U << NSI_DOES_MODE_RESET;
    return roles >> command->role & 1;
}

static bool turns_wrap_off(const norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    const struct nsi_role_place *enable = &chip->layout.roles[NSI_BIT_WRAP_ENABLE];
    return state->frame.count == nsi_frame_command(chip)->max_data &&
           !((state->data[state->frame.count - 1] ^ enable->low) & enable->mask);
}

/* Whether the refusal comes only of not knowing the chip's state. */
static bool frame_is_blind(const norsim_chip *chip, enum nsi_rule rule)
{
    const struct nsi_frame *frame = &chip->state->frame;
    if (rule == NSI_RULE_PARTIAL_BYTE || rule == NSI_RULE_FRAME_LENGTH) {
        return frame->opcode == NSI_ALL_ONES; /* the others would be malformed in any state */
    }
    enum nsi_role role = nsi_role_of(chip->part, frame->opcode);
    if (role == NSI_DOES_SET_WRAP) {
        return turns_wrap_off(chip);
    }
    bool reads_id = role == NSI_DOES_WAKE && frame->count;
    return nsi_sent_blind(chip->part, frame->opcode) && !reads_id;
}

void nsi_refuse(norsim_chip *chip, enum nsi_rule rule, const char *reason, ...)
{
    struct nsi_frame *frame = &chip->state->frame;
    frame->refused = true;
    REPORT(chip, frame_is_blind(chip, rule) ? NSI_RULE_NOT_HEARD : rule,
           default_section(chip, rule),
           frame->garbled ? " has an undefined result: " : " ignored: ", reason);
}

void norsim_on_finding(norsim_chip *chip, norsim_finding_fn *callback, void *user)
{
    chip->on_finding = callback;
    chip->user = user;
}

uint64_t norsim_count(const norsim_chip *chip, enum norsim_severity at_least)
{
    uint64_t count = 0;
    for (unsigned severity = at_least; severity <= NORSIM_ERROR; severity++) {
        count += chip->store->tally.by_severity[severity];
    }
    return count;
}

int64_t norsim_count_rule(const norsim_chip *chip, const char *rule)
{
    enum nsi_rule found = nsi_find_rule(rule);
    return found == NSI_RULES ? NORSIM_E_ARGUMENT : (int64_t)chip->store->tally.by_rule[found];
}

const norsim_finding *norsim_finding_at(const norsim_chip *chip, size_t index)
{
    return index < chip->kept_count ? &chip->kept[index].finding : NULL;
}

void norsim_clear_findings(norsim_chip *chip)
{
    __builtin_memset(&chip->store->tally, 0, offsetof(struct nsi_tally, action));
    chip->kept_count = 0;
}

int norsim_set_rule(norsim_chip *chip, const char *rule, enum norsim_action action)
{
    enum nsi_rule found = nsi_find_rule(rule);
    if (found == NSI_RULES || (unsigned)action > NORSIM_FATAL) {
        return NORSIM_E_ARGUMENT;
    }
    chip->store->tally.action[found] = (uint8_t)action;
    return NORSIM_OK;
}
