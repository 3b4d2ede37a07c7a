/* The SFDP header and its list of tables. */
#include "tool/sfdp/decode.h"

#include "util/file.h"

enum {
    HEADER_BYTES = 8,
    BASIC_TABLE = 0xFF00,
    SECTOR_MAP = 0xFF81,
    FOUR_BYTE_TABLE = 0xFF84,
};

void nsi_sfdp_warn(struct nsi_sfdp *sfdp, const char *format, ...)
{
    if (sfdp->warning_count < NSI_SFDP_WARNINGS) {
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(sfdp->warnings[sfdp->warning_count++], sizeof sfdp->warnings[0], format,
                        arguments);
        va_end(arguments);
    }
}

/* A maker's ID byte has odd parity, and the low byte of a function's ID has even parity. */
static const char *table_name(unsigned id)
{
    switch (id) {
    case BASIC_TABLE:
        return "basic flash parameters";
    case SECTOR_MAP:
        return "sector map";
    case FOUR_BYTE_TABLE:
        return "4-byte address commands";
    case 0xFF03:
        return "replay-protected counters";
    case 0xFF05:
        return "xSPI profile 1.0";
    case 0xFF06:
        return "xSPI profile 2.0";
    case 0xFF87:
        return "register map";
    case 0xFF88:
        return "register map of several dies";
    case 0xFF09:
        return "register map for xSPI profile 2.0";
    case 0xFF0A:
        return "sequence for octal DDR";
    case 0xFF8B:
        return "long-latency media";
    case 0xFF0C:
        return "quad I/O with data strobe";
    case 0xFF8D:
        return "sequence for quad DDR";
    case 0xFF8E:
        return "secure packets";
    default:
        return __builtin_parity(id & 0xFF) ? "the maker's own" : "unknown";
    }
}

static void read_header(struct nsi_sfdp *sfdp, const uint8_t *bytes)
{
    struct nsi_sfdp_header *header = &sfdp->headers[sfdp->header_count++];
    /* Not a compound literal: gcc 12 at -O3 moves its zeroing behind the stores. */
    header->id = (uint16_t)(bytes[7] << 8 | bytes[0]);
    header->minor = bytes[1];
    header->major = bytes[2];
    header->dwords = bytes[3];
    header->address = bytes[4] | (uint32_t)bytes[5] << 8 | (uint32_t)bytes[6] << 16;
    header->name = table_name(header->id);
    size_t room = header->address < sfdp->length ? (sfdp->length - header->address) / 4 : 0;
    header->dumped = (uint8_t)(room < header->dwords ? room : header->dwords);
    size_t end = header->address + (size_t)4 * header->dumped;
    if (header->dumped && end > sfdp->extent) {
        sfdp->extent = end;
    }
}

/* The latest of revision 1.x, which is the only layout that is defined. */
static const struct nsi_sfdp_header *find_table(struct nsi_sfdp *sfdp, unsigned id)
{
    const struct nsi_sfdp_header *best = NULL;
    for (size_t i = 0; i < sfdp->header_count; i++) {
        const struct nsi_sfdp_header *header = &sfdp->headers[i];
        if (header->id == id && header->major == 1 &&
            (!best || header->minor > best->minor ||
             (header->minor == best->minor && header->dwords > best->dwords))) {
            best = header;
        }
    }
    if (best && best->dumped < best->dwords) {
        nsi_sfdp_warn(sfdp, "the dump holds %u of the %u dwords of table %04X; dump 0x%X bytes",
                      best->dumped, best->dwords, id, best->address + 4U * best->dwords);
    }
    return best;
}

