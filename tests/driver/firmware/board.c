#include "board.h"

#include <stdint.h>

/* Arm semihosting */
enum {
    SYS_WRITE0 = 0x04,
    SYS_EXIT = 0x18,
    APPLICATION_EXIT = 0x20026,
    RUN_TIME_ERROR = 0x20023,
};

#ifdef __arm__
static void host_call(uintptr_t operation, uintptr_t argument)
{
    register uintptr_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}
#else
void host_call(uintptr_t operation, uintptr_t argument); /* for the host's linter */
#endif

void board_expect(bool holds, const char *complaint)
{
    if (!holds) {
        host_call(SYS_WRITE0, (uintptr_t)complaint);
        host_call(SYS_EXIT, RUN_TIME_ERROR);
    }
}

static void reset(void)
{
    firmware_main();
    host_call(SYS_WRITE0, (uintptr_t) "passed\n");
    host_call(SYS_EXIT, APPLICATION_EXIT);
}

static void fault(void)
{
    board_expect(false, "processor fault\n");
}

/* board.ld puts the first stack pointer before these. */
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {reset, fault,
                                                                                   fault};
