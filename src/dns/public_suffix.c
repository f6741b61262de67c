/* Looks names up in the list that is built into libpsl, so that no file is read. */
#include "dns/public_suffix.h"

#include "config.h"

#ifdef HAVE_LIBPSL
#include <libpsl.h>

static bool is_listed(const char *text, bool registries_only)
{
    const psl_ctx_t *list = psl_builtin();
    /* libpsl knows no escapes, and would part a label at an escaped dot. */
    return list && !strchr(text, '\\') &&
           psl_is_public_suffix2(list, text, registries_only ? PSL_TYPE_ICANN : PSL_TYPE_ANY);
}
#else
static bool is_listed(const char *text, bool registries_only)
{
    (void)text, (void)registries_only;
    return false;
}
#endif

bool name_is_public_suffix(const dname *name)
{
    char text[NAME_TEXT_SIZE];
    name_to_text(name, text);
    return name_labels(name) <= 1 || is_listed(text, false);
}

/* What follows the first label, or NULL. */
static const char *after_label(const char *name)
{
    for (; *name && *name != '.'; name++)
        name += *name == '\\' && name[1];
    return *name && name[1] ? name + 1 : NULL;
}

/* Most country codes that register at the third level do so under these, listed or not. */
static bool is_customary_suffix(const char *name, const char *tld)
{
    static const char *const labels[] = {"ac.",  "ad.",  "co.", "com.", "edu.", "go.", "gob.",
                                         "gov.", "mil.", "ne.", "net.", "or.",  "org."};
    for (size_t i = 0; strlen(tld) == 2 && i < COUNT_OF(labels); i++)
        if (name + strlen(labels[i]) == tld && !strncmp(name, labels[i], strlen(labels[i])))
            return true;
    return false;
}

const char *registrable_domain(const char *name)
{
    for (const char *suffix; (suffix = after_label(name)); name = suffix) {
        const char *above = after_label(suffix);
        if (!above || is_customary_suffix(suffix, above) || is_listed(suffix, true))
            break;
    }
    return name;
}
