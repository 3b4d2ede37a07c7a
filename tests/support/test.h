/* A test program is a set of TEST() cases. An argument runs only those whose name contains it. */
#ifndef NORSIM_TEST_H
#define NORSIM_TEST_H

#include <stddef.h>
#include <stdint.h>

struct test_case {
    const char *name;
    void (*run)(void);
    struct test_case *next;
};

void test_register(struct test_case *test);
_Noreturn void test_fail(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Ends the case as skipped, and the program with status 77 unless another case fails. */
_Noreturn void test_skip(const char *reason);
void test_check_bytes(const char *file, int line, const void *got, const void *want, size_t length);
/* Says what a loop is at; a failure prints it. */
void test_context(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* The path of a file in ../shared, valid until the next call. Skips the case if it is missing. */
const char *test_shared_path(const char *name);
/* The next number of a seeded sequence. */
uint64_t test_random(uint64_t *state);

#define TEST(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        static struct test_case test = {#name, name, NULL};                                        \
        test_register(&test);                                                                      \
    }                                                                                              \
    static void name(void)

#define CHECK(condition) ((condition) ? (void)0 : test_fail(__FILE__, __LINE__, "%s", #condition))

#define CHECK_EQ(got, want)                                                                        \
    do {                                                                                           \
        long long got_ = (long long)(got);                                                         \
        long long want_ = (long long)(want);                                                       \
        if (got_ != want_) {                                                                       \
            test_fail(__FILE__, __LINE__, "%s is %lld (0x%llX), not %lld (0x%llX)", #got, got_,    \
                      (unsigned long long)got_, want_, (unsigned long long)want_);                 \
        }                                                                                          \
    } while (0)

#define CHECK_BYTES(got, want, length) test_check_bytes(__FILE__, __LINE__, got, want, length)

#endif
