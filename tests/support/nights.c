/* Builds each night's world from the traits, and scans it. */
#include "tests/support/nights.h"

#include <unistd.h>

#include "input/zone_index.h"
#include "records/earlier.h"
#include "tests/support/fake_zone.h"

enum {
    SIGNED_EVERY_DAYS = 4,
    SIGNED_FOR_DAYS = 9,
};

struct nights_tld *nights_new(size_t domain_count)
{
    struct nights_tld *tld = xcalloc(1, sizeof *tld);
    tld->domain_count = domain_count;
    tld->level = LEVEL_INFO;
    tld->parent_from_input = true;
    tld->results = json_array();
    for (size_t i = 0; i < domain_count; i++) {
        struct nights_domain *d = &tld->domains[i];
        char origin[32];
        snprintf(origin, sizeof origin, "d%zu.test.", i);
        d->signer = signer_new(origin);
        d->name = signer_format(d->signer, "d%zu.test", i);
        d->ksk[0] = signer_key(d->signer, 13, 257, 0);
        d->ksk[1] = signer_key(d->signer, 13, 257, 0);
        d->zsk = signer_key(d->signer, 13, 256, 0);
    }
    return tld;
}

void nights_free(struct nights_tld *tld)
{
    for (size_t i = 0; i < tld->domain_count; i++)
        signer_free(tld->domains[i].signer);
    json_decref(tld->results);
    free(tld);
}

/* The zones */

#define TEXT(...) signer_format(tld->domains[0].signer, __VA_ARGS__)

static const char *address_of(const struct nights_tld *tld, size_t op, int server)
{
    bool renumbered = server == 2 && tld->accidents[op][IS_RENUMBERED];
    return TEXT("11.%zu.%d.%d", 10 + op, server, renumbered ? 54 : 53);
}

static const char *ns_records(const struct nights_tld *tld, size_t i)
{
    const struct nights_domain *d = &tld->domains[i];
    const char *under =
        d->is[HAS_OWN_NAMES] ? d->name : TEXT("op%zu.test", nights_operator_of(tld, i));
    return TEXT("%s. NS ns1.%s.\n%s. NS ns2.%s.\n", d->name, under, d->name, under);
}

static const char *glue_records(const struct nights_tld *tld, size_t op, const char *under)
{
    return TEXT("ns1.%s. A %s\nns2.%s. A %s\n", under, address_of(tld, op, 1), under,
                address_of(tld, op, 2));
}

static const char *sign(const struct nights_domain *d, ldns_key *key, int day, const char *set)
{
    uint32_t from = WORLD_NOW_S + (uint32_t)(day - 1) * DAY_S;
    if (!d->is[IS_SIGNED])
        return set;
    return JOIN(d->signer, set,
                sig_dated(d->signer, key, set, from, from + SIGNED_FOR_DAYS * DAY_S + 7200));
}

static const char *dnssec_records(const struct nights_domain *d)
{
    struct signer *s = d->signer;
    ldns_key *ksk = d->ksk[d->is[HAS_OTHER_KEY]];
    const char *keys = JOIN(s, key_text(s, ksk, TYPE_DNSKEY), key_text(s, d->zsk, TYPE_DNSKEY));
    const char *nsec = "@ NSEC www NS SOA MX TXT RRSIG NSEC DNSKEY\n";
    return JOIN(
        s, sign(d, ksk, d->keys_signed_day, keys),
        d->is[HAS_BAD_DENIAL]
            ? JOIN(s, nsec, tampered(s, sign(d, d->zsk, d->signed_day, nsec) + strlen(nsec)))
            : sign(d, d->zsk, d->signed_day, nsec),
        d->is[ASKS_TO_DELETE_DS] ? sign(d, ksk, d->keys_signed_day, "@ CDS 0 0 0 00\n") : "");
}

