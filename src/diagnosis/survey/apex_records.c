/* The facts that say only whether the apex has records of a type. */
#include "base/json.h"
#include "diagnosis/survey/asking.h"

static bool write_presence(struct check *c, uint16_t type, struct buffer *out)
{
    const struct lookup *lookup = check_lookup(c, c->zone->name, type);
    if (!lookup_is_usable(lookup))
        return false;
    /* These two describe a zone, so those of an alias's target are another zone's. */
    bool of_the_zone = type == TYPE_ZONEMD || type == TYPE_CSYNC;
    jw_bool(out, lookup->records.count && !(of_the_zone && lookup->aliased));
    return true;
}

bool survey_apex_a(struct check *c, struct buffer *out)
{
    return write_presence(c, TYPE_A, out);
}

bool survey_apex_aaaa(struct check *c, struct buffer *out)
{
    return write_presence(c, TYPE_AAAA, out);
}

bool survey_https(struct check *c, struct buffer *out)
{
    return write_presence(c, TYPE_HTTPS, out);
}

bool survey_zonemd(struct check *c, struct buffer *out)
{
    return write_presence(c, TYPE_ZONEMD, out);
}

bool survey_csync(struct check *c, struct buffer *out)
{
    return write_presence(c, TYPE_CSYNC, out);
}
