/* SYNTAX02: no label of the domain name starts or ends with a hyphen. */
#include "checks/syntax/cases.h"

void syntax02_hyphens(struct check *c)
{
    const dname *name = c->zone->name;
    bool found = false;
    for (const dname *label = name; label[0]; label = name_parent(label)) {
        bool initial = label[1] == '-', terminal = label[label[0]] == '-';
        if (initial)
            hostname_report_label(c, TAG_INITIAL_HYPHEN, name, label);
        if (terminal)
            hostname_report_label(c, TAG_TERMINAL_HYPHEN, name, label);
        found |= initial || terminal;
    }
    if (!found && !name_is_root(name))
        REPORT(c, TAG_NO_ENDING_HYPHENS, arg_name("domain", name));
}
