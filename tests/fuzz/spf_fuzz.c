/* Fuzzes the SPF parser, and checks what must hold for any text. */
#include <stdlib.h>
#include <string.h>

#include "checks/zone/spf.h"

static void require(bool holds)
{
    if (!holds)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char term[] = " mx";
    enum spf_syntax syntax = spf_parse((const char *)data, size);
    if (syntax != SPF_INVALID) {
        require(spf_is_policy((const char *)data, size));
        for (size_t i = 0; i < size; i++)
            require(data[i] >= ' ' && data[i] <= '~');
    }

    char *copy = xmalloc(size + sizeof term);
    for (size_t i = 0; i < size; i++)
        copy[i] = (char)ascii_lower(data[i]);
    require(spf_parse(copy, size) == syntax);
    memcpy(copy + size, term, sizeof term);
    require(spf_parse(copy, size + strlen(term)) ==
            (syntax == SPF_INVALID ? SPF_INVALID : SPF_VALID));
    free(copy);
    return 0;
}
