#include "test.h"

#include "util/lines.h"

#include <iconv.h>
#include <stdlib.h>

/* The lines with a | after each, or the error. The caller frees it. */
static char *joined(const void *data, size_t length, size_t limit)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    struct nsi_error error;
    struct nsi_line line;
    struct nsi_line_reader *reader = nsi_open_lines_in_memory("f", data, length, limit, &error);
    CHECK(reader && out);
    int got;
    for (uint64_t number = 1; (got = nsi_read_line(reader, &line, &error)) > 0; number++) {
        CHECK_EQ(line.number, number);
        CHECK_EQ(line.length, strlen(line.text));
        fprintf(out, "%s|", line.text);
    }
    fputs(got < 0 ? error.text : "", out);
    fclose(out);
    nsi_close_lines(reader);
    return text;
}

static void check_lines(const void *data, size_t length, size_t limit, const char *want)
{
    char *got = joined(data, length, limit);
    test_context("got \"%.200s\", not \"%.200s\"", got, want);
    bool same = strcmp(got, want) == 0;
    free(got);
    CHECK(same);
}

#define CHECK_LINES(literal, want) check_lines(literal, sizeof(literal) - 1, 100, want)

TEST(a_line_ends_in_lf_crlf_cr_or_the_end_of_the_file)
{
    CHECK_LINES("", "");
    CHECK_LINES("a", "a|");
    CHECK_LINES("a\nb\r\nc\rd", "a|b|c|d|");
    CHECK_LINES("\r\n\r\n\n\r", "||||");
}

TEST(byte_order_marks_and_a_dos_end_of_file_are_dropped)
{
    CHECK_LINES("\xEF\xBB\xBFone\n\xEF\xBB\xBFtwo\r\n\x1A", "one|two|");
    CHECK_LINES("\xFF\xFE", "");
}

TEST(a_legacy_code_page_passes_unchanged)
{
    CHECK_LINES("3\xB5s\n", "3\xB5s|");
}

TEST(binary_data_and_cut_characters_are_refused_at_their_line)
{
    CHECK_LINES("text\nb\0c\n", "text|f:2: this is not a text file: it holds a NUL byte");
    CHECK_LINES("\xFF\xFEx\0\n\0y",
                "x|f:2: the file ends inside a UTF-16 character; it may be cut short");
}

TEST(a_line_may_be_as_long_as_the_limit)
{
    check_lines("12345\n123456\n", 13, 5,
                "12345|f:2: the line is longer than the limit of 5 bytes");
}

/* Long enough that characters and line ends fall on the edges of the reader's chunks. */
TEST(every_unicode_encoding_reads_as_iconv_wrote_it)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32"};
    static const char *const pieces[] = {"a", "\xC2\xB5", "\xE2\x82\xAC", "\xF0\x9F\x92\xBE",
                                         "\r\n"};
    enum {
        PIECES = 400000
    };
    static char text[4 * PIECES + 3] = "ab";
    static char want[4 * PIECES + 3] = "ab";
    static char encoded[8 * PIECES + 16];
    char *text_end = text + 2;
    char *want_end = want + 2;
    uint64_t seed = 1;
    for (size_t i = 1; i <= PIECES; i++) {
        size_t piece = i == PIECES ? 4 : test_random(&seed) % 5;
        text_end = stpcpy(text_end, pieces[piece]);
        want_end = stpcpy(want_end, piece == 4 ? "|" : pieces[piece]);
    }
    for (size_t i = 0; i < sizeof encodings / sizeof *encodings; i++) {
        iconv_t converter = iconv_open(encodings[i], "UTF-8");
        char *in = text;
        char *out = encoded;
        size_t in_left = strlen(text);
        size_t out_left = sizeof encoded;
        CHECK_EQ(iconv(converter, &in, &in_left, &out, &out_left), 0);
        iconv_close(converter);
        check_lines(encoded, (size_t)(out - encoded), 1000, want);
    }
}

TEST(trimming_cuts_invisible_blanks_too)
{
    char text[] = "\t\xC2\xA0one two \xE2\x80\x8B";
    CHECK(strcmp(nsi_trim(text), "one two") == 0);
}
