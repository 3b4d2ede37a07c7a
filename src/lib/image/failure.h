/* Filling in a norsim_image_error. */
#ifndef NSI_IMAGE_FAILURE_H
#define NSI_IMAGE_FAILURE_H

#include "util/error.h"

#include <norsim/image.h>

void nsi_set_image_error(norsim_image_error *error, int status, const char *format, ...)
    __attribute__((format(printf, 3, 4), cold));
/* "<path>: cannot <verb>: <what errno says>", with advice where there is some. */
void nsi_set_image_errno(norsim_image_error *error, const char *path, const char *verb);

/* Each sets the error and gives false. */
#define nsi_image_fail(...)          (nsi_set_image_error(__VA_ARGS__), nsi_false())
#define nsi_image_fail_errno(...)    (nsi_set_image_errno(__VA_ARGS__), nsi_false())
#define nsi_image_refuse(error, ...) nsi_image_fail(error, NORSIM_E_ARGUMENT, __VA_ARGS__)
#define nsi_image_no_memory(error, path)                                                           \
    nsi_image_fail(error, NORSIM_E_FULL, "%s: out of memory", path)

/* Ends a public call: hands `outcome` to the caller, or prints it if `error` is NULL. */
int nsi_pass_image_error(const norsim_image_error *outcome, norsim_image_error *error);

#endif
