/* Ranks the replies that a lookup gets. */
#include "resolve/worth.h"

static bool leads_closer(const dname *referred, const dname *zone, const dname *name)
{
    return name_is_within(referred, zone) && !name_equal(referred, zone) &&
           name_is_within(name, referred);
}

static bool is_error(const struct reply *reply)
{
    return reply->rcode != RCODE_NOERROR && reply->rcode != RCODE_NXDOMAIN;
}

static enum worth without_authority(const struct reply *reply)
{
    return reply_noerror(reply) ? WORTH_HEARSAY : WORTH_NO_NAME;
}

/* Data without authority that comes with a referral is glue or cached, so the referral counts. */
static const dname *referred_zone(const struct reply *reply, const dname *zone, const dname *name)
{
    bool denies = section_first(reply->authority, NULL, TYPE_SOA);
    if (!reply_noerror(reply) || (reply->aa && (reply->answer.count || denies)) ||
        section_first(reply->answer, name, TYPE_CNAME))
        return NULL;
    RR_EACH (ns, reply->authority, NULL, TYPE_NS)
        if (leads_closer(ns->owner, zone, name))
            return ns->owner;
    return NULL;
}

/* Of a reply with AA that has nothing for the question. */
static enum worth denial_worth(const struct reply *reply, const dname *zone, const dname *name)
{
    if (reply->answer.count || reply->malformed.count)
        return WORTH_DOUBTFUL;
    const struct rr *soa = section_first(reply->authority, NULL, TYPE_SOA);
    const struct rr *source = soa ? soa : section_first(reply->authority, NULL, TYPE_NS);
    if (!source)
        return WORTH_FINAL;
    bool ours = name_is_within(source->owner, zone) && name_is_within(name, source->owner);
    if (!soa && reply_noerror(reply)) /* the form of a referral, which a few servers deny in */
        return ours ? WORTH_DOUBTFUL : WORTH_NOTHING;
    return ours ? WORTH_FINAL : WORTH_DOUBTFUL;
}

struct appraisal reply_appraise(const struct reply *reply, const dname *zone,
                                struct question question)
{
    const dname *name = question.name;
    if (!reply_answered(reply) || is_error(reply))
        return (struct appraisal){reply_answered(reply) ? WORTH_ERROR : WORTH_NOTHING, NULL};
    const dname *referred = referred_zone(reply, zone, name);
    bool alias = section_first(reply->answer, name, TYPE_CNAME);
    bool answers = alias || section_first(reply->answer, name, question.form.type);
    if (referred || (answers && reply->aa) || (alias && reply_referral(reply)))
        return (struct appraisal){WORTH_FINAL, referred};
    if (reply->aa)
        return (struct appraisal){denial_worth(reply, zone, name), NULL};
    bool astray = reply_referral(reply) && !section_first(reply->authority, NULL, TYPE_SOA);
    return (struct appraisal){astray ? WORTH_NOTHING : without_authority(reply), NULL};
}

struct appraisal reply_appraise_by_flag(const struct reply *reply, const dname *zone,
                                        struct question question)
{
    if (!reply_answered(reply) || is_error(reply))
        return (struct appraisal){reply_answered(reply) ? WORTH_ERROR : WORTH_NOTHING, NULL};
    const dname *referred = reply->answer.count ? NULL : reply_delegation(reply);
    if (referred && leads_closer(referred, zone, question.name))
        return (struct appraisal){WORTH_FINAL, referred};
    if (reply->aa ||
        (reply_referral(reply) && section_first(reply->answer, question.name, TYPE_CNAME)))
        return (struct appraisal){WORTH_FINAL, NULL};
    return (struct appraisal){reply_referral(reply) ? WORTH_NOTHING : without_authority(reply),
                              NULL};
}
