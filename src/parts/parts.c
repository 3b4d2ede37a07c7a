/* Finding a part by name. */
#include "parts/parts.h"

#include "chip/core/text.h"

const norsim_part *norsim_part_at(size_t index)
{
    static const norsim_part *const families[] = {nsi_fl_d_parts, nsi_fl1_k_parts, nsi_fl_l_parts};
    for (size_t family = 0; family < NSI_COUNT(families); family++) {
        for (const norsim_part *part = families[family]; part->name; part++) {
            if (index-- == 0) {
                return part;
            }
        }
    }
    return NULL;
}

static bool fits(char letter, char pattern)
{
    letter = nsi_upper(letter);
    return pattern == '?' ? (letter >= '0' && letter <= '9') || (letter >= 'A' && letter <= 'Z')
                          : letter == pattern;
}

/* An ordering number may leave out its last digit, the packing type. */
static bool is_ordering_number(const char *rest, const char *patterns)
{
    while (patterns && *patterns) {
        size_t i = 0;
        while (patterns[i] && patterns[i] != '|' && fits(rest[i], patterns[i])) {
            i++;
        }
        bool whole = !patterns[i] || patterns[i] == '|';
        if (whole && (!rest[i] || (rest[i] >= '0' && rest[i] <= '3' && !rest[i + 1]))) {
            return true;
        }
        while (*patterns && *patterns++ != '|') {
        }
    }
    return false;
}

const norsim_part *norsim_find_part(const char *name, unsigned *options)
{
    const norsim_part *part;
    for (size_t index = 0; name && (part = norsim_part_at(index)); index++) {
        const char *rest = nsi_after_prefix(name, part->name);
        if (!rest || (*rest && !is_ordering_number(rest, part->ordering))) {
            continue;
        }
        if (options) {
            *options = is_ordering_number(rest, "?????Q1") ? part->options & NORSIM_QUAD_FIXED : 0;
        }
        return part;
    }
    return NULL;
}

const char *norsim_part_name(const norsim_part *part)
{
    return part->name;
}

uint32_t norsim_part_size(const norsim_part *part)
{
    return part->size;
}
