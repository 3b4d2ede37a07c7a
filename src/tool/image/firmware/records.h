/* What Intel HEX and S-records share: lines of hex pairs with a count and a checksum. */
#ifndef NSI_FORMATS_RECORDS_H
#define NSI_FORMATS_RECORDS_H

#include "tool/image/firmware/formats.h"
#include "util/lines.h"

enum {
    NSI_RECORD_BYTES = 260, /* 255 of data, and the rest of an Intel HEX record */
    NSI_RECORD_LINE_LIMIT = 4096,
    NSI_WRITTEN_RECORD_DATA = 16,
};

struct nsi_hex_record {
    uint8_t bytes[NSI_RECORD_BYTES];
    size_t length;
};

/* Reading one file. A parser's error gives the cause only; the caller puts the line in front. */
struct nsi_record_reader {
    struct nsi_firmware *firmware;
    uint32_t line;
    bool ended; /* the last record was one that may end the file */
    uint32_t upper_address;
    bool segmented;
    uint32_t data_records;
    uint32_t counted_records; /* as of the last count record */
};

/* Writing one file. */
struct nsi_record_writer {
    FILE *file;
    uint32_t last_address;
    uint32_t upper_address;
    uint32_t data_records;
};

struct nsi_record_format {
    bool (*parse)(struct nsi_record_reader *reader, const char *text, struct nsi_error *error);
    const char *unended; /* the error for a file without its last record */
    void (*begin)(struct nsi_record_writer *writer); /* may be NULL */
    /* The bytes do not cross a 64 KiB boundary. */
    void (*write)(struct nsi_record_writer *writer, uint32_t address, const uint8_t *data,
                  size_t length);
    void (*end)(struct nsi_record_writer *writer);
};

extern const struct nsi_record_format nsi_ihex_format;
extern const struct nsi_record_format nsi_srec_format;

/* The text of a line, or NULL if it is empty or a comment. */
const char *nsi_record_text(const struct nsi_line *line);
/* Reads hex pairs. The first counts all of them but `uncounted`, and they add up to `sum`. */
bool nsi_decode_record(const char *text, size_t uncounted, uint8_t sum,
                       struct nsi_hex_record *record, struct nsi_error *error);
/* Writes a line, with the checksum that makes its bytes add up to `sum`. */
void nsi_print_record(FILE *file, const char *mark, const struct nsi_hex_record *record,
                      uint8_t sum);

uint32_t nsi_record_number(const uint8_t *bytes, size_t length);
void nsi_add_record_number(struct nsi_hex_record *record, uint32_t value, size_t length);
void nsi_add_record_data(struct nsi_hex_record *record, const uint8_t *data, size_t length);

/* Takes bytes that the file has at `address`. */
bool nsi_place_bytes(struct nsi_firmware *firmware, uint64_t address, const uint8_t *data,
                     size_t length, uint32_t line, struct nsi_error *error);

#endif
