/* Puts RRsets in canonical order. */
#include "dns/dnssec/rrset.h"

#include <stdlib.h>

static int compare_records(const void *a, const void *b)
{
    return rr_compare_rdata(a, b);
}

/* The records of `type`; of RRSIG records, those that cover `covered`. */
static struct section pick_sorted(struct arena *arena, struct section section, const dname *owner,
                                  uint16_t type, uint16_t covered)
{
    struct rr *at = arena_alloc(arena, section_count(section, owner, type) * sizeof *at);
    size_t count = 0, distinct = 0;
    RR_EACH (rr, section, owner, type)
        if (type != TYPE_RRSIG || read_u16(rr->rdata) == covered)
            at[count++] = *rr;
    if (count > 1)
        qsort(at, count, sizeof *at, compare_records);
    for (size_t i = 0; i < count; i++)
        if (!distinct || rr_compare_rdata(&at[distinct - 1], &at[i]))
            at[distinct++] = at[i];
    return (struct section){at, distinct};
}

struct rrset rrset_from(struct arena *arena, struct section section, const dname *owner,
                        uint16_t type)
{
    struct section records = pick_sorted(arena, section, owner, type, 0);
    if (!records.count)
        return (struct rrset){0};

    struct dnskey *keys = NULL;
    if (type == TYPE_DNSKEY || type == TYPE_CDNSKEY) {
        keys = arena_alloc(arena, records.count * sizeof *keys);
        for (size_t i = 0; i < records.count; i++)
            keys[i] = rr_dnskey(&records.at[i]);
    }

    struct section covering = pick_sorted(arena, section, owner, TYPE_RRSIG, type);
    struct rrsig *sigs = arena_alloc(arena, covering.count * sizeof *sigs);
    for (size_t i = 0; i < covering.count; i++)
        sigs[i] = rr_rrsig(&covering.at[i]);
    return (struct rrset){records.at, records.count, keys, sigs, covering.count};
}

bool rrset_equal(const struct rrset *a, const struct rrset *b)
{
    if (a->count != b->count)
        return false;
    if (!a->count || a->at == b->at)
        return true;
    if (a->at->type != b->at->type || !name_equal(a->at->owner, b->at->owner))
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (a->at[i].class != b->at[i].class || rr_compare_rdata(&a->at[i], &b->at[i]))
            return false;
    return true;
}

const struct dnskey *rrset_key_with_tag(const struct rrset *keys, uint16_t tag)
{
    for (size_t i = 0; i < keys->count; i++)
        if (keys->keys[i].tag == tag)
            return &keys->keys[i];
    return NULL;
}

bool rrset_has_signature_with_tag(const struct rrset *set, uint16_t tag)
{
    for (size_t i = 0; i < set->sig_count; i++)
        if (set->sigs[i].tag == tag)
            return true;
    return false;
}

struct rrset rrset_union(struct arena *arena, const struct rrset *a, const struct rrset *b)
{
    struct rr *at = arena_alloc(arena, (a->count + b->count) * sizeof *at);
    size_t count = 0;
    for (size_t i = 0, j = 0; i < a->count || j < b->count;) {
        int order = i == a->count ? 1 : -1;
        if (i < a->count && j < b->count)
            order = rr_compare_rdata(&a->at[i], &b->at[j]);
        at[count++] = order <= 0 ? a->at[i] : b->at[j];
        i += order <= 0;
        j += order >= 0;
    }
    return (struct rrset){.at = at, .count = count};
}
