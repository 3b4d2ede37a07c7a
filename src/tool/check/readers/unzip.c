#include "tool/check/readers/unzip.h"

#ifdef NSI_ISAL
#include <isa-l/crc.h>
#endif

static ptrdiff_t damaged(const struct unzip *unzip, const char *cause, struct nsi_error *error)
{
    nsi_set_error(error, "%s: damaged: %s: %s; copy or save the recording again", unzip->path,
                  unzip->stat.name ? unzip->stat.name : "a member", cause);
    return -1;
}

bool unzip_open(struct unzip *unzip, const char *path, struct nsi_error *error)
{
    int code = 0;
    unzip->path = path;
    unzip->archive = zip_open(path, ZIP_RDONLY, &code);
    if (unzip->archive) {
        return true;
    }
    zip_error_t cause;
    zip_error_init_with_code(&cause, code);
    nsi_set_error(error, "%s: damaged or cut short: %s; copy or save the recording again", path,
                  code == ZIP_ER_NOZIP ? "the zip directory at its end is missing"
                                       : zip_error_strerror(&cause));
    zip_error_fini(&cause);
    return false;
}

static void close_member(struct unzip *unzip)
{
    if (unzip->member) {
        zip_fclose(unzip->member);
        unzip->member = NULL;
    }
}

void unzip_close(struct unzip *unzip)
{
    close_member(unzip);
    if (unzip->archive) {
        zip_discard(unzip->archive);
    }
}

bool unzip_select(struct unzip *unzip, uint64_t index, struct nsi_error *error)
{
    close_member(unzip);
    if (zip_stat_index(unzip->archive, index, 0, &unzip->stat) == 0) {
#ifdef NSI_ISAL
        unzip->deflated = unzip->stat.comp_method == ZIP_CM_DEFLATE;
        unzip->crc = 0;
        isal_inflate_init(&unzip->inflater);
#endif
        unzip->member =
            zip_fopen_index(unzip->archive, index, unzip->deflated ? ZIP_FL_COMPRESSED : 0);
    }
    if (!unzip->member) {
        damaged(unzip, zip_strerror(unzip->archive), error);
        return false;
    }
    unzip->given = 0;
    return true;
}

static ptrdiff_t read_raw(struct unzip *unzip, uint8_t *data, uint32_t size,
                          struct nsi_error *error)
{
    zip_int64_t length = zip_fread(unzip->member, data, size);
    return length < 0 ? damaged(unzip, zip_file_strerror(unzip->member), error) : (ptrdiff_t)length;
}

#ifdef NSI_ISAL
static ptrdiff_t read_deflated(struct unzip *unzip, uint8_t *data, uint32_t size,
                               struct nsi_error *error)
{
    struct inflate_state *inflater = &unzip->inflater;
    inflater->next_out = data;
    inflater->avail_out = size;
    while (inflater->avail_out == size && inflater->block_state != ISAL_BLOCK_FINISH) {
        if (inflater->avail_in == 0) {
            ptrdiff_t length = read_raw(unzip, unzip->input, sizeof unzip->input, error);
            if (length < 0) {
                return -1;
            }
            inflater->next_in = unzip->input;
            inflater->avail_in = (uint32_t)length;
        }
        uint32_t offered = inflater->avail_in;
        if (isal_inflate(inflater) != ISAL_DECOMP_OK) {
            return damaged(unzip, "its compressed data is invalid", error);
        }
        if (inflater->avail_out == size && inflater->avail_in == offered) {
            break;
        }
    }
    uint32_t length = size - inflater->avail_out;
    unzip->crc = crc32_gzip_refl(unzip->crc, data, length);
    if (length == 0 && unzip->given == unzip->stat.size && unzip->crc != unzip->stat.crc) {
        return damaged(unzip, "its checksum is wrong", error);
    }
    return (ptrdiff_t)length;
}
#else
#define read_deflated read_raw
#endif

ptrdiff_t unzip_read(struct unzip *unzip, uint8_t *data, uint32_t size, struct nsi_error *error)
{
    ptrdiff_t length = (unzip->deflated ? read_deflated : read_raw)(unzip, data, size, error);
    if (length < 0) {
        return -1;
    }
    unzip->given += (uint64_t)length;
    if (unzip->given > unzip->stat.size || (length == 0 && unzip->given < unzip->stat.size)) {
        return damaged(unzip, "it does not have the stated length", error);
    }
    return length;
}
