/* What firmware needs to run on QEMU's ast1030-evb or mps2-an386, both Cortex-M4. */
#ifndef NORDRV_TEST_BOARD_H
#define NORDRV_TEST_BOARD_H

#include <stdbool.h>

#define TEXT_OF(line) #line
#define AT(line)      "failed at line " TEXT_OF(line) ": "
/* Ends QEMU with status 1 unless the condition holds. */
#define EXPECT(condition) board_expect(condition, AT(__LINE__) #condition "\n")

void board_expect(bool holds, const char *complaint);
void firmware_main(void);

#endif
