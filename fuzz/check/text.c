/* VCD and CSV: the contents say which, so the two targets differ in their seeds. */
#include "recording.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_bytes(data, size, size);
    return 0;
}
