/* Times are parsed as integers: a double cannot hold a date to the nanosecond. */
#include "tool/check/readers/csv.h"

#include <stdlib.h>
#include <time.h>

#define PS_PER_S    INT64_C(1000000000000)
#define MAX_SECONDS INT64_C(4000000000)

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static const char *skip_digits(const char *text)
{
    while (is_digit(*text)) {
        text++;
    }
    return text;
}

/* Adds the digits from `text` to `end`, the first of which is worth 10^place seconds. */
static bool add_digits(struct csv_instant *sum, const char *text, const char *end, long place)
{
    static const int64_t tens[] = {1,         10,         100,         1000,
                                   10000,     100000,     1000000,     10000000,
                                   100000000, 1000000000, 10000000000, 100000000000};
    for (; text < end && place >= -13; text++, place--) {
        int digit = *text - '0';
        if (place > 9 && digit) {
            return false;
        }
        if (place == -13) {
            sum->ps += digit >= 5;
        } else if (place < 0) {
            sum->ps += digit * tens[place + 12];
        } else if (digit) {
            sum->seconds += digit * tens[place];
        }
    }
    sum->seconds += sum->ps / PS_PER_S;
    sum->ps %= PS_PER_S;
    return true;
}

static bool parse_decimal(const char *text, long exponent, struct csv_instant *instant)
{
    static const char minus_sign[] = "\xE2\x88\x92";
    size_t sign = *text == '-' || *text == '+' ? 1 : strncmp(text, minus_sign, 3) == 0 ? 3 : 0;
    const char *whole = text + sign;
    const char *point = skip_digits(whole);
    const char *fraction = *point == '.' || *point == ',' ? point + 1 : point;
    const char *end = skip_digits(fraction);
    const char *rest = end;
    if ((*end | 0x20) == 'e' && is_digit(end[1 + (end[1] == '-' || end[1] == '+')])) {
        char *after;
        long power = strtol(end + 1, &after, 10);
        exponent += power < -999 ? -999 : power > 999 ? 999 : power;
        rest = after;
    }
    if (*rest || (point == whole && end == fraction) ||
        !add_digits(instant, whole, point, exponent + (point - whole) - 1) ||
        !add_digits(instant, fraction, end, exponent - 1) || instant->seconds > MAX_SECONDS) {
        return false;
    }
    if (sign && *text != '+') {
        instant->seconds = -instant->seconds - (instant->ps > 0);
        instant->ps = (PS_PER_S - instant->ps) % PS_PER_S;
    }
    return true;
}

/* Takes `digits` digits, and one of the `marks` if it follows. */
static bool take_number(const char **text, int digits, const char *marks, int *value)
{
    for (*value = 0; digits--; ++*text) {
        if (!is_digit(**text)) {
            return false;
        }
        *value = *value * 10 + (**text - '0');
    }
    *text += **text && strchr(marks, **text);
    return true;
}

/* 2022-06-24T18:51:08.852112100+00:00 */
static bool parse_date(const char *text, struct csv_instant *instant)
{
    struct tm date = {0};
    if (!take_number(&text, 4, "-", &date.tm_year) || !take_number(&text, 2, "-", &date.tm_mon) ||
        !take_number(&text, 2, "Tt ", &date.tm_mday) ||
        !take_number(&text, 2, ":", &date.tm_hour) || !take_number(&text, 2, ":", &date.tm_min) ||
        !take_number(&text, 2, ".,", &date.tm_sec)) {
        return false;
    }
    date.tm_year -= 1900;
    date.tm_mon--;
    instant->seconds = timegm(&date);
    const char *zone = skip_digits(text);
    add_digits(instant, text, zone, -1);
    if (*zone != '+' && *zone != '-') {
        return zone[(*zone | 0x20) == 'z'] == '\0';
    }
    int east = *zone++ == '+' ? 1 : -1;
    int hours;
    int minutes = 0;
    if (!take_number(&zone, 2, ":", &hours) || (*zone && !take_number(&zone, 2, "", &minutes))) {
        return false;
    }
    instant->seconds -= east * (hours * 3600 + minutes * 60);
    return *zone == '\0';
}

bool csv_parse_instant(const char *text, int exponent, struct csv_instant *instant, bool *dated)
{
    *instant = (struct csv_instant){0};
    *dated = skip_digits(text) == text + 4 && text[4] == '-';
    return *dated ? parse_date(text, instant) : parse_decimal(text, exponent, instant);
}
