/* The basic flash parameter table. 002-00124 table 49 prints its first 16 dwords field by field. */
#include "tool/sfdp/decode.h"

#include "util/print.h"

enum {
    FIRST_REVISION_DWORDS = 9,
    KNOWN_DWORDS = 17,
    LARGEST_POWER = 40, /* of a size in bytes that is not plainly damage */
};

/* By number, from 1. Those past `count` are 0. */
struct dwords {
    uint32_t at[KNOWN_DWORDS + 1];
    unsigned count;
};

static const uint64_t delay_units_ns[] = {128, 1000, 8000, 64000};

/* A field of a five-bit count, less one, under the index of a unit. */
static uint64_t span_ns(uint32_t field, const uint64_t *units_ns)
{
    return (nsi_bits(field, 4, 0) + 1) * units_ns[field >> 5];
}

static struct nsi_sfdp_time with_max(uint64_t typical_ns, uint32_t dword)
{
    return (struct nsi_sfdp_time){typical_ns, typical_ns * 2 * (nsi_bits(dword, 3, 0) + 1)};
}

static bool decode_size(struct nsi_sfdp *sfdp, uint32_t density, struct nsi_error *error)
{
    uint32_t value = nsi_bits(density, 30, 0);
    bool power = density >> 31;
    if (power ? value < 3 || value > LARGEST_POWER + 3 : value % 8 != 7) {
        return nsi_fail(error, "the density, %08Xh, is no chip's size; the dump may be damaged",
                        density);
    }
    sfdp->size = power ? UINT64_C(1) << (value - 3) : value / 8 + 1;
    return true;
}

static void decode_addressing(struct nsi_sfdp *sfdp, uint32_t first)
{
    uint32_t code = nsi_bits(first, 18, 17);
    sfdp->address_3 = code <= 1;
    sfdp->address_4 = code == 1 || code == 2;
    if (code == 3) {
        nsi_sfdp_warn(sfdp, "the address length has the reserved code 3");
    } else if (code == 0 && sfdp->size > 1U << 24) {
        nsi_sfdp_warn(sfdp, "the table allows only 3-byte addresses, which reach 16 MiB of the %s",
                      nsi_format_size(sfdp->size).text);
    }
}

static void decode_reads(struct nsi_sfdp *sfdp, const struct dwords *dwords)
{
    /* The octal reads have no flag: an opcode says that they exist. */
    static const struct {
        const char *lanes;
        uint8_t flag_dword, flag_bit, dword, shift;
    } reads[NSI_SFDP_READS] = {
        {"1-1-2", 1, 16, 4, 0},  {"1-2-2", 1, 20, 4, 16}, {"2-2-2", 5, 0, 6, 16},
        {"1-1-4", 1, 22, 3, 16}, {"1-4-4", 1, 21, 3, 0},  {"4-4-4", 5, 4, 7, 16},
        {"1-1-8", 0, 0, 17, 16}, {"1-8-8", 0, 0, 17, 0},
    };
    for (size_t i = 0; i < NSI_SFDP_READS; i++) {
        uint32_t field = dwords->at[reads[i].dword] >> reads[i].shift;
        uint8_t opcode = (uint8_t)(field >> 8);
        if (reads[i].flag_dword ? dwords->at[reads[i].flag_dword] >> reads[i].flag_bit & 1
                                : opcode != 0 && opcode != 0xFF) {
            sfdp->reads[sfdp->read_count++] =
                (struct nsi_sfdp_read){reads[i].lanes, opcode, (uint8_t)nsi_bits(field, 7, 5),
                                       (uint8_t)nsi_bits(field, 4, 0)};
        }
    }
    sfdp->ddr = nsi_bits(dwords->at[1], 19, 19);
}

static void add_erase(struct nsi_sfdp *sfdp, struct nsi_sfdp_erase erase)
{
    size_t place = sfdp->erase_count++;
    for (; place > 0 && sfdp->erases[place - 1].size > erase.size; place--) {
        sfdp->erases[place] = sfdp->erases[place - 1];
    }
    sfdp->erases[place] = erase;
}

static void decode_erases(struct nsi_sfdp *sfdp, const struct dwords *dwords)
{
    static const uint64_t units_ns[] = {1000000, 16000000, 128000000, 1000000000};
    for (unsigned type = 0; type < NSI_SFDP_ERASE_TYPES; type++) {
        uint32_t field = dwords->at[8 + type / 2] >> (type % 2 * 16);
        uint32_t power = nsi_bits(field, 7, 0);
        if (power == 0) {
            continue;
        }
        if (power > LARGEST_POWER || UINT64_C(1) << power > sfdp->size) {
            nsi_sfdp_warn(sfdp, "erase type %u is larger than the chip, and is left out", type + 1);
            continue;
        }
        struct nsi_sfdp_erase erase = {.size = UINT64_C(1) << power,
                                       .opcode = (uint8_t)(field >> 8),
                                       .opcode_4byte = NSI_SFDP_ABSENT,
                                       .type = (uint8_t)type};
        if (dwords->count >= 10) {
            uint32_t time = nsi_bits(dwords->at[10], 10 + 7 * type, 4 + 7 * type);
            erase.time = with_max(span_ns(time, units_ns), dwords->at[10]);
        }
        add_erase(sfdp, erase);
    }
    if (sfdp->erase_count == 0) {
        nsi_sfdp_warn(sfdp, "the table lists no erase type");
    }
}

