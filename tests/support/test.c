#include "test.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum outcome {
    PASSED,
    FAILED,
    SKIPPED,
};

static struct test_case *cases;
static struct test_case **tail = &cases;
static jmp_buf leave;
static char context[256];

void test_register(struct test_case *test)
{
    *tail = test;
    tail = &test->next;
}

void test_context(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
}

void test_fail(const char *file, int line, const char *format, ...)
{
    va_list arguments;
    printf("%s:%d: ", file, line);
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    printf(context[0] ? " (at %s)\n" : "%s\n", context);
    longjmp(leave, FAILED);
}

void test_skip(const char *reason)
{
    printf("%s\n", reason);
    longjmp(leave, SKIPPED);
}

void test_check_bytes(const char *file, int line, const void *got, const void *want, size_t length)
{
    const uint8_t *a = got;
    const uint8_t *b = want;
    if (length == 0 || memcmp(a, b, length) == 0) {
        return;
    }
    size_t i = 0;
    while (a[i] == b[i]) {
        i++;
    }
    test_fail(file, line, "byte %zu is %02X, not %02X", i, a[i], b[i]);
}

const char *test_shared_path(const char *name)
{
    static char path[4096];
    const char *shared = getenv("NORSIM_SHARED");
    snprintf(path, sizeof path, "%s/%s", shared ? shared : "../shared", name);
    if (access(path, R_OK) != 0) {
        test_skip("../shared is missing");
    }
    return path;
}

uint64_t test_random(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    uint64_t mixed = (*state ^ (*state >> 32)) * 0xD6E8FEB86659FD93U;
    return mixed ^ (mixed >> 32);
}

static enum outcome run_case(const struct test_case *test)
{
    context[0] = '\0';
    switch (setjmp(leave)) {
    case 0:
        test->run();
        return PASSED;
    case SKIPPED:
        return SKIPPED;
    default:
        return FAILED;
    }
}

int main(int argc, char **argv)
{
    static const char *const words[] = {"ok", "FAILED", "skipped"};
    int counts[3] = {0};
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (const struct test_case *test = cases; test; test = test->next) {
        if (argc < 2 || strstr(test->name, argv[1])) {
            enum outcome outcome = run_case(test);
            counts[outcome]++;
            printf("%s %s\n", words[outcome], test->name);
        }
    }
    printf("%d passed, %d failed, %d skipped\n", counts[PASSED], counts[FAILED], counts[SKIPPED]);
    if (counts[FAILED] || counts[PASSED] + counts[SKIPPED] == 0) {
        return 1;
    }
    return counts[SKIPPED] ? 77 : 0;
}
