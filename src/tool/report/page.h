/* Puts a report's data into the page, which the build embeds from page/. */
#ifndef NSI_REPORT_PAGE_H
#define NSI_REPORT_PAGE_H

#include "util/json.h"

/* The text before and after the data, each ended by a NUL. */
extern const unsigned char report_page_head[];
extern const unsigned char report_page_tail[];

/* False with errno set if the file fails. */
bool page_write(FILE *file, const json_t *data);

#endif
