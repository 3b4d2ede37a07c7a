/* A decoded SFDP dump, as text for people. */
#include "tool/sfdp/sfdp.h"

#include "util/print.h"

#include <inttypes.h>

static void start_row(FILE *file, const char *label)
{
    (void)fprintf(file, "%-18s", label);
}

static void end_with_time(FILE *file, const char *lead, struct nsi_sfdp_time time)
{
    if (time.typical_ns) {
        (void)fprintf(file, "%s%s typical, %s at most", lead,
                      nsi_format_duration(time.typical_ns).text,
                      nsi_format_duration(time.max_ns).text);
    }
    (void)fputc('\n', file);
}

static void print_tables(FILE *file, const struct nsi_sfdp *sfdp)
{
    start_row(file, "SFDP revision");
    (void)fprintf(file, "%u.%u\n", sfdp->major, sfdp->minor);
    for (size_t i = 0; i < sfdp->header_count; i++) {
        const struct nsi_sfdp_header *header = &sfdp->headers[i];
        start_row(file, i ? "" : "tables");
        (void)fprintf(file, "%04X %s, revision %u.%u, %s at 0x%06" PRIX32 "%s\n", header->id,
                      header->name, header->major, header->minor,
                      nsi_format_count(header->dwords, "dword").text, header->address,
                      header->dumped < header->dwords ? " (past the dump's end)" : "");
    }
}

static void print_geometry(FILE *file, const struct nsi_sfdp *sfdp)
{
    start_row(file, "size");
    (void)fprintf(file, "%s (%" PRIu64 " bytes)\n", nsi_format_size(sfdp->size).text, sfdp->size);
    start_row(file, "addresses");
    (void)fprintf(file, "%s\n",
                  sfdp->address_3 ? (sfdp->address_4 ? "3 or 4 bytes" : "3 bytes")
                                  : (sfdp->address_4 ? "4 bytes" : "unknown"));
    start_row(file, "page");
    (void)fprintf(file, "%s%s", nsi_format_size(sfdp->page).text,
                  sfdp->page_stated ? "" : " (assumed: the table does not say)");
    end_with_time(file, "; a program takes ", sfdp->page_program);
    for (size_t i = 0; i < sfdp->erase_count; i++) {
        const struct nsi_sfdp_erase *erase = &sfdp->erases[i];
        start_row(file, i ? "" : "erase");
        (void)fprintf(file, "%s by %02Xh", nsi_format_size(erase->size).text, erase->opcode);
        if (erase->opcode_4byte != NSI_SFDP_ABSENT) {
            (void)fprintf(file, " (4-byte: %02Xh)", (unsigned)erase->opcode_4byte);
        }
        end_with_time(file, "; ", erase->time);
    }
    if (sfdp->chip_erase.typical_ns) {
        start_row(file, "chip erase");
        end_with_time(file, "", sfdp->chip_erase);
    }
}

static void print_reads(FILE *file, const struct nsi_sfdp *sfdp)
{
    static const char *const quad_enable[8] = {
        "no bit to set",
        "bit 1 of the second byte of 01h; a one-byte 01h clears it",
        "bit 6 of the status register, written by 01h",
        "bit 7 of the register that 3Fh reads and 3Eh writes",
        "bit 1 of the second byte of 01h; a one-byte 01h keeps it",
        "bit 1 of the second byte of 01h; 35h reads it",
        "bit 1 of the register that 35h reads and 31h writes",
        "a reserved code",
    };
    for (size_t i = 0; i < sfdp->read_count; i++) {
        const struct nsi_sfdp_read *read = &sfdp->reads[i];
        start_row(file, i ? "" : "fast reads");
        (void)fprintf(file, "%s by %02Xh, %u mode and %u dummy clocks\n", read->lanes, read->opcode,
                      read->mode_clocks, read->dummy_clocks);
    }
    start_row(file, "DDR");
    (void)fputs(sfdp->ddr ? "yes\n" : "no\n", file);
    if (sfdp->quad_enable != NSI_SFDP_ABSENT) {
        start_row(file, "quad enable");
        (void)fprintf(file, "%s (code %d)\n", quad_enable[sfdp->quad_enable], sfdp->quad_enable);
    }
}

static void print_ways(FILE *file, const char *label, const struct nsi_sfdp_ways *ways)
{
    for (size_t i = 0; ways->way[i]; i++) {
        start_row(file, i ? "" : label);
        (void)fprintf(file, "%s\n", ways->way[i]);
    }
}

static void print_suspend(FILE *file, const char *label, const struct nsi_sfdp_pair *suspend)
{
    if (suspend->delay_ns) {
        start_row(file, label);
        (void)fprintf(file, "%02Xh, which takes up to %s; %02Xh resumes\n", suspend->enter,
                      nsi_format_duration(suspend->delay_ns).text, suspend->leave);
    }
}

static void print_modes(FILE *file, const struct nsi_sfdp *sfdp)
{
    print_ways(file, "enter QPI", &sfdp->enter_qpi);
    print_ways(file, "leave QPI", &sfdp->leave_qpi);
    print_ways(file, "enter 4-byte mode", &sfdp->enter_4byte);
    print_ways(file, "leave 4-byte mode", &sfdp->leave_4byte);
    if (sfdp->opcode_4byte_count) {
        start_row(file, "4-byte opcodes");
    }
    for (size_t i = 0; i < sfdp->opcode_4byte_count; i++) {
        (void)fprintf(file, "%02Xh%c", sfdp->opcodes_4byte[i],
                      i + 1 < sfdp->opcode_4byte_count ? ' ' : '\n');
    }
    print_ways(file, "wait for ready", &sfdp->polling);
    print_suspend(file, "erase suspend", &sfdp->erase_suspend);
    print_suspend(file, "program suspend", &sfdp->program_suspend);
    if (sfdp->power_down.delay_ns) {
        start_row(file, "deep power-down");
        (void)fprintf(file, "%02Xh; %02Xh wakes it in up to %s\n", sfdp->power_down.enter,
                      sfdp->power_down.leave, nsi_format_duration(sfdp->power_down.delay_ns).text);
    }
    print_ways(file, "software reset", &sfdp->reset);
}

static void print_region(FILE *file, const struct nsi_sfdp *sfdp,
                         const struct nsi_sfdp_region *region)
{
    char label[32];
    (void)snprintf(label, sizeof label, "sector map %u", region->configuration);
    start_row(file, region->address ? "" : label);
    (void)fprintf(file, "0x%08" PRIX64 " to 0x%08" PRIX64 ":", region->address,
                  region->address + region->size - 1);
    const char *separator = " ";
    for (size_t i = 0; i < sfdp->erase_count; i++) {
        if (region->erase_types >> sfdp->erases[i].type & 1) {
            (void)fprintf(file, "%s%s", separator, nsi_format_size(sfdp->erases[i].size).text);
            separator = ", ";
        }
    }
    (void)fputs(*separator == ',' ? " erases\n" : " no erase\n", file);
}

void nsi_print_sfdp(FILE *file, const struct nsi_sfdp *sfdp)
{
    print_tables(file, sfdp);
    print_geometry(file, sfdp);
    print_reads(file, sfdp);
    print_modes(file, sfdp);
    if (sfdp->detection_commands) {
        start_row(file, "configuration");
        (void)fprintf(file, "the chip's answers to %s choose among these maps\n",
                      nsi_format_count(sfdp->detection_commands, "command").text);
    }
    for (size_t i = 0; i < sfdp->region_count; i++) {
        print_region(file, sfdp, &sfdp->regions[i]);
    }
}
