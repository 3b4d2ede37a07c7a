#include "test.h"

#include "util/numbers.h"

#define REFUSED UINT64_MAX

struct row {
    const char *text;
    uint64_t value;
};

static void check_rows(bool (*parse)(const char *, uint64_t *, struct nsi_error *),
                       const struct row *rows)
{
    for (; rows->text; rows++) {
        struct nsi_error error = {""};
        uint64_t value;
        test_context("'%s'", rows->text);
        CHECK_EQ(parse(rows->text, &value, &error) ? value : REFUSED, rows->value);
        CHECK(rows->value != REFUSED || strstr(error.text, rows->text));
    }
}

#define CHECK_ROWS(parse, ...) check_rows(parse, (const struct row[]){__VA_ARGS__, {NULL, 0}})

static bool number(const char *text, uint64_t *value, struct nsi_error *error)
{
    return nsi_parse_number(text, 1, 1000000, value, error);
}

static bool size(const char *text, uint64_t *value, struct nsi_error *error)
{
    return nsi_parse_size(text, UINT32_MAX, value, error);
}

static bool frequency(const char *text, uint64_t *value, struct nsi_error *error)
{
    return nsi_parse_frequency(text, 1000000000, value, error);
}

TEST(a_number_is_decimal_or_marked_as_hex)
{
    CHECK_ROWS(number, {"010", 10}, {"0X1f", 31}, {"1FH", 31}, {"1_000_000", 1000000},
               {"", REFUSED}, {"0", REFUSED}, {"1000001", REFUSED}, {"-1", REFUSED},
               {"1F", REFUSED}, {"0x", REFUSED}, {"1.0", REFUSED}, {"1,000", REFUSED},
               {"18446744073709551617", REFUSED});
}

TEST(sizes_count_in_powers_of_1024)
{
    CHECK_ROWS(size, {"4096", 4096}, {"0x1B", 27}, {"4k", 4096}, {"16 MiB", 16777216},
               {"1.5MB", 1572864}, {"0x90000000", 0x90000000}, {"4G", REFUSED}, {"0.1K", REFUSED},
               {"K", REFUSED}, {"0x100000000", REFUSED});
}

TEST(durations_are_exact_and_need_a_unit)
{
    CHECK_ROWS(nsi_parse_duration, {"3us", 3000}, {"3\xC2\xB5s", 3000}, {"3\xCE\xBCS", 3000},
               {"3\xB5s", 3000}, {"1.5 ms", 1500000}, {".1s", 100000000}, {"0ns", 0},
               {"2.000000001000s", 2000000001}, {"2min", 120000000000}, {"3", REFUSED},
               {"1,5ms", REFUSED}, {"0.5ns", REFUSED}, {".ms", REFUSED}, {"1e3ms", REFUSED},
               {"18446744074s", REFUSED}, {"876601h", REFUSED});
}

TEST(frequencies_and_voltages_take_any_letter_case)
{
    CHECK_ROWS(frequency, {"108MHz", 108000000}, {"33.333mhz", 33333000}, {"400 KHZ", 400000},
               {"0Hz", REFUSED}, {"1.1GHz", REFUSED}, {"108", REFUSED});
    CHECK_ROWS(nsi_parse_voltage, {"3.3v", 3300}, {"2700mV", 2700}, {"3.3", REFUSED});
}
