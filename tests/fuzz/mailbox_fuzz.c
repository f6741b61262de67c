/* Fuzzes the mail address parser: the domain of an address must make an address again. */
#include <stdlib.h>
#include <string.h>

#include "checks/syntax/mailbox.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char domain[MAILBOX_SIZE_MAX], again[MAILBOX_SIZE_MAX], address[MAILBOX_SIZE_MAX + 2] = "a@";
    if (!mailbox_parse((const char *)data, size, domain))
        return 0;
    size_t length = strlen(domain);
    if (!length || length + 2 > size)
        abort();
    if (memchr(data, '\0', size)) /* a quoted NUL in a domain literal cuts the string short */
        return 0;
    memcpy(address + 2, domain, length + 1);
    if (!mailbox_parse(address, length + 2, again) || strcmp(domain, again))
        abort();
    return 0;
}
