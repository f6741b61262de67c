/* Fuzzes the reply parser, and reads all that it promises to be safe to read. */
#include <stdlib.h>

#include "dns/question.h"
#include "dns/reply.h"

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void read_name(const dname *name)
{
    char text[NAME_TEXT_SIZE];
    dname again[NAME_SIZE_MAX];
    name_to_text(name, text);
    require(name_from_text(text, again) && name_equal(name, again));
}

static void read_section(struct arena *arena, struct section section)
{
    for (size_t i = 0; i < section.count; i++) {
        const struct rr *rr = &section.at[i];
        size_t size;
        read_name(rr->owner);
        if (rr->type == TYPE_NS || rr->type == TYPE_CNAME || rr->type == TYPE_MX)
            read_name(rr_target(rr));
        if (rr->type == TYPE_SOA) {
            struct soa soa = rr_soa(rr);
            read_name(soa.rname);
            require(name_size(soa.mname) + name_size(soa.rname) + 20 == rr->size);
        }
        if (rr->type == TYPE_TXT)
            require(rr_text(arena, rr, &size) && size <= rr->size);
        if (rr->type == TYPE_A || rr->type == TYPE_AAAA)
            require(rr_address(rr).family == (rr->type == TYPE_A ? FAMILY_IPV4 : FAMILY_IPV6));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct arena arena = {0};
    struct question question = question_dns((const dname *)"\4fuzz\4test", TYPE_SOA);
    bool matches = question_matches(&question, data, size);
    const struct reply *reply = reply_parse(&arena, data, size);
    if (reply) {
        require(!matches || !reply->qname || name_size(reply->qname) == name_size(question.name));
        require(reply->edns || !reply_has_edns_option(reply, 10));
        require(!reply_referral(reply) || reply_delegation(reply));
        read_section(&arena, reply->answer);
        read_section(&arena, reply->authority);
        read_section(&arena, reply->additional);
    }
    arena_free(&arena);
    return 0;
}
