/* Short words for the rows of a family's tables. */
#ifndef NSI_ROWS_H
#define NSI_ROWS_H

#include "chip/bus/commands.h"
#include "chip/core/power.h"
#include "chip/operation.h"

/* clang-format off */
/* ---- Fields ---- */

#define BIT(n)          (UINT32_C(1) << (n))
#define BITS(high, low) ((UINT32_C(2) << (high)) - BIT(low))

/* The two that end every status register */
#define WEL_AND(wip) {"WEL", BIT(1), NSI_READ_ONLY, NSI_BIT_PLAIN}, {wip, BIT(0), NSI_READ_ONLY, NSI_BIT_PLAIN}

/* ---- Commands ---- */

#define ADDR_3    .address = NSI_ADDR_3
#define ADDR_4    .address = NSI_ADDR_4
#define ADDR_3OR4 .address = NSI_ADDR_3OR4

#define DUAL_OUT .data_lanes = NORSIM_X2
#define QUAD_DATA .data_lanes = NORSIM_X4
#define DUAL_IO  .address_lanes = NORSIM_X2, .data_lanes = NORSIM_X2
#define QUAD_IO  .address_lanes = NORSIM_X4, .data_lanes = NORSIM_X4
#define DDR_IO   .address_lanes = NORSIM_X4 | NORSIM_DDR, .data_lanes = NORSIM_X4 | NORSIM_DDR

#define NEEDS(what) .needs = NSI_NEEDS_##what
#define ROLE(what)  .role = NSI_DOES_##what
#define UNDOABLE    .undoable = true

#define SLOT_LIST(...)           .count = sizeof((const uint8_t[]){__VA_ARGS__}), .slots = {__VA_ARGS__}
#define SLOTS(...)               .registers = &(const struct nsi_slot_list){SLOT_LIST(__VA_ARGS__)}
#define COPIES(...)              .registers = &(const struct nsi_slot_list){SLOT_LIST(__VA_ARGS__), .copy_only = true}

#define DOES(handler)            .kind = NSI_CMD_CONTROL, .run = (handler)
#define TAKES(least, most)       .min_data = (least), .max_data = (most)
#define READS_ARRAY              .kind = NSI_CMD_READ
#define READS(what, handler)     .kind = NSI_CMD_##what, .read = (handler)
#define READS_REGISTERS          READS(REGISTER, nsi_read_registers)
#define WRITES_REGISTERS         DOES(nsi_write_registers)
#define PROGRAMS(handler)        .kind = NSI_CMD_PROGRAM, .run = (handler), TAKES(1, NSI_ANY_LENGTH)
#define ERASES(handler, time)    .kind = NSI_CMD_ERASE, .run = (handler), .timer = NSI_T_##time

/* Commands that mean the same on every chip that has them: the engine's handler, and its role */
#define POLLS                    READS(STATUS, nsi_read_registers), SLOTS(NSI_STATUS), ROLE(POLL)
#define READS_JEDEC_ID           READS(ID, nsi_read_jedec_id),  ROLE(READ_JEDEC_ID)
#define READS_UNIQUE_ID          READS(ID, nsi_read_unique_id), ROLE(READ_UNIQUE_ID)
#define WAKES(handler)           READS(ID, handler), .run = nsi_wake, ROLE(WAKE)
#define CONFIGURES               WRITES_REGISTERS,          ROLE(WRITE_REGISTERS), UNDOABLE
#define PROGRAMS_ARRAY           PROGRAMS(nsi_program),     ROLE(WRITE_ARRAY),     UNDOABLE
#define ERASES_ARRAY(time)       ERASES(nsi_erase, time),   ROLE(WRITE_ARRAY),     UNDOABLE
#define ENABLES_WRITE            DOES(nsi_write_enable),    ROLE(WRITE_ENABLE),    UNDOABLE
#define DISABLES_WRITE           DOES(nsi_write_disable),   ROLE(WRITE_DISABLE),   UNDOABLE
#define ENABLES_VOLATILE         DOES(nsi_enable_volatile), ROLE(VOLATILE_ENABLE), UNDOABLE
#define CLEARS_ERRORS            DOES(nsi_clear_errors),    ROLE(CLEAR_ERRORS),    UNDOABLE
#define SETS_WRAP                DOES(nsi_set_wrap),        ROLE(SET_WRAP),        UNDOABLE
#define LOCKS                    DOES(nsi_lock),            ROLE(SET_LOCKS),       UNDOABLE
#define UNLOCKS                  DOES(nsi_unlock),          ROLE(SET_LOCKS),       UNDOABLE
#define SUSPENDS                 DOES(nsi_suspend),         ROLE(SUSPEND),         UNDOABLE
#define RESUMES                  DOES(nsi_resume),          ROLE(RESUME),          UNDOABLE
#define SLEEPS                   DOES(nsi_sleep),           ROLE(SLEEP),           UNDOABLE
#define ENABLES_RESET            DOES(nsi_enable_reset),    ROLE(RESET_ENABLE),    UNDOABLE
#define RESETS                   DOES(nsi_software_reset),  ROLE(RESET),           UNDOABLE, NEEDS(RESET_ENABLE)
#define RESETS_MODE              DOES(nsi_mode_reset),      ROLE(MODE_RESET),      UNDOABLE, TAKES(0, NSI_ANY_LENGTH)
#define SWITCHES(what)           DOES(nsi_switch_mode),     ROLE(what),            UNDOABLE

/* Every command is heard by an idle chip; `.heard` lists where else. */
#define BUSY              NSI_BUSY
#define ERASE_SUSPENDED   NSI_ERASE_SUSPENDED
#define PROGRAM_SUSPENDED NSI_PROGRAM_SUSPENDED
#define SUSPENDED         (NSI_ERASE_SUSPENDED | NSI_PROGRAM_SUSPENDED)
#define ASLEEP            NSI_ASLEEP
#define QPI               NSI_QPI

/* ---- Other tables ---- */

/* The dummy clocks of a latency code that is their number, but for code 0 */
#define BY_CODE(zero) {zero, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}

#define MA(typical, max) {(uint32_t)((typical) * 1000), (uint32_t)((max) * 1000)}
#define UA(typical, max) {typical, max}

#define TABLE(at, array) {.bytes = (array), .address = (at), .length = sizeof(array)}
/* clang-format on */

#endif
