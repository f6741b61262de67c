/* Reading a parsed reply. */
#include "dns/reply.h"

#include "base/bytes.h"

const struct reply *reply_without_content(enum reply_status status)
{
    static const struct reply replies[] = {
        [REPLY_PENDING] = {.status = REPLY_PENDING}, [REPLY_ANSWERED] = {.status = REPLY_ANSWERED},
        [REPLY_SILENT] = {.status = REPLY_SILENT},   [REPLY_WITHHELD] = {.status = REPLY_WITHHELD},
        [REPLY_FAILED] = {.status = REPLY_FAILED},
    };
    return &replies[status];
}

const dname *reply_referral(const struct reply *reply)
{
    if (!reply_noerror(reply) || reply->aa)
        return NULL;
    for (size_t i = 0; i < reply->answer.count; i++) {
        uint16_t type = reply->answer.at[i].type;
        if (type != TYPE_CNAME && type != TYPE_DNAME && type != TYPE_RRSIG)
            return NULL;
    }
    const struct rr *ns = section_first(reply->authority, NULL, TYPE_NS);
    return ns ? ns->owner : NULL;
}

const dname *reply_delegation(const struct reply *reply)
{
    if (!reply_authoritative(reply))
        return reply_referral(reply);
    const struct rr *ns = section_first(reply->authority, NULL, TYPE_NS);
    bool denial = section_first(reply->authority, NULL, TYPE_SOA);
    return ns && !reply->answer.count && !denial ? ns->owner : NULL;
}

const uint8_t *reply_edns_option(const struct reply *reply, uint16_t code, size_t *size)
{
    const uint8_t *options = reply->edns_options;
    for (size_t at = 0; at + 4 <= reply->edns_options_size; at += 4U + read_u16(options + at + 2))
        if (read_u16(options + at) == code) {
            *size = MIN_OF(read_u16(options + at + 2), reply->edns_options_size - at - 4);
            return options + at + 4;
        }
    return NULL;
}

size_t section_count(struct section section, const dname *owner, uint16_t type)
{
    size_t count = 0;
    RR_EACH (rr, section, owner, type)
        count++;
    return count;
}

int rr_compare_rdata(const struct rr *a, const struct rr *b)
{
    return bytes_compare((struct bytes){a->rdata, a->size}, (struct bytes){b->rdata, b->size});
}

struct soa rr_soa(const struct rr *rr)
{
    const uint8_t *numbers = rr->rdata + rr->size - 20;
    return (struct soa){
        .mname = rr->rdata,
        .rname = rr->rdata + name_size(rr->rdata),
        .serial = read_u32(numbers),
        .refresh = read_u32(numbers + 4),
        .retry = read_u32(numbers + 8),
        .expire = read_u32(numbers + 12),
        .minimum = read_u32(numbers + 16),
    };
}

const char *rr_text(struct arena *arena, const struct rr *rr, size_t *size)
{
    char *text = arena_alloc(arena, rr->size + 1U), *end = text;
    for (size_t at = 0; at < rr->size; at += rr->rdata[at] + 1U)
        end = mempcpy(end, rr->rdata + at + 1, rr->rdata[at]);
    *end = '\0';
    *size = (size_t)(end - text);
    return text;
}
