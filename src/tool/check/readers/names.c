#include "tool/check/readers/names.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

/* D0 to D3 are left out, since analysers number their probes that way. */
static const struct {
    const char *pin;
    const char *option;
    const char *words;
} roles[CAPTURE_ROLES] = {
    [CAPTURE_CS] = {"CS#", "cs",
                    " cs ncs csn csb cs0 ss nss ssn ssel nssel sel ce nce cen select "
                    "chipselect enable "},
    [CAPTURE_SCK] = {"SCK", "sck", " sck sclk clk clock "},
    [CAPTURE_IO0] = {"IO0", "io0", " mosi copi pico si di sdi din io0 sio0 dq0 "},
    [CAPTURE_IO1] = {"IO1", "io1", " miso cipo poci so do sdo dout io1 sio1 dq1 "},
    [CAPTURE_IO2] = {"IO2", "io2", " wp nwp wpn io2 sio2 dq2 "},
    [CAPTURE_IO3] = {"IO3", "io3", " hold nhold holdn io3 sio3 dq3 "},
    [CAPTURE_RESET] = {"RESET#", "reset", ""},
};

const char *capture_role_pin(enum capture_role role)
{
    return roles[role].pin;
}

const char *capture_role_option(enum capture_role role)
{
    return roles[role].option;
}

/* Takes the next word of a name, between spaces. "io[2]" and "IO_2" give " io2 ". */
static const char *next_word(const char *name, char *word, size_t size)
{
    size_t length = 0;
    word[length++] = ' ';
    while (*name && !isalnum((unsigned char)*name)) {
        name++;
    }
    while (isalnum((unsigned char)*name) && length + 3 < size) {
        word[length++] = (char)tolower((unsigned char)*name++);
    }
    bool bus = length > 2 &&
               (memcmp(word + length - 2, "io", 2) == 0 || memcmp(word + length - 2, "dq", 2) == 0);
    if (bus && *name && strchr("[_ ", *name) && isdigit((unsigned char)name[1])) {
        word[length++] = name[1];
        name += 2;
    }
    word[length++] = ' ';
    word[length] = '\0';
    return name;
}

enum capture_role capture_role_of_name(const char *name)
{
    const char *dot = strrchr(name, '.');
    for (name = dot ? dot + 1 : name; *name;) {
        char word[16];
        name = next_word(name, word, sizeof word);
        const char *bare = word;
        if (strncmp(word, " spi", 4) == 0 || strncmp(word, " qspi", 5) == 0) {
            char *end = strchr(word, 'i');
            *end = ' ';
            bare = end;
        }
        for (unsigned role = 0; role < CAPTURE_ROLES; role++) {
            if (strstr(roles[role].words, bare)) {
                return (enum capture_role)role;
            }
        }
    }
    return CAPTURE_ROLES;
}

bool capture_is_lane_name(const char *name)
{
    const char *dot = strrchr(name, '.');
    for (name = dot ? dot + 1 : name; *name;) {
        char word[16];
        name = next_word(name, word, sizeof word);
        const char *bus = strstr(word, "io") ? strstr(word, "io") : strstr(word, "dq");
        if (bus && bus[2] >= '0' && bus[2] <= '3') {
            return true;
        }
    }
    return false;
}

bool capture_has_name(const struct capture_channel *channel, const char *wanted)
{
    size_t length = strlen(channel->name);
    size_t tail = strlen(wanted);
    return tail <= length && strcasecmp(channel->name + length - tail, wanted) == 0 &&
           (tail == length || channel->name[length - tail - 1] == '.');
}

bool capture_has_number(const struct capture_channel *channel, const char *wanted)
{
    char *end;
    return isdigit((unsigned char)*wanted) && strtoull(wanted, &end, 10) == channel->number &&
           *end == '\0';
}
