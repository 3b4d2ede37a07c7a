/* What the parts of the script parser share. Their errors have no place; script.c adds it. */
#ifndef NSI_SCRIPT_PARSER_H
#define NSI_SCRIPT_PARSER_H

#include "tool/run/script/script.h"
#include "util/array.h"
#include "util/spelling.h"

#include <strings.h>

struct nsi_parser {
    struct nsi_error *error;
    const struct nsi_script_defaults *defaults;
    char *word; /* the next of the line's words, which NULs part and an empty one ends */
    struct nsi_array words;
    struct nsi_array steps;
    struct nsi_array pieces;
    struct nsi_array marks;
    struct nsi_array bytes;
    const norsim_part *part;
    uint64_t waited_ns;
};

/* "" at the end of the line. */
static inline char *nsi_take_word(struct nsi_parser *parser)
{
    char *word = parser->word;
    parser->word += *word ? strlen(word) + 1 : 0;
    return word;
}

static inline bool nsi_word_is(const char *word, const char *name)
{
    return (*word | 0x20) == *name && strcasecmp(word, name) == 0;
}

/* Whether only marks are left. */
static inline bool nsi_at_marks(const struct nsi_parser *parser)
{
    return *parser->word == '\0' || *parser->word == '!' || *parser->word == '?';
}

/* Whether a line that starts with these `length` letters is a statement. */
bool nsi_is_statement(const char *letters, size_t length);
void nsi_consider_statements(struct nsi_guess *guess);

/* Each takes the words up to the marks. */
bool nsi_parse_statement(struct nsi_parser *parser, struct nsi_step *step);
bool nsi_parse_frame(struct nsi_parser *parser, struct nsi_step *step);

#endif
