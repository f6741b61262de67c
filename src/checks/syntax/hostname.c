/* Judges host names by RFC 952, RFC 1123 section 2.1 and RFC 3696. */
#include "checks/syntax/hostname.h"

static bool is_digit(uint8_t octet)
{
    return octet >= '0' && octet <= '9';
}

bool hostname_has_allowed_characters(const dname *name)
{
    for (const dname *label = name; label[0]; label = name_parent(label))
        for (size_t i = 1; i <= label[0]; i++)
            if (!(label[i] >= 'a' && label[i] <= 'z') && !is_digit(label[i]) && label[i] != '-')
                return false;
    return true;
}

/* The label as a name of its own, so that it is escaped as names are. */
static const dname *label_alone(struct check *c, const dname *label)
{
    return (const dname *)arena_text(c->scratch, label, label[0] + 1U);
}

void hostname_report_label(struct check *c, enum tag tag, const dname *name, const dname *label)
{
    REPORT(c, tag, arg_name("domain", name), arg_name("label", label_alone(c, label)));
}

bool hostname_report_double_hyphens(struct check *c, enum tag tag, const dname *name)
{
    bool found = false;
    for (const dname *label = name; label[0]; label = name_parent(label)) {
        if (label[0] >= 4 && !memcmp(label + 3, "--", 2) && memcmp(label + 1, "xn", 2)) {
            hostname_report_label(c, tag, name, label);
            found = true;
        }
    }
    return found;
}

/* The last label if it is all digits, else NULL. */
static const dname *numeric_tld(const dname *name)
{
    if (name_is_root(name))
        return NULL;
    const dname *tld = name_suffix(name, 1);
    for (size_t i = 1; i <= tld[0]; i++)
        if (!is_digit(tld[i]))
            return NULL;
    return tld;
}

void hostname_judge(struct check *c, const struct hostname_tags *tags, const dname *name)
{
    bool allowed = hostname_has_allowed_characters(name);
    if (!allowed)
        REPORT(c, tags->characters, arg_name("domain", name));
    bool double_hyphen = hostname_report_double_hyphens(c, tags->double_hyphen, name);
    const dname *tld = numeric_tld(name);
    if (tld)
        REPORT(c, tags->numeric_tld, arg_name("domain", name), arg_name("tld", tld));
    if (allowed && !double_hyphen && !tld)
        REPORT(c, tags->ok, arg_name("domain", name));
}
