/* Recognises a referral from the tested zone to a zone below it. */
#pragma once

#include "checks/check.h"

static inline bool refers_to_subzone(const struct check *c, const struct reply *reply)
{
    const dname *cut = reply_referral(reply);
    return cut && name_is_within(cut, c->zone->name) && !name_equal(cut, c->zone->name);
}
