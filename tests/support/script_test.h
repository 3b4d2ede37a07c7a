/* Tests that are written as scripts (docs/scripts.md), and run in this process:
 *
 *     CHECK_SCRIPT("part S25FL116K\n"
 *                  "02 000000 %02X !no-write-enable\n", value);
 *
 * An unmarked warning fails, as under --strict. The text is a printf format. A script that needs no
 * loop, setup or check in C belongs in a .nor file; see norsim_script_test() in Testing.cmake.
 */
#ifndef NORSIM_SCRIPT_TEST_H
#define NORSIM_SCRIPT_TEST_H

#include "test.h"

#include "tool/run/script/bus.h"

/* Zero is each field's default. */
struct script_setup {
    const char *part;     /* stands in for a `part` line */
    norsim_config config; /* of the chips that the script makes */
    norsim_chip *chip;    /* runs on this one, which stays the caller's, until a `part` line */
    struct nsi_bus *bus;  /* runs on this in place of the stream way in */
    bool lenient;         /* an unmarked warning does not fail */
    bool no_notes;        /* an unmarked note does */
};

/* False for a bad line or a failure; `why` then has the first. `setup` may be NULL. */
bool script_passes(const struct script_setup *setup, const char *text, struct nsi_error *why);

void script_check(const char *file, int line, const struct script_setup *setup, const char *format,
                  ...) __attribute__((format(printf, 4, 5)));

#define CHECK_SCRIPT(...)             script_check(__FILE__, __LINE__, NULL, __VA_ARGS__)
#define CHECK_SCRIPT_WITH(setup, ...) script_check(__FILE__, __LINE__, setup, __VA_ARGS__)
#define CHECK_SCRIPT_ON(the_chip, ...)                                                             \
    CHECK_SCRIPT_WITH(&(struct script_setup){.chip = (the_chip)}, __VA_ARGS__)

#endif
