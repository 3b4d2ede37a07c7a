#include "lib/image/failure.h"

void nsi_set_image_error(norsim_image_error *error, int status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = status;
}

void nsi_set_image_errno(norsim_image_error *error, const char *path, const char *verb)
{
    int code = errno;
    bool no_space = code == ENOSPC || code == EDQUOT || code == EFBIG;
    nsi_set_image_error(error, no_space || code == ENOMEM ? NORSIM_E_FULL : NORSIM_E_IO,
                        "%s: cannot %s: %s%s", path, verb, strerror(code),
                        no_space ? "; make room, or keep the image somewhere else" : "");
}

int nsi_pass_image_error(const norsim_image_error *outcome, norsim_image_error *error)
{
    if (error) {
        *error = *outcome;
    } else if (outcome->status != NORSIM_OK) {
        (void)fprintf(stderr, "norsim: %s\n", outcome->message);
    }
    return outcome->status;
}
