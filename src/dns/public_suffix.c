/* Looks names up in the list that is built into libpsl, so that no file is read. */
#include "dns/public_suffix.h"

#include "config.h"

#ifdef HAVE_LIBPSL
#include <libpsl.h>

static bool is_listed(const dname *name)
{
    char text[NAME_TEXT_SIZE];
    name_to_text(name, text);
    const psl_ctx_t *list = psl_builtin();
    /* libpsl knows no escapes, and would part a label at an escaped dot. */
    return list && !strchr(text, '\\') && psl_is_public_suffix(list, text);
}
#else
static bool is_listed(const dname *name)
{
    (void)name;
    return false;
}
#endif

bool name_is_public_suffix(const dname *name)
{
    return name_labels(name) <= 1 || is_listed(name);
}
