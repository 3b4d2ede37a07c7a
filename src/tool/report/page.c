#include "tool/report/page.h"

#include <string.h>

/* The data sits in a <script> element, where only "<" means anything to HTML. JSON has one only
 * inside a string, where it can be escaped. */
static int write_data(const char *text, size_t length, void *file)
{
    const char *end = text + length;
    for (const char *bracket; (bracket = memchr(text, '<', (size_t)(end - text)));) {
        (void)fwrite(text, 1, (size_t)(bracket - text), file);
        (void)fputs("\\u003C", file);
        text = bracket + 1;
    }
    (void)fwrite(text, 1, (size_t)(end - text), file);
    return ferror(file) ? -1 : 0;
}

bool page_write(FILE *file, const json_t *data)
{
    return fputs((const char *)report_page_head, file) >= 0 &&
           json_dump_callback(data, write_data, file, JSON_COMPACT) == 0 &&
           fputs((const char *)report_page_tail, file) >= 0 && fflush(file) == 0;
}