/* A zone that has not changed keeps the very bytes of its signatures. */
static void build_zone(struct nights_tld *tld, size_t i)
{
    struct nights_domain *d = &tld->domains[i];
    bool due = d->is[IS_SIGNED] && tld->day - d->signed_day >= SIGNED_EVERY_DAYS &&
               !d->is[SIGNER_IS_STOPPED];
    bool keys_due =
        tld->day - d->keys_signed_day >= SIGNED_EVERY_DAYS && !d->is[KEY_SIGNER_IS_STOPPED];
    d->signed_day = due ? tld->day : d->signed_day;
    d->keys_signed_day = keys_due ? tld->day : d->keys_signed_day;
    bool falls_behind = d->is[HAS_STALE_SECONDARY] && !d->stale_zone && d->zone;
    d->stale_zone = falls_behind ? d->zone : d->is[HAS_STALE_SECONDARY] ? d->stale_zone : NULL;
    d->serial += due || falls_behind;
    if (d->zone && !keys_due && d->serial == d->built_serial &&
        !memcmp(d->is, d->built, sizeof d->is))
        return;
    memcpy(d->built, d->is, sizeof d->is);
    d->built_serial = d->serial;

    size_t op = nights_operator_of(tld, i);
    const char *extra =
        d->is[HAS_EXTRA_NS] ? TEXT("@ NS ns1.op%zu.test.\n", (op + 1) % NIGHTS_OPERATORS) : "";
    d->soa = TEXT("%s. SOA ns1.op%zu.test. admin.op%zu.test. %u 14400 3600 1209600 3600\n", d->name,
                  op, op, d->serial);
    d->zone =
        JOIN(d->signer, sign(d, d->zsk, d->signed_day, d->soa),
             sign(d, d->zsk, d->signed_day, TEXT("%s%s", ns_records(tld, i), extra)),
             d->is[HAS_OWN_MAIL_HOST] ? "@ MX 10 mail\nmail A 11.9.9.9"
                                      : TEXT("@ MX 10 mail.op%zu.test.", op),
             d->is[HAS_BAD_SPF] ? "@ TXT \"v=spf1 ip4:1.2 -all\"" : "@ TXT \"v=spf1 mx -all\"",
             d->is[HAS_TYPE_SPF] ? "@ SPF \"v=spf1 -all\"" : "", "www A 11.9.9.8",
             d->is[IS_SIGNED] ? dnssec_records(d) : "");
}

/* The world */

struct night {
    struct world *world;
    struct zone_index *index;
    struct arena arena;
    json_t *records;
};

static void delegate(struct night *night, const char *text)
{
    world_add(night->world, "test", text);
    struct section records = fake_records(&night->arena, NAME_ROOT, text);
    for (size_t i = 0; i < records.count; i++)
        zone_index_add(night->index, &records.at[i]);
}

static void serve_operator(const struct nights_tld *tld, struct night *night, size_t op)
{
    const bool *has = tld->accidents[op];
    const char *name = TEXT("op%zu.test", op), *second = address_of(tld, op, 2);
    const char *servers = TEXT("%s. NS ns1.%s.\n%s. NS ns2.%s.\n%s", name, name, name, name,
                               glue_records(tld, op, name));
    delegate(night, servers);
    world_zone(night->world, name, TEXT("%s %s", address_of(tld, op, 1), second),
               TEXT("@ SOA ns1 admin 1 1 1 1 1\n@ MX 1 mail\n%s%s", servers,
                    has[LACKS_MAIL_HOST] ? "" : "mail A 11.9.9.7"));
    for (int server = 1; server <= (has[LACKS_PTR] ? 1 : 2); server++)
        for (int host = 53; host <= 54; host++)
            world_add(night->world, ".",
                      TEXT("%d.%d.%zu.11.in-addr.arpa. PTR ns%d.%s.", host, server, 10 + op, server,
                           name));
    if (has[IS_SILENT] || has[DROPS_EDNS])
        world_rule(night->world,
                   (struct rule){.address = second, .only_edns = !has[IS_SILENT], .drop = true});
    if (has[REFUSES_TCP] || has[IS_SILENT])
        fake_link_host(world_link(night->world), second)->tcp = FAKE_TCP_REFUSED;
}

static void serve_domain(const struct nights_tld *tld, struct night *night, size_t i)
{
    const struct nights_domain *d = &tld->domains[i];
    size_t op = nights_operator_of(tld, i);
    const char *glue = d->is[HAS_OWN_NAMES] ? glue_records(tld, op, d->name) : "";
    delegate(night, TEXT("%s%s%s", ns_records(tld, i), glue,
                         d->is[HAS_DS] ? ds_text(d->signer, d->ksk[0], TYPE_DS, 2) : ""));
    if (d->is[IS_DROPPED])
        return;
    world_zone(night->world, d->name, address_of(tld, op, 1), JOIN(d->signer, d->zone, glue));
    if (!d->is[IS_HALF_LAME])
        world_zone(night->world, d->name, address_of(tld, op, 2),
                   JOIN(d->signer, d->stale_zone ? d->stale_zone : d->zone, glue,
                        d->is[HAS_OTHER_MX_ON_SECONDARY] ? "@ MX 20 www" : ""));
    if (d->is[HAS_OPEN_TRANSFER])
        world_rule(night->world, (struct rule){.address = address_of(tld, op, 1),
                                               .qname = d->name,
                                               .type = TYPE_AXFR,
                                               .answer = d->soa});
}

