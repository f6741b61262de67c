/* The "Cymru ASN lookup" of Connectivity03 and the "Cymru prefix lookup" of Connectivity04. */
#include "resolve/cymru.h"

#include "dns/origin.h"

#define BLANKS " \t"

bool cymru_name(const struct address *address, const dname *zone, dname name[NAME_SIZE_MAX])
{
    const char *label = address->family == FAMILY_IPV4 ? "\6origin" : "\7origin6";
    dname base[1 + LABEL_SIZE_MAX + NAME_SIZE_MAX];
    memcpy(mempcpy(base, label, strlen(label)), zone, name_size(zone));
    return address_reverse_name(address, base, name);
}

/* The second field. */
static bool read_prefix(const char *text, struct prefix *prefix)
{
    const char *bar = strchr(text, '|');
    if (!bar)
        return false;
    const char *start = bar + 1 + strspn(bar + 1, BLANKS);
    size_t size = strcspn(start, BLANKS "|");
    char field[PREFIX_TEXT_SIZE] = "";
    return size < sizeof field && memchr(start, '/', size) &&
           prefix_from_text(memcpy(field, start, size), prefix);
}

/* The first field. */
static void read_asns(const char *text, struct arena *arena, struct origin *origin)
{
    for (text += strspn(text, BLANKS); *text && *text != '|'; text += strspn(text, BLANKS)) {
        size_t size = strcspn(text, BLANKS "|");
        uint32_t asn;
        if (asn_from_text(text, size, &asn))
            origin_add_asn(origin, arena, asn);
        text += size;
    }
}

/* The same text is kept in whatever order the records come. */
static void keep_raw(struct origin *origin, const char *text)
{
    if (!origin->raw || strcmp(text, origin->raw) < 0)
        origin->raw = text;
}

/* The most specific prefix wins. Several records for it are several origins of one route. */
static struct origin read_records(struct section records, const struct address *address,
                                  struct arena *arena)
{
    struct origin origin = {.status = ORIGIN_EMPTY};
    RR_EACH (rr, records, NULL, TYPE_TXT) {
        size_t size;
        const char *text = rr_text(arena, rr, &size);
        struct prefix prefix;
        if (!read_prefix(text, &prefix)) {
            if (origin.status == ORIGIN_EMPTY)
                keep_raw(&origin, text);
            continue;
        }
        if (!prefix_contains(&prefix, address))
            return (struct origin){.status = ORIGIN_ERROR};
        if (origin.status == ORIGIN_EMPTY || prefix.bits > origin.prefix.bits) {
            origin = (struct origin){0};
            origin_set_prefix(&origin, arena, &prefix);
        }
        if (prefix.bits == origin.prefix.bits) {
            read_asns(text, arena, &origin);
            keep_raw(&origin, text);
        }
    }
    return origin;
}

/* A denial by the root or a TLD is no answer of the service: its domain does not exist. */
static bool service_is_missing(const struct reply *reply)
{
    const struct rr *soa = section_first(reply->authority, NULL, TYPE_SOA);
    return soa && name_labels(soa->owner) <= 1;
}

static enum origin_status status_without_records(const struct lookup *txt)
{
    const struct reply *reply = txt->reply;
    if (!reply_answered(reply))
        return reply->status == REPLY_SILENT ? ORIGIN_ERROR : ORIGIN_UNAVAILABLE;
    /* After an alias the answer had a record, but no TXT. */
    if (txt->aliased || service_is_missing(reply))
        return ORIGIN_ERROR;
    bool no_data = reply->rcode == RCODE_NOERROR && !reply->answer.count;
    return no_data || reply->rcode == RCODE_NXDOMAIN ? ORIGIN_EMPTY : ORIGIN_ERROR;
}

void cymru_read(const struct lookup *txt, const struct address *address, struct arena *arena,
                struct origin *origin)
{
    if (reply_noerror(txt->reply) && txt->records.count)
        *origin = read_records(txt->records, address, arena);
    else
        *origin = (struct origin){.status = status_without_records(txt)};
}