static void decode_programming(struct nsi_sfdp *sfdp, const struct dwords *dwords)
{
    static const uint64_t program_units_ns[] = {8000, 64000};
    static const uint64_t chip_units_ns[] = {16000000, 256000000, 4000000000, 64000000000};
    uint32_t dword = dwords->at[11];
    sfdp->page_stated = dwords->count >= 11;
    sfdp->page = sfdp->page_stated ? 1U << nsi_bits(dword, 7, 4) : 256;
    if (sfdp->page_stated) {
        sfdp->page_program = with_max(span_ns(nsi_bits(dword, 13, 8), program_units_ns), dword);
        sfdp->chip_erase =
            with_max(span_ns(nsi_bits(dword, 30, 24), chip_units_ns), dwords->at[10]);
    } else if (!nsi_bits(dwords->at[1], 2, 2)) {
        nsi_sfdp_warn(sfdp, "the chip may program only one byte at a time, not a page");
    }
}

/* In both dwords, bit 31 is set if the feature is missing. */
static void decode_suspend_and_sleep(struct nsi_sfdp *sfdp, const struct dwords *dwords)
{
    uint32_t times = dwords->at[12];
    uint32_t opcodes = dwords->at[13];
    uint32_t sleep = dwords->at[14];
    if (dwords->count >= 13 && !(times >> 31)) {
        sfdp->erase_suspend =
            (struct nsi_sfdp_pair){span_ns(nsi_bits(times, 30, 24), delay_units_ns),
                                   (uint8_t)(opcodes >> 24), (uint8_t)(opcodes >> 16)};
        sfdp->program_suspend =
            (struct nsi_sfdp_pair){span_ns(nsi_bits(times, 19, 13), delay_units_ns),
                                   (uint8_t)(opcodes >> 8), (uint8_t)opcodes};
    }
    if (dwords->count >= 14 && !(sleep >> 31)) {
        sfdp->power_down = (struct nsi_sfdp_pair){span_ns(nsi_bits(sleep, 14, 8), delay_units_ns),
                                                  (uint8_t)(sleep >> 23), (uint8_t)(sleep >> 15)};
    }
}

/* `names` has a way for each bit, from bit 0 of `flags`. */
static struct nsi_sfdp_ways pick(uint32_t flags, struct nsi_sfdp_ways names)
{
    struct nsi_sfdp_ways ways = {{0}};
    for (size_t bit = 0, count = 0; names.way[bit]; bit++) {
        if (flags >> bit & 1) {
            ways.way[count++] = names.way[bit];
        }
    }
    return ways;
}

#define WAYS(...) ((struct nsi_sfdp_ways){{__VA_ARGS__}})

static void decode_modes(struct nsi_sfdp *sfdp, const struct dwords *dwords)
{
    const uint32_t *at = dwords->at;
    sfdp->quad_enable = dwords->count >= 15 ? (int)nsi_bits(at[15], 22, 20) : NSI_SFDP_ABSENT;
    sfdp->polling = pick(at[14] >> 2, WAYS("05h until bit 0 is 0", "70h until bit 7 is 1"));
    sfdp->enter_qpi = pick(at[15] >> 4, WAYS("quad enable, then 38h", "38h", "35h",
                                             "set bit 6 of register 800003h with 71h",
                                             "clear bit 7 of the register that 61h writes"));
    sfdp->leave_qpi = pick(
        at[15], WAYS("FFh", "F5h", "clear bit 6 of register 800003h with 71h", "66h, then 99h"));
    sfdp->enter_4byte =
        pick(at[16] >> 24, WAYS("B7h", "06h, then B7h", "the extended address register (C5h)",
                                "the bank register (17h)", "a non-volatile register (B1h)",
                                "4-byte opcodes", "always on"));
    sfdp->leave_4byte =
        pick(at[16] >> 14, WAYS("E9h", "06h, then E9h", "the extended address register (C5h)",
                                "the bank register (17h)", "a non-volatile register (B1h)",
                                "a hardware reset", "a software reset", "a power cycle"));
    sfdp->reset = pick(at[16] >> 8, WAYS("Fh on four lanes for 8 clocks",
                                         "Fh on four lanes for 10 clocks in 4-byte mode",
                                         "Fh on four lanes for 16 clocks", "F0h", "66h, then 99h",
                                         "leave continuous read first"));
}

bool nsi_decode_basic_table(struct nsi_sfdp *sfdp, const struct nsi_sfdp_header *table,
                            struct nsi_error *error)
{
    if (table->dwords < FIRST_REVISION_DWORDS) {
        return nsi_fail(error, "the basic table has %u dwords, fewer than the 9 of any revision",
                        table->dwords);
    }
    if (table->dumped < FIRST_REVISION_DWORDS) {
        return nsi_fail(error,
                        "the dump ends after 0x%zX bytes, before the basic table does; dump 0x%X",
                        sfdp->length, table->address + 4U * table->dwords);
    }
    struct dwords dwords = {.count = table->dumped < KNOWN_DWORDS ? table->dumped : KNOWN_DWORDS};
    for (unsigned number = 1; number <= dwords.count; number++) {
        dwords.at[number] = nsi_dword(sfdp, table, number);
    }
    if (!decode_size(sfdp, dwords.at[2], error)) {
        return false;
    }
    decode_addressing(sfdp, dwords.at[1]);
    decode_reads(sfdp, &dwords);
    decode_erases(sfdp, &dwords);
    decode_programming(sfdp, &dwords);
    decode_suspend_and_sleep(sfdp, &dwords);
    decode_modes(sfdp, &dwords);
    return true;
}
