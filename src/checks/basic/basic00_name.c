/* BASIC00: the name to test must be a valid domain name. */
#include "checks/check.h"
#include "dns/normalize.h"

void basic00_run(struct check *c);

void basic00_run(struct check *c)
{
    static const enum tag tags[] = {
        [NAME_AMBIGUOUS_DOWNCASING] = TAG_AMBIGUOUS_DOWNCASING,
        [NAME_DOMAIN_NAME_TOO_LONG] = TAG_DOMAIN_NAME_TOO_LONG,
        [NAME_EMPTY_DOMAIN_NAME] = TAG_EMPTY_DOMAIN_NAME,
        [NAME_INITIAL_DOT] = TAG_INITIAL_DOT,
        [NAME_INVALID_ASCII] = TAG_INVALID_ASCII,
        [NAME_INVALID_U_LABEL] = TAG_INVALID_U_LABEL,
        [NAME_LABEL_TOO_LONG] = TAG_LABEL_TOO_LONG,
        [NAME_REPEATED_DOTS] = TAG_REPEATED_DOTS,
    };
    if (c->zone->name)
        return;
    /* A bad name passes here only if it was so long that name_quote cut its fault off. */
    struct name_problem problem = {NAME_DOMAIN_NAME_TOO_LONG, NULL, 0};
    dname name[NAME_SIZE_MAX];
    name_normalize(c->input, name, &problem);
    enum tag tag = tags[problem.fault];
    if (problem.label)
        REPORT(c, tag, arg_bytes("label", problem.label, problem.label_size));
    else if (problem.fault == NAME_AMBIGUOUS_DOWNCASING)
        REPORT(c, tag, arg_text("unicode_name", "LATIN CAPITAL LETTER I WITH DOT ABOVE"));
    else
        REPORT0(c, tag);
}