/* The scan */

static void keep_record(void *context, const struct job_result *result)
{
    json_t *record = json_loadb(result->record, result->record_size, JSON_REJECT_DUPLICATES, NULL);
    assert_non_null(record);
    json_object_set_new(((struct night *)context)->records,
                        json_string_value(json_object_get(record, "domain")), record);
}

static void open_nights(struct nights *nights, const struct nights_tld *tld,
                        const struct settings *settings, const json_t *since, unsigned refresh_days)
{
    FILE *file = tmpfile();
    assert_non_null(file);
    const char *name, *path = TEXT("/dev/fd/%d", fileno(file));
    json_t *record;
    json_object_foreach ((json_t *)since, name, record) {
        json_dumpf(record, file, JSON_COMPACT);
        fputc('\n', file);
    }
    fflush(file);
    struct since_options options = {&path, since != NULL, refresh_days};
    struct error error;
    if (!nights_open(nights, &options, settings, tld->parent_from_input, &error))
        fail_msg("%s", error.text);
    fclose(file);
}

static void run_engine(struct nights_tld *tld, struct night *night, struct engine_setup *setup)
{
    struct error error;
    struct engine *engine = engine_new(setup, &error);
    assert_non_null(engine);
    for (size_t i = 0; i < tld->domain_count; i++) {
        dname name[NAME_SIZE_MAX];
        name_from_text(tld->domains[i].name, name);
        if (!tld->domains[i].is[IS_DELETED])
            engine_submit(engine,
                          &(struct job){.name = name, .context = night, .on_done = keep_record});
    }
    while (engine_active(engine))
        assert_true(fake_link_step(setup->link));
    engine_free(engine);
}

json_t *nights_scan(struct nights_tld *tld, const json_t *since, unsigned refresh_days)
{
    struct night night = {world_new(), zone_index_new(), .records = json_object()};
    for (size_t op = 0; op < NIGHTS_OPERATORS; op++)
        serve_operator(tld, &night, op);
    for (size_t i = 0; i < tld->domain_count; i++) {
        if (!tld->domains[i].zone) /* a secondary can then be stale from the first night */
            build_zone(tld, i);
        build_zone(tld, i);
        if (!tld->domains[i].is[IS_DELETED])
            serve_domain(tld, &night, i);
    }
    struct settings *settings = world_settings(night.world);
    settings->plan.lowest_written = tld->level;
    settings->plan.now_s = WORLD_NOW_S + (int64_t)tld->day * DAY_S;
    if (tld->our_network_is_down)
        fake_link_conditions(world_link(night.world))->down_until_us = INT64_MAX;
    struct delegation_source parent = zone_index_source(night.index);
    struct engine_setup setup = {settings, .link = world_link(night.world),
                                 .parent = tld->parent_from_input ? &parent : NULL};
    open_nights(&setup.nights, tld, settings, since, refresh_days);
    run_engine(tld, &night, &setup);

    const char *name;
    json_t *record;
    tld->queries = 0;
    json_object_foreach (night.records, name, record)
        tld->queries += (size_t)json_integer_value(json_object_get(record, "queries"));
    earlier_free(setup.nights.earlier);
    zone_index_free(night.index);
    world_free(night.world);
    arena_free(&night.arena);
    json_array_append_new(tld->results, night.records);
    return night.records;
}

static json_t *findings_of(const json_t *record)
{
    static const char *const of_the_scan[] = {
        "time",    "scan_id", "queries", "whole_plan", "whole_plan_reason",
        "carried", "sampled", "steady"};
    json_t *copy = json_deep_copy(record), *item;
    size_t i;
    for (i = 0; i < COUNT_OF(of_the_scan); i++)
        json_object_del(copy, of_the_scan[i]);
    json_array_foreach (json_object_get(copy, "nameservers"), i, item)
        json_object_del(item, "rtt_ms");
    return copy;
}

const char *nights_difference(const json_t *one, const json_t *other)
{
    json_t *ours = findings_of(one), *theirs = findings_of(other), *value;
    const char *key, *found = NULL;
    json_object_foreach ((json_t *)one, key, value)
        if (json_object_get(ours, key) &&
            !json_equal(json_object_get(ours, key), json_object_get(theirs, key)))
            found = key;
    json_decref(ours);
    json_decref(theirs);
    return found;
}
