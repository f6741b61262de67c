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

    struct spf_term end, each;
    if (spf_find_end((const char *)data, size, &end)) {
        const char *at = (const char *)data, *limit = at + size;
        bool has_all = false;
        while (spf_next_term(&at, limit, &each)) {
            require(each.target + each.target_size == at && at <= limit);
            require(each.target_size || each.kind < SPF_TERM_INCLUDE);
            has_all |= each.kind == SPF_TERM_ALL;
        }
        require(syntax != SPF_INVALID && has_all == (end.kind == SPF_TERM_ALL));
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
