/* The list of `norsim check --frames`. */
#include "tool/check/print/printer.h"

#include "tool/check/follower/wire.h"

#include <inttypes.h>

enum {
    SHOWN_BYTES = 16
};

static void print_start(const struct check_printer *printer, uint64_t number, uint64_t time_ns)
{
    printf("%7" PRIu64 "  %s  ", number, check_time_text(printer, time_ns).text);
}

static void print_bytes(const uint8_t *bytes, size_t count, uint64_t total)
{
    for (size_t index = 0; index < count && index < SHOWN_BYTES; index++) {
        printf(" %02X", bytes[index]);
    }
    if (total > count || total > SHOWN_BYTES) {
        printf("%s (%s)", count ? " ..." : "", nsi_format_count(total, "byte").text);
    }
}

static void print_line(const struct follow_frame *frame, unsigned line, const char *name)
{
    uint8_t bytes[SHOWN_BYTES];
    size_t count = 0;
    for (; count < sizeof bytes && 8 * count + 8 <= frame->wire->count; count++) {
        bytes[count] = wire_byte(frame->wire->clocks + 8 * count, line);
    }
    printf(", %s", name);
    print_bytes(bytes, count, frame->clocks / 8);
}

static void print_command(const struct follow_frame *frame, uint32_t size)
{
    const struct nsi_frame *decoded = frame->decoded;
    printf("%02X %s", decoded->opcode, frame->command->name);
    if (decoded->implied) {
        printf(" (continuous)");
    }
    if (decoded->address_bytes && frame->has_address) {
        printf(" at 0x%0*" PRIX32, size > 1U << 24 ? 7 : 6, decoded->address);
    }
    if (decoded->count) {
        putchar(':');
        print_bytes(frame->data, frame->data_count, decoded->count);
    }
    if (decoded->left % 8 && frame->has_address) {
        printf(", %s in all", nsi_format_count(frame->clocks, "clock").text);
    }
}

static void print_frame(const struct check_printer *printer, const struct follow_frame *frame)
{
    print_start(printer, frame->number, frame->start_ns);
    if (frame->command) {
        print_command(frame, printer->check->part->size);
    } else {
        if (frame->decoded) {
            printf("%02X unknown opcode", frame->decoded->opcode);
        } else {
            printf("-- %s", nsi_format_count(frame->clocks, "clock").text);
        }
        if (frame->clocks >= 8) {
            print_line(frame, 0, "MOSI");
        }
        if (frame->clocks >= 8 && printer->check->wiring.channel[CAPTURE_IO1] >= 0) {
            print_line(frame, 1, "MISO");
        }
    }
    printf("%s%s\n",
           frame->cut          ? " [cut]"
           : frame->unreadable ? " [unreadable]"
                               : "",
           frame->ignored ? " [ignored]" : "");
}

void check_end_list(struct check_printer *printer)
{
    struct check_polls *polls = &printer->polls;
    if (!polls->count) {
        return;
    }
    print_start(printer, polls->number, polls->start_ns);
    printf("%02X %s", polls->opcode, polls->name);
    if (polls->count > 1) {
        printf(", %" PRIu64 " polls in %s", polls->count,
               nsi_format_duration(polls->last_ns - polls->start_ns).text);
    }
    for (size_t index = 0; index < polls->changes && index < CHECK_POLL_VALUES; index++) {
        bool skipped = index == CHECK_POLL_VALUES - 1 && polls->changes > CHECK_POLL_VALUES;
        printf("%s %02X", !index ? ":" : skipped ? ", ...," : ",", polls->values[index].value);
        if (polls->values[index].count > 1) {
            printf(" x%" PRIu64, polls->values[index].count);
        }
    }
    if (polls->others) {
        printf("; with %s of %02Xh", nsi_format_count(polls->others, "read").text,
               polls->other_opcode);
    }
    putchar('\n');
    *polls = (struct check_polls){0};
}

void check_list_frame(void *user, const struct follow_frame *frame)
{
    struct check_printer *printer = user;
    if (!check_fold_poll(&printer->polls, frame)) {
        check_end_list(printer);
        print_frame(printer, frame);
    }
}
