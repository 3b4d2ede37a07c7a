/* A dump of a chip's SFDP space (JESD216), decoded. It shares nothing with the driver's parser, so
 * that each checks the other. */
#ifndef NSI_SFDP_H
#define NSI_SFDP_H

#include "util/array.h"
#include "util/error.h"

#include <jansson.h>
#include <stdint.h>

enum {
    NSI_SFDP_MAX_BYTES = 1 << 24, /* of the space, and of a file */
    NSI_SFDP_ERASE_TYPES = 4,
    NSI_SFDP_READS = 8,
    NSI_SFDP_TABLE_DWORDS = 255,
    NSI_SFDP_WARNINGS = 16,
    NSI_SFDP_ABSENT = -1,
};

struct nsi_sfdp_header {
    const char *name;
    uint32_t address;
    uint16_t id;
    uint8_t major;
    uint8_t minor;
    uint8_t dwords;
    uint8_t dumped; /* how many of them the dump holds */
};

/* 0 where the table does not say. */
struct nsi_sfdp_time {
    uint64_t typical_ns;
    uint64_t max_ns;
};

struct nsi_sfdp_erase {
    uint64_t size;
    struct nsi_sfdp_time time;
    int opcode_4byte; /* or NSI_SFDP_ABSENT */
    uint8_t opcode;
    uint8_t type; /* 0 to 3, as other tables count */
};

struct nsi_sfdp_read {
    const char *lanes; /* "1-4-4" */
    uint8_t opcode;
    uint8_t mode_clocks;
    uint8_t dummy_clocks;
};

struct nsi_sfdp_region {
    uint64_t address;
    uint64_t size;
    uint8_t configuration;
    uint8_t erase_types; /* bit n: type n */
};

/* Two opcodes that undo each other, and the longest that the host has to wait. */
struct nsi_sfdp_pair {
    uint64_t delay_ns; /* 0: not supported, or not stated */
    uint8_t enter;
    uint8_t leave;
};

/* Ways to do something, in words; NULL ends them. */
struct nsi_sfdp_ways {
    const char *way[11];
};

struct nsi_sfdp {
    uint8_t *bytes;
    size_t length;
    size_t extent; /* the end of the last table in the dump */
    uint8_t major;
    uint8_t minor;
    size_t header_count;
    struct nsi_sfdp_header headers[256];

    uint64_t size;
    uint32_t page;
    bool page_stated;
    bool address_3;
    bool address_4;
    bool ddr;
    size_t erase_count;
    struct nsi_sfdp_erase erases[NSI_SFDP_ERASE_TYPES]; /* smallest first */
    size_t read_count;
    struct nsi_sfdp_read reads[NSI_SFDP_READS];
    struct nsi_sfdp_time page_program;
    struct nsi_sfdp_time chip_erase;
    struct nsi_sfdp_pair erase_suspend;
    struct nsi_sfdp_pair program_suspend;
    struct nsi_sfdp_pair power_down;
    int quad_enable; /* the table's code, or NSI_SFDP_ABSENT */
    struct nsi_sfdp_ways polling;
    struct nsi_sfdp_ways enter_qpi;
    struct nsi_sfdp_ways leave_qpi;
    struct nsi_sfdp_ways enter_4byte;
    struct nsi_sfdp_ways leave_4byte;
    struct nsi_sfdp_ways reset;

    size_t opcode_4byte_count;
    uint8_t opcodes_4byte[16]; /* beside the erases */
    size_t detection_commands;
    size_t region_count;
    struct nsi_sfdp_region regions[NSI_SFDP_TABLE_DWORDS];

    size_t warning_count;
    char warnings[NSI_SFDP_WARNINGS][160];
};

/* The dump is binary, or hex text as xxd, hexdump, od or a C array has it. NULL on failure. */
struct nsi_sfdp *nsi_load_sfdp(const char *path, struct nsi_error *error);
struct nsi_sfdp *nsi_parse_sfdp(const char *name, const uint8_t *data, size_t length,
                                struct nsi_error *error);
/* NULL is allowed. */
void nsi_free_sfdp(struct nsi_sfdp *sfdp);

void nsi_print_sfdp(FILE *file, const struct nsi_sfdp *sfdp);
json_t *nsi_sfdp_json(const struct nsi_sfdp *sfdp);

#endif
