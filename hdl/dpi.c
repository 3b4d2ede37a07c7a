/* The functions that norsim_flash.v imports under Verilator. */
#include "instance.h"

NORSIM_API void *norsim_dpi_open(const char *scope, const char *part, const char *option,
                                 const char *image, const char *readmemh, const char *timing,
                                 const char *silence, long long seed, long long offset,
                                 double busy_scale, int flags, int precision);
NORSIM_API long long norsim_dpi_step(void *flash, int pins, long long now);
NORSIM_API int norsim_dpi_count(void *flash, int errors);
NORSIM_API void norsim_dpi_close(void *flash, long long now);

/* Where $display writes too. */
static void log_line(const char *line)
{
    (void)puts(line);
    (void)fflush(stdout);
}

void *norsim_dpi_open(const char *scope, const char *part, const char *option, const char *image,
                      const char *readmemh, const char *timing, const char *silence, long long seed,
                      long long offset, double busy_scale, int flags, int precision)
{
    return nsi_hdl_open(&(struct nsi_hdl_parameters){
        scope, part, option, image, readmemh, timing, silence, (uint64_t)seed, (uint64_t)offset,
        busy_scale, (unsigned)flags, precision, log_line});
}

/* `pins` is `aval`, with `bval` in the next byte. A harness may go on after $fatal, with no chip.
 */
long long norsim_dpi_step(void *flash, int pins, long long now)
{
    return flash ? (long long)nsi_hdl_step(flash, (unsigned)pins & 0xFF, (unsigned)pins >> 8,
                                           (uint64_t)now)
                 : 0;
}

int norsim_dpi_count(void *flash, int errors)
{
    return (int)nsi_hdl_count(flash, errors);
}

void norsim_dpi_close(void *flash, long long now)
{
    if (flash) {
        nsi_hdl_close(flash, (uint64_t)now);
    }
}
