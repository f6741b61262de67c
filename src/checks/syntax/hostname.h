/* The rules for host names that the Syntax test cases share. */
#pragma once

#include "checks/check.h"

/* Whether the name has only letters, digits and hyphens. */
bool hostname_has_allowed_characters(const dname *name);

/* Reports the tag with `domain` and `label`, which points at a length octet in the name. */
void hostname_report_label(struct check *c, enum tag tag, const dname *name, const dname *label);

/* Reports each label with hyphens in places 3 and 4 that is no A-label. True if there is one. */
bool hostname_report_double_hyphens(struct check *c, enum tag tag, const dname *name);

struct hostname_tags {
    enum tag characters, double_hyphen, numeric_tld, ok;
};

/* Reports each rule that the name breaks, or else that it is fine. */
void hostname_judge(struct check *c, const struct hostname_tags *tags, const dname *name);
