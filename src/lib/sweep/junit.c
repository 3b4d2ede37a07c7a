/* JUnit XML, with a test case for each cut. */
#include "lib/sweep/outcomes.h"
#include "util/print.h"

#include <inttypes.h>
#include <string.h>

static void open_suite(FILE *file, size_t tests, size_t failures, size_t errors, uint64_t ms)
{
    char counts[160];
    snprintf(counts, sizeof counts,
             "name=\"norsim sweep\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" "
             "time=\"%" PRIu64 ".%03" PRIu64 "\"",
             tests, failures, errors, ms / 1000, ms % 1000);
    fprintf(file, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites %s>\n", counts);
    fprintf(file, "  <testsuite %s>\n", counts);
}

static void close_suite(FILE *file)
{
    fputs("  </testsuite>\n</testsuites>\n", file);
}

static void write_lines(FILE *file, const char *text)
{
    while (*text) {
        char line[NSI_OUTPUT_KEPT + 1];
        size_t length = strcspn(text, "\n");
        snprintf(line, sizeof line, "%.*s", (int)length, text);
        nsi_print_markup(file, line);
        fputc('\n', file);
        text += length + (text[length] == '\n');
    }
}

/* Ends a test case's opening tag, and the case. */
static void write_problem(FILE *file, const char *element, const char *message, const char *id,
                          const char *output)
{
    fprintf(file, ">\n      <%s message=\"", element);
    nsi_print_markup(file, message);
    fputs("\">", file);
    if (id) {
        fprintf(file, "Replay it with the ID %s\n", id);
    }
    write_lines(file, output);
    fprintf(file, "</%s>\n    </testcase>\n", element);
}

void nsi_write_junit(FILE *file, const struct nsi_outcomes *outcomes, uint64_t ms)
{
    open_suite(file, outcomes->count, outcomes->failures, 0, ms);
    for (size_t i = 0; i < outcomes->count; i++) {
        struct nsi_cut_words words;
        norsim_cut cut = nsi_public_cut(outcomes, outcomes->all[i], &words);
        fprintf(file, "    <testcase classname=\"norsim.sweep\" name=\"%s ", cut.id);
        nsi_print_markup(file, cut.during);
        fprintf(file, ": %s\"", cut.phase);
        if (cut.failure) {
            write_problem(file, "failure", cut.failure, cut.id, cut.output);
        } else {
            fputs("/>\n", file);
        }
    }
    close_suite(file);
}

void nsi_write_junit_error(FILE *file, const char *message, const char *output)
{
    open_suite(file, 1, 0, 1, 0);
    fputs("    <testcase classname=\"norsim.sweep\" name=\"with no cut\"", file);
    write_problem(file, "error", message, NULL, output);
    close_suite(file);
}