static bool decode(struct nsi_sfdp *sfdp, struct nsi_error *error)
{
    size_t count = sfdp->length >= HEADER_BYTES ? sfdp->bytes[6] + 1U : 1;
    sfdp->extent = HEADER_BYTES * (count + 1);
    if (sfdp->length < sfdp->extent) {
        return nsi_fail(error, "the dump ends after %zu bytes, inside its headers; dump more",
                        sfdp->length);
    }
    sfdp->minor = sfdp->bytes[4];
    sfdp->major = sfdp->bytes[5];
    if (sfdp->major != 1) {
        return nsi_fail(error, "SFDP revision %u.%u is unknown; only 1.x is defined", sfdp->major,
                        sfdp->minor);
    }
    for (size_t i = 1; i <= count; i++) {
        read_header(sfdp, sfdp->bytes + HEADER_BYTES * i);
    }
    const struct nsi_sfdp_header *table = find_table(sfdp, BASIC_TABLE);
    if (!table) {
        return nsi_fail(error, "no header names a basic flash parameter table (ID FF00, revision "
                               "1.x); the dump may be damaged");
    }
    if (!nsi_decode_basic_table(sfdp, table, error)) {
        return false;
    }
    if ((table = find_table(sfdp, FOUR_BYTE_TABLE)) != NULL) {
        nsi_decode_4byte_table(sfdp, table);
    }
    if ((table = find_table(sfdp, SECTOR_MAP)) != NULL) {
        nsi_decode_sector_map(sfdp, table);
    }
    return true;
}

static bool is_blank(const uint8_t *data, size_t length)
{
    return (data[0] == 0 || data[0] == 0xFF) && memcmp(data, data + 1, length - 1) == 0;
}

static bool read_bytes(const char *name, const uint8_t *data, size_t length,
                       struct nsi_array *bytes, struct nsi_error *error)
{
    if (length == 0) {
        return nsi_fail(error, "%s: the file is empty", name);
    }
    /* Text can start with the word too, but has no revision after it. */
    if (length >= 4 && memcmp(data, "SFDP", 4) == 0 && (length < 6 || data[5] < '\t')) {
        uint8_t *copy = nsi_array_add(bytes, length, 1);
        if (!copy) {
            return nsi_fail_memory(error);
        }
        memcpy(copy, data, length);
        return true;
    }
    if (is_blank(data, length)) {
        return nsi_fail(error, "%s: every byte is %02Xh: the chip has no SFDP, or did not answer",
                        name, data[0]);
    }
    if (!nsi_read_sfdp_text(name, data, length, bytes, error) && bytes->count) {
        return false;
    }
    return bytes->count || nsi_fail(error,
                                    "%s: this is no SFDP dump: one starts with 53 46 44 50, binary "
                                    "or as hex text; read it with 5Ah from address 0, after 8 "
                                    "dummy clocks",
                                    name);
}

struct nsi_sfdp *nsi_parse_sfdp(const char *name, const uint8_t *data, size_t length,
                                struct nsi_error *error)
{
    struct nsi_sfdp *sfdp = calloc(1, sizeof *sfdp);
    if (!sfdp) {
        nsi_fail_memory(error);
        return NULL;
    }
    struct nsi_array bytes = {0};
    bool ok = read_bytes(name, data, length, &bytes, error);
    sfdp->bytes = bytes.items;
    sfdp->length = bytes.count;
    if (ok && (decode(sfdp, error) || nsi_fail(error, "%s: %s", name, error->text))) {
        return sfdp;
    }
    nsi_free_sfdp(sfdp);
    return NULL;
}

struct nsi_sfdp *nsi_load_sfdp(const char *path, struct nsi_error *error)
{
    uint8_t *data;
    size_t length;
    if (!nsi_read_file(path, NSI_SFDP_MAX_BYTES, &data, &length, error)) {
        return NULL;
    }
    struct nsi_sfdp *sfdp =
        nsi_parse_sfdp(strcmp(path, "-") == 0 ? "<stdin>" : path, data, length, error);
    free(data);
    return sfdp;
}

void nsi_free_sfdp(struct nsi_sfdp *sfdp)
{
    if (sfdp) {
        free(sfdp->bytes);
        free(sfdp);
    }
}
