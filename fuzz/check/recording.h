#ifndef FUZZ_RECORDING_H
#define FUZZ_RECORDING_H

#include <stddef.h>
#include <stdint.h>

/* Checks the bytes as a file, from the reader to the known ranges. `choice` picks the part. */
void check_bytes(const uint8_t *data, size_t size, size_t choice);

#endif
