#include "tool/session/console.h"

#include "util/json.h"
#include "util/print.h"

void nsi_vsay(const char *format, va_list arguments)
{
    char text[2048];
    (void)vsnprintf(text, sizeof text, format, arguments);
    (void)fputs("norsim: ", stderr);
    nsi_print_safe(stderr, text);
    (void)fputc('\n', stderr);
}

void nsi_say(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    nsi_vsay(format, arguments);
    va_end(arguments);
}

int nsi_say_error(const struct nsi_error *error)
{
    nsi_say("%s", error->text);
    return NSI_EXIT_BAD_INPUT;
}

int nsi_print_result(json_t *value, int status)
{
    if (!nsi_print_json(stdout, value) && !ferror(stdout)) {
        nsi_say("out of memory");
        return NSI_EXIT_BAD_INPUT;
    }
    return status;
}
