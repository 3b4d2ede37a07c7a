/* From lines to words, and from words to steps. */
#include "tool/run/script/parser.h"

#include "tool/session/names.h"

#include <inttypes.h>

static size_t gap_length(const char *text, bool commas)
{
    return *text == ' ' || (commas && *text == ',') ? 1 : nsi_blank_length(text);
}

/* `=` is a word by itself, a mark starts one, and `*` joins its neighbours. A comma parts words
 * only in a frame, so that `wait 1,5ms` is an error and no other time. */
static bool split_words(struct nsi_parser *parser, const char *text, size_t length, bool commas)
{
    parser->words.count = 0;
    char *start = nsi_array_add(&parser->words, 2 * length + 2, 1);
    if (!start) {
        return nsi_fail_memory(parser->error);
    }
    char *out = start;
    bool gap = false;
    while (*text && *text != '#') {
        size_t skipped = gap_length(text, commas);
        if (skipped) {
            text += skipped;
            gap = true;
            continue;
        }
        char c = *text++;
        if (out > start && (c == '=' || c == '!' || c == '?' || out[-1] == '=' ||
                            (gap && c != '*' && out[-1] != '*'))) {
            *out++ = '\0';
        }
        *out++ = c;
        gap = false;
    }
    out[0] = out[1] = '\0';
    parser->word = start;
    return true;
}

static bool parse_marks(struct nsi_parser *parser, struct nsi_step *step)
{
    step->marks.first = (uint32_t)parser->marks.count;
    for (const char *word; *(word = nsi_take_word(parser)) != '\0'; step->marks.count++) {
        enum nsi_rule rule = NSI_RULES;
        if (*word != '!' && *word != '?') {
            return nsi_fail(parser->error,
                            "'%s' follows a mark; marks come last, and have no blank before a "
                            "rule's name, as in !page-wrap",
                            nsi_excerpt(word).text);
        }
        if (word[1] && !nsi_parse_rule(word + 1, &rule, parser->error)) {
            return false;
        }
        if (step->marks.count == NSI_SCRIPT_MARKS) {
            return nsi_fail(parser->error, "the line has more than the limit of %d marks",
                            NSI_SCRIPT_MARKS);
        }
        struct nsi_mark *mark = nsi_array_add(&parser->marks, 1, sizeof *mark);
        if (!mark) {
            return nsi_fail_memory(parser->error);
        }
        *mark = (struct nsi_mark){.rule = (uint16_t)rule, .required = *word == '!'};
    }
    return true;
}

static bool add_step(struct nsi_parser *parser, const struct nsi_step *step)
{
    struct nsi_step *added = nsi_array_add(&parser->steps, 1, sizeof *added);
    if (!added) {
        return nsi_fail_memory(parser->error);
    }
    *added = *step;
    if (step->kind == NSI_STEP_PART) {
        parser->part = step->part.part;
    }
    return true;
}

static bool add_default_part(struct nsi_parser *parser, uint32_t line)
{
    const struct nsi_script_defaults *defaults = parser->defaults;
    if (!defaults->part && !defaults->part_is_optional) {
        return nsi_fail(parser->error, "no part is chosen yet; start with a line such as `part "
                                       "S25FL116K`, or give --part");
    }
    struct nsi_step step = {.line = line, .kind = NSI_STEP_PART};
    step.part.part = defaults->part;
    step.part.options = defaults->options;
    return add_step(parser, &step);
}

static bool parse_line(struct nsi_parser *parser, const struct nsi_line *line)
{
    const char *text = line->text;
    for (size_t blank; (blank = nsi_blank_length(text)) != 0;) {
        text += blank;
    }
    size_t letters = 0;
    while ((text[letters] | 0x20) >= 'a' && (text[letters] | 0x20) <= 'z') {
        letters++;
    }
    bool statement = nsi_is_statement(text, letters);
    if (!split_words(parser, text, line->length, !statement)) {
        return false;
    }
    if (!*parser->word) {
        return true;
    }
    struct nsi_step step = {.line = (uint32_t)line->number};
    if (!(statement ? nsi_parse_statement : nsi_parse_frame)(parser, &step) ||
        !parse_marks(parser, &step)) {
        return false;
    }
    if (step.kind != NSI_STEP_PART && !parser->steps.count &&
        !add_default_part(parser, step.line)) {
        return false;
    }
    return add_step(parser, &step) &&
           (!parser->part || nsi_step_fits(&step, parser->part, parser->error));
}

static bool parse_lines(struct nsi_parser *parser, struct nsi_line_reader *reader)
{
    struct nsi_line line;
    uint64_t bytes = 0;
    int got;
    while ((got = nsi_read_line(reader, &line, parser->error)) > 0) {
        bytes += line.length + 1;
        if (bytes > NSI_SCRIPT_BYTES || line.number > NSI_SCRIPT_LINES) {
            return nsi_fail_at(reader, parser->error,
                               "the script is over the limit of %d lines or %s; split it",
                               NSI_SCRIPT_LINES, nsi_format_size(NSI_SCRIPT_BYTES).text);
        }
        if (!parse_line(parser, &line)) {
            nsi_locate_error(reader, parser->error);
            return false;
        }
    }
    return got == 0;
}

struct nsi_script *nsi_parse_script(struct nsi_line_reader *reader,
                                    const struct nsi_script_defaults *defaults,
                                    struct nsi_error *error)
{
    if (!reader) {
        return NULL;
    }
    struct nsi_script *script = calloc(1, sizeof *script);
    if (!script) {
        nsi_close_lines(reader);
        nsi_fail_memory(error);
        return NULL;
    }
    struct nsi_parser parser = {.error = error, .defaults = defaults};
    bool ok = parse_lines(&parser, reader);
    *script = (struct nsi_script){
        .name = strdup(nsi_lines_name(reader)),
        .steps = parser.steps.items,
        .step_count = parser.steps.count,
        .pieces = parser.pieces.items,
        .marks = parser.marks.items,
        .bytes = parser.bytes.items,
    };
    free(parser.words.items);
    nsi_close_lines(reader);
    if (ok && (script->name || nsi_fail_memory(error))) {
        return script;
    }
    nsi_free_script(script);
    return NULL;
}

void nsi_free_script(struct nsi_script *script)
{
    if (script) {
        free(script->name);
        free(script->steps);
        free(script->pieces);
        free(script->marks);
        free(script->bytes);
        free(script);
    }
}

bool nsi_fail_at_step(const struct nsi_script *script, const struct nsi_step *step,
                      struct nsi_error *error)
{
    return nsi_fail(error, "%s:%" PRIu32 ": %s", script->name, step->line, error->text);
}
