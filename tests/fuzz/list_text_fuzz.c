/* Reads any bytes as an input whose packing, encoding and layout must be found. */
#include "tests/input/fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const columns[] = {NULL, NULL, "2", "domain"};
    fuzz_read("", data, size, (struct input_options){.column = columns[size % COUNT_OF(columns)]});
    return 0;
}
