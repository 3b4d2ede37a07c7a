/* The inspection as text. It is made from the JSON, so the two cannot disagree. */
#include "util/print.h"
#include "tool/image/info/inspect.h"

#include <string.h>

enum {
    SHOWN_RANGES = 12,
};

static const char *text_of(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static uint64_t number_of(const json_t *object, const char *key)
{
    return (uint64_t)json_integer_value(json_object_get(object, key));
}

static bool is_set(const json_t *object, const char *key)
{
    return json_is_true(json_object_get(object, key));
}

static struct nsi_words count_of(const json_t *object, const char *key, const char *noun)
{
    return nsi_format_count(number_of(object, key), noun);
}

static void print_range(FILE *file, const json_t *range)
{
    uint32_t address = (uint32_t)number_of(range, "address");
    uint32_t length = (uint32_t)number_of(range, "length");
    (void)fprintf(file, "  0x%06X-0x%06X  %s", address, address + length - 1,
                  nsi_format_size(length).text);
    if (text_of(range, "by")) {
        (void)fprintf(file, ", by %s", text_of(range, "by"));
    } else if (number_of(range, "erases")) {
        (void)fprintf(file, ", %s", count_of(range, "erases", "erase").text);
    } else if (number_of(range, "cells")) {
        (void)fprintf(file, ", %s", count_of(range, "cells", "weak cell").text);
    }
    (void)fputc('\n', file);
}

static void print_ranges(FILE *file, const char *title, const json_t *ranges)
{
    size_t count = json_array_size(ranges);
    if (title) {
        (void)fprintf(file, "%s:%s\n", title, count ? "" : " none");
    }
    for (size_t i = 0; i < count && i < SHOWN_RANGES; i++) {
        print_range(file, json_array_get(ranges, i));
    }
    if (count > SHOWN_RANGES) {
        (void)fprintf(file, "  and %zu more; --json lists them all\n", count - SHOWN_RANGES);
    }
}

static void print_part(FILE *file, const json_t *inspection)
{
    const json_t *options = json_object_get(inspection, "options");
    (void)fprintf(file, "Part: %s, %s", text_of(inspection, "part"),
                  nsi_format_size(number_of(inspection, "size")).text);
    for (size_t i = 0; i < json_array_size(options); i++) {
        (void)fprintf(file, ", %s", json_string_value(json_array_get(options, i)));
    }
    (void)fputs(is_set(inspection, "approximate") ? ", approximate\n" : "\n", file);
    if (text_of(inspection, "unique_id")) {
        (void)fprintf(file, "Unique ID: %s\n", text_of(inspection, "unique_id"));
    }
}

/* In binary, as the datasheets' tables have it, unless it is an address. */
static void print_field(FILE *file, const char *name, uint64_t value, uint64_t width)
{
    (void)fprintf(file, "  %s=", name);
    if (width > 8) {
        (void)fprintf(file, "%llXh", (unsigned long long)value);
        return;
    }
    while (width-- > 0) {
        (void)fputc(value >> width & 1 ? '1' : '0', file);
    }
}

static void print_registers(FILE *file, json_t *registers)
{
    const char *name;
    json_t *row;
    (void)fputs("Registers:\n", file);
    json_object_foreach(registers, name, row)
    {
        const char *field;
        json_t *value;
        (void)fprintf(file, "  %-7s %sh", name, text_of(row, "hex"));
        json_object_foreach(json_object_get(row, "fields"), field, value)
        {
            print_field(file, field, (uint64_t)json_integer_value(value),
                        number_of(json_object_get(row, "widths"), field));
        }
        (void)fputs(is_set(row, "non_volatile") ? "\n" : "  (volatile)\n", file);
    }
}

static const char *lock_phrase(const char *lock)
{
    static const char *const phrases[][2] = {
        {"wp-pin", "locked while WP# is low"},
        {"password", "locked until the password is given"},
        {"permanent", "locked for good"},
    };
    for (size_t i = 0; i < NSI_COUNT(phrases); i++) {
        if (strcmp(lock, phrases[i][0]) == 0) {
            return phrases[i][1];
        }
    }
    return "not locked";
}

static void print_locks(FILE *file, const json_t *locks)
{
    (void)fprintf(file, "Locks:\n  status registers: %s\n",
                  lock_phrase(text_of(locks, "registers")));
    if (text_of(locks, "mode")) {
        (void)fprintf(file, "  protection mode: %s\n", text_of(locks, "mode"));
    }
}

static void print_regions(FILE *file, const json_t *regions)
{
    for (size_t i = 0; i < json_array_size(regions); i++) {
        const json_t *region = json_array_get(regions, i);
        (void)fprintf(file, "%s  %u: %s, %s", i ? "" : "Security regions:\n",
                      (unsigned)number_of(region, "number"),
                      is_set(region, "blank") ? "blank" : "programmed",
                      lock_phrase(text_of(region, "lock")));
        if (number_of(region, "erases")) {
            (void)fprintf(file, ", %s", count_of(region, "erases", "erase").text);
        }
        if (number_of(region, "weak_cells")) {
            (void)fprintf(file, ", %s", count_of(region, "weak_cells", "weak cell").text);
        }
        (void)fputs(is_set(region, "cut_erase") ? ", its last erase was cut\n" : "\n", file);
    }
}

static void print_rating(FILE *file, uint64_t count, uint64_t rated)
{
    if (rated) {
        (void)fprintf(file, " (%srated for %llu)", count > rated ? "WORN OUT: " : "",
                      (unsigned long long)rated);
    }
    (void)fputc('\n', file);
}

static void print_wear(FILE *file, const json_t *wear)
{
    (void)fprintf(file, "Register wear: %s", count_of(wear, "register_writes", "write").text);
    print_rating(file, number_of(wear, "register_writes"),
                 number_of(wear, "rated_register_writes"));
    (void)fprintf(file, "Sector wear: at most %s", count_of(wear, "most_erases", "erase").text);
    print_rating(file, number_of(wear, "most_erases"), number_of(wear, "rated_erases"));
    print_ranges(file, NULL, json_object_get(wear, "sectors"));
}

void nsi_print_inspection(FILE *file, const json_t *inspection)
{
    const json_t *weak = json_object_get(inspection, "weak");
    print_part(file, inspection);
    print_ranges(file, "Sectors with data", json_object_get(inspection, "data"));
    print_registers(file, json_object_get(inspection, "registers"));
    print_ranges(file, "Protected ranges", json_object_get(inspection, "protected"));
    print_locks(file, json_object_get(inspection, "locks"));
    print_regions(file, json_object_get(inspection, "security_regions"));
    print_wear(file, json_object_get(inspection, "wear"));
    print_ranges(file, "Weak cells", json_object_get(weak, "sectors"));
    print_ranges(file, "Erases that were cut", json_object_get(weak, "cut_erases"));
}
