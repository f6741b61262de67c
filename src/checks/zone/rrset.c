/* Sorts, compares and groups record sets. */
#include "checks/zone/rrset.h"

#include <stdlib.h>

static int compare_records(const void *left, const void *right)
{
    const struct rr *a = left, *b = right;
    if (!name_equal(a->owner, b->owner))
        return name_compare(a->owner, b->owner);
    return a->type != b->type ? a->type - b->type : rr_compare_rdata(a, b);
}

void rrset_sort(struct rr *records, size_t count)
{
    if (count > 1)
        qsort(records, count, sizeof *records, compare_records);
}

struct section rrset_of(struct check *c, struct section section, const dname *owner, uint16_t type)
{
    if (!section.count)
        return section;
    struct rr *records = arena_alloc(c->scratch, section.count * sizeof *records);
    size_t count = 0, distinct = 0;
    for (size_t i = 0; i < section.count; i++) {
        const struct rr *rr = &section.at[i];
        if ((type == RRSET_ANY_TYPE || rr->type == type) &&
            (!owner || name_equal(rr->owner, owner)))
            records[count++] = *rr;
    }
    rrset_sort(records, count);
    for (size_t i = 0; i < count; i++)
        if (!distinct || compare_records(&records[distinct - 1], &records[i]))
            records[distinct++] = records[i];
    return (struct section){records, distinct};
}

bool rdata_sets_equal(struct section a, struct section b)
{
    if (a.count != b.count)
        return false;
    for (size_t i = 0; a.at != b.at && i < a.count; i++)
        if (compare_records(&a.at[i], &b.at[i]))
            return false;
    return true;
}

void rrset_groups_add(struct check *c, struct rrset_groups *groups, struct section records,
                      const struct server *server)
{
    size_t i = 0;
    while (i < groups->count && !rdata_sets_equal(groups->at[i].records, records))
        i++;
    if (i == groups->count) {
        groups->at = arena_extend(c->scratch, groups->at, groups->count, sizeof *groups->at);
        groups->at[groups->count++] = (struct rrset_group){.records = records};
    }
    set_add(c, &groups->at[i].servers, server);
}
