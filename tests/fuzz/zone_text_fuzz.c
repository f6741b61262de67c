/* Reads any bytes as the text of a zone file, and finds the last domain in the index. */
#include "tests/input/fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct input_options options = {.index = zone_index_new(), .origin = size % 2 ? "xa" : NULL};
    struct fuzz_run run = fuzz_read("$TTL 60\n", data, size, options);
    struct delegation_source source = zone_index_source(options.index);
    struct arena arena = {0};
    struct delegation delegation;
    const dname *child = source.find(source.self, run.last, &arena, &delegation);
    if (run.count && (child != run.last || !delegation.names.count))
        abort();
    arena_free(&arena);
    zone_index_free(options.index);
    return 0;
}
