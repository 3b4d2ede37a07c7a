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

static bool follows(const char *rest, const struct nsi_ordering *ordering)
{
    for (const char *pattern = ordering->pattern; *pattern; pattern++) {
        if (!fits(*rest++, *pattern)) {
            return false;
        }
    }
    for (const char *packing = ordering->packing; *rest && packing && *packing; packing++) {
        if (fits(*rest, *packing)) {
            return !rest[1];
        }
    }
    return !*rest;
}

/* The name alone counts as an ordering number that implies no option. */
static const struct nsi_ordering *find_ordering(const norsim_part *part, const char *rest)
{
    static const struct nsi_ordering plain = {0};
    for (const struct nsi_ordering *each = part->ordering; each && each->pattern; each++) {
        if (follows(rest, each)) {
            return each;
        }
    }
    return *rest ? NULL : &plain;
}

const norsim_part *norsim_find_part(const char *name, unsigned *options)
{
    const norsim_part *part;
    for (size_t index = 0; name && (part = norsim_part_at(index)); index++) {
        const char *rest = nsi_after_prefix(name, part->name);
        const struct nsi_ordering *ordering = rest ? find_ordering(part, rest) : NULL;
        if (ordering) {
            if (options) {
                *options = ordering->options;
            }
            return part;
        }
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
