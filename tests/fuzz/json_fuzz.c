/* The JSON reader must judge any text as Jansson does, and read the same value from it. */
#include <jansson.h>
#include <stdlib.h>

#include "base/json_read.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Jansson has limits of its own on numbers, and keeps \u0000 where we spell it out. */
static void compare(const char *text, size_t size, const struct jr_node *ours)
{
    json_error_t why;
    json_t *theirs = json_loadb(text, size, JSON_DECODE_ANY, &why);
    bool comparable = theirs || (json_error_code(&why) != json_error_numeric_overflow &&
                                 !memmem(text, size, "\\u0000", 6));
    if (comparable && !theirs != !ours)
        abort();
    if (theirs) {
        struct buffer out = {0};
        jr_write(&out, ours);
        json_t *again = json_loadb(out.data, out.size, JSON_DECODE_ANY, NULL);
        if (!json_equal(theirs, again))
            abort();
        json_decref(again);
        buffer_free(&out);
    }
    json_decref(theirs);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = memcpy(xcalloc(size + JR_PADDING, 1), data, size);
    struct jr_node *nodes = xcalloc(size + 1, sizeof *nodes);
    struct jr_failure failure = {0};
    bool good = jr_parse(text, size, nodes, size + 1, &failure);
    if (!good && (!failure.why || failure.offset > size))
        abort();
    /* Jansson passes over a NUL after a number, and nests deeper. */
    if (good && memchr(data, 0, size))
        abort();
    if (!memchr(data, 0, size) && (good || !strstr(failure.why, "deep")))
        compare((const char *)data, size, good ? nodes : NULL);
    free(nodes);
    free(text);
    return 0;
}
