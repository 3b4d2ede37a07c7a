/* Checksums keep mutations out of a zip archive. So an input that is none gets wrapped in one: its
 * text up to the first NUL becomes the metadata, and the rest two chunks of samples. */
#include "recording.h"

#include <stdlib.h>
#include <string.h>
#include <zip.h>

static void add(zip_t *archive, const char *name, const void *data, size_t size)
{
    zip_int64_t index = zip_file_add(archive, name, zip_source_buffer(archive, data, size, 0), 0);
    if (index < 0 || zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_STORE, 0) < 0) {
        abort();
    }
}

static void check_wrapped(const uint8_t *data, size_t size)
{
    size_t text = strnlen((const char *)data, size);
    size_t first = text + (text < size);
    size_t half = (size - first) / 2;
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *archive = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    zip_source_keep(memory);
    add(archive, "version", "2", 1);
    add(archive, "metadata", data, text);
    add(archive, "logic-1-1", data + first, half);
    add(archive, "logic-1-2", data + first + half, size - first - half);
    uint8_t *zipped = malloc(size + 4096);
    if (!zipped || zip_close(archive) < 0 || zip_source_open(memory) < 0) {
        abort();
    }
    check_bytes(zipped, (size_t)zip_source_read(memory, zipped, size + 4096), size);
    zip_source_close(memory);
    zip_source_free(memory);
    free(zipped);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size >= 2 && memcmp(data, "PK", 2) == 0) {
        check_bytes(data, size, size);
    } else {
        check_wrapped(data, size);
    }
    return 0;
}
