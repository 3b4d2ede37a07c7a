#include "test.h"

#include "util/json.h"
#include "util/print.h"

#include <string.h>

static void check_text(const char *got, const char *want)
{
    test_context("got \"%s\", not \"%s\"", got, want);
    CHECK(strcmp(got, want) == 0);
}

static void check_printed(void (*print)(FILE *, const char *), const char *text, const char *want)
{
    char got[256] = "";
    FILE *file = fmemopen(got, sizeof got, "w");
    CHECK(file);
    print(file, text);
    fclose(file);
    check_text(got, want);
}

TEST(values_take_the_largest_unit_that_fits)
{
    check_text(nsi_format_duration(999).text, "999 ns");
    check_text(nsi_format_duration(1250000).text, "1.25 ms");
    check_text(nsi_format_duration(999999999).text, "1 s");
    check_text(nsi_format_duration(86400000000000).text, "86400 s");
    check_text(nsi_format_instant(1250000).text, "0.001250000 s");
    check_text(nsi_format_size(1).text, "1 byte");
    check_text(nsi_format_size(1023).text, "1023 bytes");
    check_text(nsi_format_size(3 << 19).text, "1.5 MiB");
    check_text(nsi_format_frequency(108000000).text, "108 MHz");
}

TEST(a_name_cannot_steer_a_terminal)
{
    check_printed(nsi_print_safe, "caf\xC3\xA9 <1>", "caf\xC3\xA9 <1>");
    check_printed(nsi_print_safe, "a\x1B[2J\n\xE9\xC2\x9B", "a\\x1B[2J\\x0A\\xE9\\xC2\\x9B");
    check_printed(nsi_print_safe, "\xED\xA0\x80\xC0\x80", "\\xED\\xA0\\x80\\xC0\\x80");
}

TEST(a_name_stays_text_in_markup_and_in_a_shell)
{
    check_printed(nsi_print_markup, "<a b=\"&'\">\x01", "&#60;a b=&#34;&#38;&#39;&#34;&#62;\\x01");
    check_printed(nsi_print_shell_word, "a/b.nor", "a/b.nor");
    check_printed(nsi_print_shell_word, "it's $x", "'it'\\''s $x'");
    check_printed(nsi_print_shell_word, "", "''");
}

TEST(json_takes_a_name_that_is_not_utf8)
{
    json_t *value = nsi_json_text("caf\xE9 \xC3\xA9\xE2\x82");
    check_text(json_string_value(value), "caf\xEF\xBF\xBD \xC3\xA9\xEF\xBF\xBD\xEF\xBF\xBD");
    json_decref(value);
}
