/* Short words for the rows of the command tables. */
#ifndef NSI_ROWS_H
#define NSI_ROWS_H

#include "chip/bus/commands.h"
#include "chip/core/power.h"
#include "chip/operation.h"

/* clang-format off */
#define ADDR_3    .address = NSI_ADDR_3
#define ADDR_4    .address = NSI_ADDR_4
#define ADDR_3OR4 .address = NSI_ADDR_3OR4

#define DUAL_OUT .data_lanes = NORSIM_X2
#define QUAD_DATA .data_lanes = NORSIM_X4
#define DUAL_IO  .address_lanes = NORSIM_X2, .data_lanes = NORSIM_X2
#define QUAD_IO  .address_lanes = NORSIM_X4, .data_lanes = NORSIM_X4
#define DDR_IO   .address_lanes = NORSIM_X4 | NORSIM_DDR, .data_lanes = NORSIM_X4 | NORSIM_DDR

#define DOES(handler)            .kind = NSI_CMD_CONTROL, .run = (handler)
#define TAKES(least, most)       .min_data = (least), .max_data = (most)
#define READS_ARRAY              .kind = NSI_CMD_READ
#define READS_STATUS             .kind = NSI_CMD_STATUS, .read = nsi_read_register, .operand = NSI_SR1
#define READS_SLOT(slot)         .kind = NSI_CMD_REGISTER, .read = nsi_read_register, .operand = (slot)
#define READS(what, handler)     .kind = NSI_CMD_##what, .read = (handler)
#define PROGRAMS(handler)        .kind = NSI_CMD_PROGRAM, .run = (handler), TAKES(1, NSI_ANY_LENGTH)
#define ERASES(handler, timer)   .kind = NSI_CMD_ERASE, .run = (handler), .operand = NSI_T_##timer

/* Every command is heard by an idle chip; `.heard` lists where else. */
#define BUSY              NSI_BUSY
#define ERASE_SUSPENDED   NSI_ERASE_SUSPENDED
#define PROGRAM_SUSPENDED NSI_PROGRAM_SUSPENDED
#define SUSPENDED         (NSI_ERASE_SUSPENDED | NSI_PROGRAM_SUSPENDED)
#define ASLEEP            NSI_ASLEEP
#define QPI               NSI_QPI

#define TABLE(at, array) {.bytes = (array), .address = (at), .length = sizeof(array)}
/* clang-format on */

#endif
