#include "tool/vcd/trace.h"

#include <norsim/norsim.h>

/* A record is the wires, and above them how many ps they last. LONG there means that a count of ns
 * follows. */
enum {
    WIRES = 7,
    WIRE_BITS = 2 * WIRES,
    LONG = (1 << (32 - WIRE_BITS)) - 1,
    LONGEST_STAMP = 22,
};

static const char *const names[WIRES] = {"io0", "io1", "io2", "io3", "sck", "cs_n", "reset_n"};
static const uint8_t listed[WIRES] = {5, 4, 0, 1, 2, 3, 6};

bool nsi_open_trace(struct nsi_trace *trace, struct nsi_error *error)
{
    *trace = (struct nsi_trace){.spool = tmpfile()};
    return trace->spool || nsi_fail(error, "cannot make a temporary file: %s", strerror(errno));
}

void nsi_close_trace(struct nsi_trace *trace)
{
    if (trace->spool) {
        (void)fclose(trace->spool);
        trace->spool = NULL;
    }
}

static void spool(struct nsi_trace *trace, const void *data, size_t size)
{
    if (!trace->failure && fwrite_unlocked(data, size, 1, trace->spool) != 1) {
        trace->failure = errno;
    }
}

static void spool_wires(struct nsi_trace *trace, uint32_t ps)
{
    uint32_t record = trace->wires.level | (uint32_t)trace->wires.odd << WIRES | ps << WIRE_BITS;
    spool(trace, &record, sizeof record);
}

void nsi_trace_ns(struct nsi_trace *trace, uint64_t ns)
{
    if (ns) {
        spool_wires(trace, LONG);
        spool(trace, &ns, sizeof ns);
        trace->now_ps += ns * 1000;
    }
}

void nsi_trace_ps(struct nsi_trace *trace, uint64_t ps)
{
    if (ps >= LONG) {
        nsi_trace_ns(trace, ps / 1000);
        ps %= 1000;
    }
    if (ps) {
        spool_wires(trace, (uint32_t)ps);
        trace->now_ps += ps;
    }
}

static void write_header(FILE *file, uint32_t unit_ps)
{
    (void)fprintf(
        file, "$version norsim %s $end\n$timescale %u %s $end\n$scope module flash $end\n",
        norsim_version(), unit_ps < 1000 ? unit_ps : unit_ps / 1000, unit_ps < 1000 ? "ps" : "ns");
    for (size_t i = 0; i < WIRES; i++) {
        (void)fprintf(file, "$var wire 1 %c %s $end\n", 'a' + listed[i], names[listed[i]]);
    }
    (void)fputs("$upscope $end\n$enddefinitions $end\n", file);
}

struct printer {
    FILE *file;
    uint32_t unit_ps;
    uint32_t wires; /* as last printed */
    uint64_t ns;
    uint32_t ps;
    uint64_t stamp; /* as last printed */
    bool started;
};

static uint64_t stamp_now(const struct printer *printer)
{
    return printer->unit_ps >= 1000
               ? printer->ns / (printer->unit_ps / 1000)
               : printer->ns * (1000 / printer->unit_ps) + printer->ps / printer->unit_ps;
}

/* The line is built from its end, which suits the digits. */
static void print_change(struct printer *printer, uint32_t wires)
{
    char text[LONGEST_STAMP + 3 * WIRES];
    char *const end = text + sizeof text;
    char *at = end;
    uint32_t changed = printer->started ? wires ^ printer->wires : UINT32_MAX;
    for (unsigned wire = 0; wire < WIRES; wire++) {
        if ((changed | changed >> WIRES) >> wire & 1) {
            *--at = '\n';
            *--at = (char)('a' + wire);
            *--at = "01zx"[(wires >> wire & 1) | (wires >> (WIRES + wire) & 1) << 1];
        }
    }
    uint64_t stamp = stamp_now(printer);
    if (!printer->started || stamp != printer->stamp) {
        printer->stamp = stamp;
        *--at = '\n';
        do {
            *--at = (char)('0' + stamp % 10);
            stamp /= 10;
        } while (stamp);
        *--at = '#';
    }
    (void)fwrite_unlocked(at, 1, (size_t)(end - at), printer->file);
    printer->wires = wires;
    printer->started = true;
}

bool nsi_write_trace(struct nsi_trace *trace, uint32_t unit_ps, FILE *file, struct nsi_error *error)
{
    if (trace->failure || fflush(trace->spool) != 0) {
        return nsi_fail(error, "cannot write a temporary file in %s: %s", P_tmpdir,
                        strerror(trace->failure ? trace->failure : errno));
    }
    rewind(trace->spool);
    write_header(file, unit_ps);

    struct printer printer = {.file = file, .unit_ps = unit_ps};
    const uint64_t last_ns = (uint64_t)INT64_MAX / (unit_ps < 1000 ? 1000 / unit_ps : 1) - 1;
    uint32_t record;
    while (fread(&record, sizeof record, 1, trace->spool) == 1) {
        uint32_t wires = record & ((1U << WIRE_BITS) - 1);
        if (wires != printer.wires || !printer.started) {
            print_change(&printer, wires);
        }
        uint64_t ns = 0;
        if (record >> WIRE_BITS != LONG) {
            printer.ps += record >> WIRE_BITS;
            ns = printer.ps / 1000;
            printer.ps %= 1000;
        } else if (fread(&ns, sizeof ns, 1, trace->spool) != 1) {
            break;
        }
        if (ns > last_ns - printer.ns) {
            return nsi_fail(error,
                            "the run lasts over %llu days, which 63 bits cannot count at the "
                            "timescale that its clock needs; shorten its waits",
                            (unsigned long long)(last_ns / 86400000000000U));
        }
        printer.ns += ns;
    }
    print_change(&printer, printer.wires);
    return !ferror(trace->spool) ||
           nsi_fail(error, "cannot read a temporary file: %s", strerror(errno));
}
