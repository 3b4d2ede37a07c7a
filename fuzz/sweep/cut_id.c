/* Any text is refused as an ID, or reads the same after it has been written out again. */
#include "lib/sweep/point.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    struct nsi_path path;
    if (text && nsi_parse_id(text, &path)) {
        char id[NSI_ID_SIZE];
        struct nsi_path again;
        nsi_format_id(&path, id);
        if (!nsi_parse_id(id, &again) || again.depth != path.depth) {
            abort();
        }
        for (unsigned i = 0; i < path.depth; i++) {
            if (!nsi_same_place(&path.points[i], &again.points[i]) ||
                path.points[i].fingerprint != again.points[i].fingerprint) {
                abort();
            }
        }
    }
    free(text);
    return 0;
}
