/* The failed cuts as text, in groups: the same failure after a cut of the same command. */
#include "lib/sweep/outcomes.h"
#include "util/print.h"

#include <inttypes.h>
#include <string.h>

enum {
    GROUPS_SHOWN = 12,
    CUTS_SHOWN = 4,
};

struct group {
    const struct nsi_outcome *shown[CUTS_SHOWN];
    size_t count;
};

static bool alike(const struct nsi_outcome *one, const struct nsi_outcome *other)
{
    if (one->path.depth != other->path.depth || strcmp(one->failure, other->failure) != 0) {
        return false;
    }
    const struct nsi_point *a = &one->path.points[one->path.depth - 1];
    const struct nsi_point *b = &other->path.points[other->path.depth - 1];
    return nsi_resets_host(a) ? a->leftover == b->leftover : a->opcode == b->opcode;
}

void nsi_print_output(FILE *file, const char *output)
{
    while (*output) {
        char line[NSI_OUTPUT_KEPT + 1];
        size_t length = strcspn(output, "\n");
        size_t shown = length > 0 && output[length - 1] == '\r' ? length - 1 : length;
        snprintf(line, sizeof line, "%.*s", (int)shown, output);
        fputs("    | ", file);
        nsi_print_safe(file, line);
        fputc('\n', file);
        output += length + (output[length] == '\n');
    }
}

static void print_group(FILE *file, const struct nsi_outcomes *outcomes, const struct group *group)
{
    fprintf(file, "%s: %s\n", nsi_format_count(group->count, "failed cut").text,
            group->shown[0]->failure);
    for (size_t i = 0; i < group->count && i < CUTS_SHOWN; i++) {
        struct nsi_cut_words words;
        norsim_cut cut = nsi_public_cut(outcomes, group->shown[i], &words);
        if (nsi_resets_host(group->shown[i]->path.points)) {
            fprintf(file, "  %-20s  host reset after %s", cut.id, cut.during);
        } else {
            fprintf(file, "  %-20s  operation %" PRIu64 ", %s", cut.id, cut.operation, cut.during);
        }
        fprintf(file, ": %s (mark %" PRIu64 ")\n", cut.phase, cut.mark);
        if (i == 0) {
            nsi_print_output(file, cut.output);
        }
    }
    if (group->count > CUTS_SHOWN) {
        fprintf(file, "  and %zu more\n", group->count - CUTS_SHOWN);
    }
}

void nsi_print_failures(FILE *file, const struct nsi_outcomes *outcomes)
{
    struct group groups[GROUPS_SHOWN] = {0};
    size_t others = 0;
    for (size_t i = 0; i < outcomes->count; i++) {
        const struct nsi_outcome *outcome = outcomes->all[i];
        if (!outcome->failure[0]) {
            continue;
        }
        struct group *group = groups;
        while (group < groups + GROUPS_SHOWN && group->count && !alike(group->shown[0], outcome)) {
            group++;
        }
        if (group == groups + GROUPS_SHOWN) {
            others++;
        } else if (group->count++ < CUTS_SHOWN) {
            group->shown[group->count - 1] = outcome;
        }
    }
    for (size_t i = 0; i < GROUPS_SHOWN && groups[i].count; i++) {
        print_group(file, outcomes, &groups[i]);
    }
    if (others) {
        fprintf(file, "and %s of other kinds\n", nsi_format_count(others, "failed cut").text);
    }
}
