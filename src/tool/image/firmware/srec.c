/* Motorola S-records: S and a type, then a length, an address, the data and a checksum. */
#include "tool/image/firmware/records.h"
#include "util/print.h"

enum record_type {
    HEADER = 0,
    DATA_16 = 1,
    DATA_24 = 2,
    DATA_32 = 3,
    COUNT_16 = 5,
    COUNT_24 = 6,
    TYPES = 10, /* data of type n ends with a record of type 10 - n */
};

enum {
    UNCOUNTED = 1,
    SUM = 0xFF,
};

static const uint8_t address_bytes[TYPES] = {2, 2, 3, 4, 0, 2, 3, 4, 3, 2};

/* Writers differ on whether a count starts again after a count record, and some let it wrap. */
static bool check_count(struct nsi_record_reader *reader, uint32_t stated, size_t width,
                        struct nsi_error *error)
{
    uint32_t mask = width < 4 ? (1U << (8 * width)) - 1 : UINT32_MAX;
    uint32_t recent = reader->data_records - reader->counted_records;
    reader->counted_records = reader->data_records;
    return stated == (reader->data_records & mask) || stated == (recent & mask) ||
           nsi_fail(error,
                    "the record counts %u data records, but the file has %u; lines were lost or "
                    "added, so make it again",
                    stated, reader->data_records);
}

static bool parse(struct nsi_record_reader *reader, const char *text, struct nsi_error *error)
{
    struct nsi_hex_record record;
    unsigned type = (unsigned)(text[1] - '0');
    if ((text[0] != 'S' && text[0] != 's') || type >= TYPES || !address_bytes[type]) {
        return nsi_fail(error, "'%s' is no S-record, which starts with S0 to S3 or S5 to S9",
                        nsi_excerpt(text).text);
    }
    if (!nsi_decode_record(text + 2, UNCOUNTED, SUM, &record, error)) {
        return false;
    }
    size_t width = address_bytes[type];
    if (record.length < width + 2) {
        return nsi_fail(error, "the record is too short for the %zu-byte address of an S%u", width,
                        type);
    }
    size_t length = record.length - width - 2;
    uint32_t address = nsi_record_number(record.bytes + 1, width);
    reader->ended = type > DATA_32;
    if (type == COUNT_16 || type == COUNT_24) {
        width = width + length < 4 ? width + length : 4;
        return check_count(reader, nsi_record_number(record.bytes + 1, width), width, error);
    }
    if (type == HEADER || type > DATA_32) {
        reader->counted_records = reader->data_records;
        return true;
    }
    reader->data_records++;
    return nsi_place_bytes(reader->firmware, address, record.bytes + 1 + width, length,
                           reader->line, error);
}

static void print(FILE *file, unsigned type, uint32_t address, const uint8_t *data, size_t length)
{
    const char mark[] = {'S', (char)('0' + type), '\0'};
    struct nsi_hex_record record;
    record.length = 0;
    nsi_add_record_number(&record, (uint32_t)(address_bytes[type] + length + 1), 1);
    nsi_add_record_number(&record, address, address_bytes[type]);
    nsi_add_record_data(&record, data, length);
    nsi_print_record(file, mark, &record, SUM);
}

static unsigned data_type(const struct nsi_record_writer *writer)
{
    return writer->last_address >> 24 ? DATA_32 : writer->last_address >> 16 ? DATA_24 : DATA_16;
}

static void begin(struct nsi_record_writer *writer)
{
    print(writer->file, HEADER, 0, (const uint8_t *)"norsim", 6);
}

static void write_data(struct nsi_record_writer *writer, uint32_t address, const uint8_t *data,
                       size_t length)
{
    print(writer->file, data_type(writer), address, data, length);
    writer->data_records++;
}

static void end(struct nsi_record_writer *writer)
{
    uint32_t count = writer->data_records;
    if (count >> 24 == 0) {
        print(writer->file, count >> 16 ? COUNT_24 : COUNT_16, count, NULL, 0);
    }
    print(writer->file, TYPES - data_type(writer), 0, NULL, 0);
}

const struct nsi_record_format nsi_srec_format = {
    .parse = parse,
    .unended = "the file ends without a count or termination record, so it may have been cut "
               "short; if it is whole, add the line S9030000FC",
    .begin = begin,
    .write = write_data,
    .end = end,
};
