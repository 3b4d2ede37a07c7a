#include "util/spelling.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST = 40
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Levenshtein's; `name` has at most LONGEST letters. */
static size_t edit_distance(const char *word, const char *name)
{
    size_t length = strlen(name);
    size_t row[LONGEST + 1];
    for (size_t j = 0; j <= length; j++) {
        row[j] = j;
    }
    for (; *word; word++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (tolower((unsigned char)*word) != name[j - 1]);
            diagonal = row[j];
            row[j] = least(replaced, least(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

void nsi_consider(struct nsi_guess *guess, const char *name)
{
    size_t length = strnlen(guess->word, LONGEST + 1);
    if (length > LONGEST || strlen(name) > LONGEST) {
        return;
    }
    size_t near = length < 4 ? 1 : 2;
    size_t distance = edit_distance(guess->word, name);
    if (length >= 3 && strncasecmp(guess->word, name, length) == 0) {
        distance = least(distance, near);
    }
    if (distance <= near && (!guess->best || distance < guess->distance)) {
        guess->best = name;
        guess->distance = distance;
    }
}

struct nsi_words nsi_suggestion(const struct nsi_guess *guess, const char *prefix)
{
    struct nsi_words words = {""};
    if (guess->best) {
        (void)snprintf(words.text, sizeof words.text, " (did you mean %s%s?)", prefix, guess->best);
    }
    return words;
}
