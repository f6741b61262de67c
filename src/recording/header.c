/* Writes, reads and applies the header of a recording. */
#include "recording/header.h"

#include <stdlib.h>
#include <sys/stat.h>

enum {
    FLAG_IPV4_OFF = 1,
    FLAG_IPV6_OFF = 2,
    FLAG_ALLOW_PRIVATE = 4,
    FLAG_SHARE_PROBES = 8,
    FLAG_PARENT_FROM_INPUT = 16,
    FLAG_AFTER_FIRST_RELEASE = 32,
    FLAG_ANCHORS = 64, /* the header ends with them */
};

static void pack_exclusions(struct buffer *out, const struct settings *settings)
{
    pack_number(out, settings->excluded_prefix_count, 4);
    for (size_t i = 0; i < settings->excluded_prefix_count; i++) {
        pack_address(out, &settings->excluded_prefixes[i].address);
        pack_number(out, settings->excluded_prefixes[i].bits, 1);
    }
    pack_number(out, settings->excluded_domain_count, 4);
    for (size_t i = 0; i < settings->excluded_domain_count; i++)
        pack_name(out, settings->excluded_domains[i]);
}

static void pack_anchors(struct buffer *out, const struct anchors *anchors)
{
    pack_number(out, anchors->source, 1);
    pack_number(out, anchors->ds.count, 2);
    RR_EACH (rr, anchors->ds, NULL, TYPE_DS) {
        pack_name(out, rr->owner);
        pack_number(out, rr->size, 2);
        buffer_add(out, rr->rdata, rr->size);
    }
}

void header_pack(struct buffer *out, const struct replay_header *header,
                 const struct settings *settings)
{
    const struct scan_identity *identity = &header->identity;
    pack_text(out, identity->id);
    pack_text(out, identity->settings);
    pack_text(out, identity->input);
    pack_number(out, identity->shard, 4);
    pack_number(out, identity->shards, 4);
    pack_number(out, (uint64_t)header->started_ms, 8);
    pack_number(out, (uint64_t)settings->plan.now_s, 8);
    pack_number(out,
                (settings->plan.family_off[FAMILY_IPV4] ? FLAG_IPV4_OFF : 0) |
                    (settings->plan.family_off[FAMILY_IPV6] ? FLAG_IPV6_OFF : 0) |
                    (settings->allow_private ? FLAG_ALLOW_PRIVATE : 0) |
                    (settings->share_probes ? FLAG_SHARE_PROBES : 0) |
                    (header->parent_from_input ? FLAG_PARENT_FROM_INPUT : 0) |
                    FLAG_AFTER_FIRST_RELEASE | FLAG_ANCHORS,
                1);
    pack_number(out, settings->net.port, 2);
    char *asn_db = settings->asn_db ? realpath(settings->asn_db, NULL) : NULL;
    pack_text(out, asn_db ? asn_db : "");
    free(asn_db);
    pack_servers(out, settings->roots);
    pack_exclusions(out, settings);
    pack_anchors(out, &settings->anchors);
}

/* These end up in records unescaped, and in messages. */
static void unpack_token(struct unpacker *in, char *token, size_t room)
{
    const char *text = unpack_text(in);
    size_t size = strlen(text);
    for (size_t i = 0; i < size; i++)
        in->bad |= text[i] <= ' ' || text[i] > '~' || text[i] == '"' || text[i] == '\\';
    in->bad |= size >= room;
    if (!in->bad)
        memcpy(token, text, size + 1);
}

static void add_prefix(struct settings *settings, struct prefix prefix)
{
    struct prefix *prefixes = arena_extend(&settings->arena, settings->excluded_prefixes,
                                           settings->excluded_prefix_count, sizeof prefix);
    prefixes[settings->excluded_prefix_count++] = prefix;
    settings->excluded_prefixes = prefixes;
}

static void add_domain(struct settings *settings, const dname *name)
{
    settings->excluded_domains = arena_extend(&settings->arena, settings->excluded_domains,
                                              settings->excluded_domain_count, sizeof(void *));
    settings->excluded_domains[settings->excluded_domain_count++] =
        name_copy(&settings->arena, name);
}

static void unpack_exclusions(struct unpacker *in, struct settings *recorded)
{
    for (size_t count = unpack_number(in, 4); count && !in->bad; count--) {
        struct address address;
        bool has_address = unpack_address(in, &address);
        unsigned bits = (unsigned)unpack_number(in, 1);
        in->bad |= !has_address || bits > 8 * address_size(&address);
        if (!in->bad)
            add_prefix(recorded, prefix_of(&address, bits));
    }
    for (size_t count = unpack_number(in, 4); count && !in->bad; count--)
        add_domain(recorded, unpack_name(in));
}

static void add_anchor(struct settings *settings, struct rr rr)
{
    struct section *ds = &settings->anchors.ds;
    struct rr *all = arena_extend(&settings->arena, ds->at, ds->count, sizeof rr);
    rr.owner = name_copy(&settings->arena, rr.owner);
    rr.rdata = arena_copy(&settings->arena, rr.rdata, rr.size);
    all[ds->count++] = rr;
    ds->at = all;
}

