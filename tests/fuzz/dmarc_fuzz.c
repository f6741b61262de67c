/* Fuzzes the DMARC parser, and checks what must hold for any text. */
#include <stdlib.h>
#include <string.h>

#include "diagnosis/survey/dmarc.h"

static void require(bool holds)
{
    if (!holds)
        abort();
}

static enum dmarc_policy with_tail(const uint8_t *data, size_t size, const char *tail)
{
    size_t whole = size + strlen(tail);
    char *text = xmalloc(whole);
    mempcpy(mempcpy(text, data, size), tail, strlen(tail));
    enum dmarc_policy policy = dmarc_parse(text, whole);
    free(text);
    return policy;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum dmarc_policy policy = dmarc_parse((const char *)data, size);
    require(policy == DMARC_INVALID || dmarc_is_record((const char *)data, size));
    require(with_tail(data, size, " ; later=1") == policy);
    require(with_tail(data, size, ";sp=wrong") <= DMARC_NONE);
    require(policy <= DMARC_NONE || with_tail(data, size, ";p=none") == DMARC_INVALID);
    require(policy == DMARC_INVALID || with_tail(data, size, ";rua=mailto:a@b") == policy);
    return 0;
}
