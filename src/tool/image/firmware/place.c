/* Where a file's bytes go in the chip. */
#include "tool/image/firmware/records.h"

#include <inttypes.h>
#include <stdlib.h>

static bool misfit(const struct nsi_placement *placement, uint64_t address, size_t length,
                   struct nsi_error *error)
{
    int64_t first = (int64_t)placement->base - placement->offset;
    uint64_t last = (uint64_t)(first + placement->end - 1);
    bool needs_base = placement->base == 0 && address >= placement->end;
    return nsi_fail(error,
                    "data at 0x%" PRIX64 "-0x%" PRIX64 " does not fit: the chip takes the file's "
                    "addresses 0x%" PRIX64 "-0x%" PRIX64 "; %s, or leave it out with --range",
                    address, address + length - 1, (uint64_t)(first < 0 ? 0 : first), last,
                    needs_base ? "give the address that the chip is mapped at with --base"
                               : "check --base, --offset and the part");
}

static bool overlap(const struct nsi_firmware *firmware, uint32_t address, struct nsi_error *error)
{
    const struct nsi_extent *earlier = firmware->extents;
    while (address - earlier->address >= earlier->length) {
        earlier++;
    }
    return nsi_fail(error,
                    "data at 0x%" PRIX64 " overlaps that of line %u; check the link addresses, or "
                    "how the file was merged",
                    (uint64_t)address + firmware->placement.base - firmware->placement.offset,
                    earlier->line);
}

static bool claim(struct nsi_firmware *firmware, struct nsi_extent extent, struct nsi_error *error)
{
    uint32_t end = extent.address + extent.length;
    for (uint32_t at = extent.address; at < end;) {
        uint32_t count = end - at < 8 - at % 8 ? end - at : 8 - at % 8;
        uint8_t bits = (uint8_t)(((1U << count) - 1) << at % 8);
        unsigned clash = firmware->taken[at / 8] & bits;
        if (clash) {
            return overlap(firmware, at - at % 8 + (uint32_t)__builtin_ctz(clash), error);
        }
        firmware->taken[at / 8] |= bits;
        at += count;
    }
    if (firmware->extent_count == firmware->extent_capacity) {
        size_t capacity = 2 * firmware->extent_capacity + 64;
        struct nsi_extent *extents = realloc(firmware->extents, capacity * sizeof *extents);
        if (!extents) {
            return nsi_fail_memory(error);
        }
        firmware->extents = extents;
        firmware->extent_capacity = capacity;
    }
    firmware->extents[firmware->extent_count++] = extent;
    return true;
}

bool nsi_place_bytes(struct nsi_firmware *firmware, uint64_t address, const uint8_t *data,
                     size_t length, uint32_t line, struct nsi_error *error)
{
    const struct nsi_placement *placement = &firmware->placement;
    int64_t from = (int64_t)address - placement->base + placement->offset;
    int64_t to = from + (int64_t)length;
    int64_t start = from > placement->start ? from : placement->start;
    int64_t end = to < placement->end ? to : placement->end;
    uint32_t inside = start < end ? (uint32_t)(end - start) : 0;
    if (inside < length && !placement->crop) {
        return misfit(placement, address, length, error);
    }
    firmware->skipped += length - inside;
    if (inside == 0) {
        return true;
    }
    if (!claim(firmware, (struct nsi_extent){(uint32_t)start, inside, line}, error)) {
        return false;
    }
    memcpy(firmware->bytes + start, data + (start - from), inside);
    if (firmware->length == 0 || start < firmware->lowest) {
        firmware->lowest = (uint32_t)start;
    }
    if (end - 1 > firmware->highest) {
        firmware->highest = (uint32_t)(end - 1);
    }
    firmware->length += inside;
    return true;
}