static void unpack_anchors(struct unpacker *in, struct settings *recorded)
{
    uint64_t source = unpack_number(in, 1);
    in->bad |= source > ANCHORS_FILE;
    recorded->anchors.source = in->bad ? ANCHORS_BUILT_IN : (enum anchor_source)source;
    for (size_t count = unpack_number(in, 2); count && !in->bad; count--) {
        struct rr rr = {.owner = unpack_name(in), .type = TYPE_DS, .class = CLASS_IN};
        rr.size = (uint16_t)unpack_number(in, 2);
        rr.rdata = unpack_bytes(in, rr.size);
        in->bad |= rr.size <= 4; /* key tag, algorithm and digest type */
        if (!in->bad)
            add_anchor(recorded, rr);
    }
}

void header_unpack(struct unpacker *in, struct replay_header *header, struct settings *recorded)
{
    struct scan_identity *identity = &header->identity;
    unpack_token(in, identity->id, sizeof identity->id);
    unpack_token(in, identity->settings, sizeof identity->settings);
    unpack_token(in, identity->input, sizeof identity->input);
    identity->shard = (unsigned)unpack_number(in, 4);
    identity->shards = (unsigned)unpack_number(in, 4);
    in->bad |= identity->shards && (!identity->shard || identity->shard > identity->shards);
    header->started_ms = unpack_time(in);
    recorded->plan.now_s = unpack_time(in);
    uint64_t flags = unpack_number(in, 1);
    recorded->plan.family_off[FAMILY_IPV4] = flags & FLAG_IPV4_OFF;
    recorded->plan.family_off[FAMILY_IPV6] = flags & FLAG_IPV6_OFF;
    recorded->allow_private = flags & FLAG_ALLOW_PRIVATE;
    recorded->share_probes = flags & FLAG_SHARE_PROBES;
    recorded->replays_first_release = !(flags & FLAG_AFTER_FIRST_RELEASE);
    header->parent_from_input = flags & FLAG_PARENT_FROM_INPUT;
    recorded->net.port = (uint16_t)unpack_number(in, 2);
    const char *asn_db = unpack_text(in);
    recorded->asn_db = *asn_db ? arena_text(&recorded->arena, asn_db, strlen(asn_db)) : NULL;
    recorded->roots = unpack_servers(in, &recorded->arena);
    unpack_exclusions(in, recorded);
    if (flags & FLAG_ANCHORS)
        unpack_anchors(in, recorded);
}

static bool has_prefix(const struct prefix *prefixes, size_t count, const struct prefix *prefix)
{
    for (size_t i = 0; i < count; i++)
        if (prefixes[i].bits == prefix->bits &&
            address_equal(&prefixes[i].address, &prefix->address))
            return true;
    return false;
}

/* Giving the same --exclude again must leave the digest of the settings as it was. */
static void add_exclusions(const struct settings *recorded, struct settings *settings)
{
    size_t given = settings->excluded_prefix_count;
    for (size_t i = 0; i < recorded->excluded_prefix_count; i++)
        if (!has_prefix(settings->excluded_prefixes, given, &recorded->excluded_prefixes[i]))
            add_prefix(settings, recorded->excluded_prefixes[i]);
    for (size_t i = 0; i < recorded->excluded_domain_count; i++)
        add_domain(settings, recorded->excluded_domains[i]);
}

/* A scan with a database asked the DNS for no AS data, so its replay needs a database too. */
static bool take_asn_db(const struct settings *recorded, struct settings *settings,
                        struct error *error)
{
    struct stat status;
    if (settings->asn_db || !recorded->asn_db)
        return true;
    if (stat(recorded->asn_db, &status) || !S_ISREG(status.st_mode))
        return error_set(error, "the recording was made with an AS database that is not in its "
                                "place any more: name one with --asn-db");
    settings->asn_db = arena_text(&settings->arena, recorded->asn_db, strlen(recorded->asn_db));
    return true;
}

bool header_apply(const struct settings *recorded, struct settings *settings,
                  const bool family_chosen[FAMILY_COUNT], struct error *error)
{
    struct plan *plan = &settings->plan;
    for (int family = 0; family < FAMILY_COUNT; family++)
        plan->family_off[family] |= !family_chosen[family] && recorded->plan.family_off[family];
    if (plan->family_off[FAMILY_IPV4] && plan->family_off[FAMILY_IPV6])
        return error_set(error, "the recording has only the address family that is turned off");
    if (!plan->now_s)
        plan->now_s = recorded->plan.now_s;
    settings->allow_private = recorded->allow_private;
    settings->share_probes = recorded->share_probes;
    settings->replays_first_release = recorded->replays_first_release;
    settings->net.port = recorded->net.port;
    settings->roots = (struct servers){0};
    SERVERS_EACH (root, recorded->roots)
        servers_add(&settings->arena, &settings->roots,
                    server_new(&settings->arena, root->name, &root->address));
    add_exclusions(recorded, settings);
    if (settings->anchors.source != ANCHORS_FILE) {
        settings->anchors = (struct anchors){.source = recorded->anchors.source};
        RR_EACH (rr, recorded->anchors.ds, NULL, TYPE_DS)
            add_anchor(settings, *rr);
    }
    return take_asn_db(recorded, settings, error);
}
