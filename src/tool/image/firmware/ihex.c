/* Intel HEX: a colon, then a length, a 16-bit address, a type, the data and a checksum. */
#include "tool/image/firmware/records.h"
#include "util/print.h"

enum record_type {
    DATA,
    END_OF_FILE,
    SEGMENT_ADDRESS,
    SEGMENT_START,
    LINEAR_ADDRESS,
    LINEAR_START,
    TYPES,
};

enum {
    DATA_AT = 4,
    UNCOUNTED = 5,
    SUM = 0,
};

/* Addresses wrap at the end of a 64 KiB segment, or of the 4 GiB of linear addresses. */
static bool place(struct nsi_record_reader *reader, uint32_t offset, const uint8_t *data,
                  size_t length, struct nsi_error *error)
{
    uint64_t address = (uint64_t)reader->upper_address + offset;
    uint64_t room = reader->segmented ? 0x10000 - offset : ((uint64_t)1 << 32) - address;
    size_t first = length < room ? length : (size_t)room;
    return nsi_place_bytes(reader->firmware, address, data, first, reader->line, error) &&
           nsi_place_bytes(reader->firmware, reader->segmented ? reader->upper_address : 0,
                           data + first, length - first, reader->line, error);
}

static bool parse(struct nsi_record_reader *reader, const char *text, struct nsi_error *error)
{
    static const uint8_t lengths[TYPES] = {
        [SEGMENT_ADDRESS] = 2, [SEGMENT_START] = 4, [LINEAR_ADDRESS] = 2, [LINEAR_START] = 4};
    struct nsi_hex_record record;
    if (text[0] != ':') {
        return nsi_fail(error, "'%s' is no Intel HEX record, which starts with a colon",
                        nsi_excerpt(text).text);
    }
    if (!nsi_decode_record(text + 1, UNCOUNTED, SUM, &record, error)) {
        return false;
    }
    unsigned length = record.bytes[0];
    unsigned type = record.bytes[3];
    if (reader->ended && type != END_OF_FILE) {
        return nsi_fail(error, "a record follows the end-of-file record; if two files were joined, "
                               "load them one after the other");
    }
    if (type >= TYPES) {
        return nsi_fail(error, "record type %02X is unknown; Intel HEX has 00 to 05", type);
    }
    if (type == DATA) {
        return place(reader, nsi_record_number(record.bytes + 1, 2), record.bytes + DATA_AT, length,
                     error);
    }
    if (length != lengths[type]) {
        return nsi_fail(error, "a record of type %02X must hold %u bytes, not %u", type,
                        lengths[type], length);
    }
    if (type == SEGMENT_ADDRESS || type == LINEAR_ADDRESS) {
        reader->segmented = type == SEGMENT_ADDRESS;
        reader->upper_address = nsi_record_number(record.bytes + DATA_AT, 2)
                                << (reader->segmented ? 4 : 16);
    }
    reader->ended = type == END_OF_FILE;
    return true;
}

static void print(FILE *file, enum record_type type, uint32_t address, const uint8_t *data,
                  size_t length)
{
    struct nsi_hex_record record;
    record.length = 0;
    nsi_add_record_number(&record, (uint32_t)length, 1);
    nsi_add_record_number(&record, address, 2);
    nsi_add_record_number(&record, type, 1);
    nsi_add_record_data(&record, data, length);
    nsi_print_record(file, ":", &record, SUM);
}

static void write_data(struct nsi_record_writer *writer, uint32_t address, const uint8_t *data,
                       size_t length)
{
    if (address >> 16 != writer->upper_address) {
        const uint8_t upper[2] = {(uint8_t)(address >> 24), (uint8_t)(address >> 16)};
        print(writer->file, LINEAR_ADDRESS, 0, upper, sizeof upper);
        writer->upper_address = address >> 16;
    }
    print(writer->file, DATA, address, data, length);
}

static void end(struct nsi_record_writer *writer)
{
    print(writer->file, END_OF_FILE, 0, NULL, 0);
}

const struct nsi_record_format nsi_ihex_format = {
    .parse = parse,
    .unended = "the file has no end-of-file record, so it may have been cut short; if it is "
               "whole, add the line :00000001FF",
    .write = write_data,
    .end = end,
};
