/* Finds the name that a mistyped word was meant to be. */
#ifndef NSI_TEXT_SPELLING_H
#define NSI_TEXT_SPELLING_H

#include "util/print.h"

/* Start with only `word` set. */
struct nsi_guess {
    const char *word;
    const char *best;
    size_t distance;
};

void nsi_consider(struct nsi_guess *guess, const char *name);
/* " (did you mean <prefix><name>?)", or "" if no name was near. */
struct nsi_words nsi_suggestion(const struct nsi_guess *guess, const char *prefix);

#endif
