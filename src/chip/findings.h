/* Raising findings. */
#ifndef NSI_FINDINGS_H
#define NSI_FINDINGS_H

#include "chip/core/text.h"
#include "chip/registers.h"

/* Formats know %s, %u, %X and %llu, with a zero-padded width, and no more. The section is the
 * family's for the rule, or else that of the frame's command. */
void nsi_raise(norsim_chip *chip, enum nsi_rule rule, const char *format, ...)
    __attribute__((format(printf, 3, 4), cold));
void nsi_raise_in(norsim_chip *chip, enum nsi_rule rule, const char *section, const char *format,
                  ...) __attribute__((format(printf, 4, 5), cold));

/* Marks the frame as refused, and raises "<command> at <address> ignored: <reason>". For a
 * command that is sent blind, that is only a note. */
void nsi_refuse(norsim_chip *chip, enum nsi_rule rule, const char *reason, ...)
    __attribute__((format(printf, 3, 4), cold));
/* Raises "<command> at <address> <remark>". */
void nsi_remark(norsim_chip *chip, enum nsi_rule rule, const char *remark, ...)
    __attribute__((format(printf, 3, 4), cold));

/* A section of the family's document, as the part's own document numbers it. */
const char *nsi_part_section(const norsim_part *part, const char *section);

/* Whether start-up code has to send this opcode without knowing the chip's state. */
bool nsi_sent_blind(const norsim_part *part, uint8_t opcode);

/* ---- Words for a finding, from the part's tables ---- */

/* "0x001000", with as many digits as the part needs. */
struct nsi_phrase nsi_address_text(const norsim_chip *chip, uint32_t address);
/* "sector erase at 0x001000" */
struct nsi_phrase nsi_operation_text(const norsim_chip *chip,
                                     const struct nsi_operation *operation);

/* "06h": the command that has a role. */
struct nsi_phrase nsi_opcode_text(const norsim_part *part, enum nsi_role role);
/* The same for the one that reads a role's bits. */
struct nsi_phrase nsi_reader_text(const norsim_part *part, const struct nsi_layout *layout,
                                  enum nsi_bit role);
/* Where a write has to put a role's bit: "bit 1 of the second byte of 01h". */
struct nsi_phrase nsi_setter_text(const norsim_chip *chip, enum nsi_bit role);
const char *nsi_status_name(const norsim_chip *chip);

/* The name of the failure bit that holds WIP. */
const char *nsi_failure_name(const norsim_chip *chip);
/* How a failure bit, which the part may lack, tells the host. */
struct nsi_phrase nsi_failure_text(const norsim_chip *chip, enum nsi_bit flag);
/* The names of both failure bits, with `link` between them. */
struct nsi_phrase nsi_failure_names(const struct nsi_layout *layout, const char *link);
/* Why a chip that holds a failure is never ready. */
struct nsi_phrase nsi_held_text(const norsim_part *part, const struct nsi_layout *layout);

#endif
