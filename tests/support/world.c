/* Builds the fake Internet, and runs the engine on it. */
#include "records/earlier.h"
#include "tests/support/world_internal.h"

#include <strings.h>

static const dname *parse_name(struct world *w, const char *text)
{
    dname name[NAME_SIZE_MAX];
    if (!name_from_text(text, name))
        fail_msg("bad name: %s", text);
    return name_copy(&w->arena, name);
}

static struct address parse_address(const char *text)
{
    struct address address;
    if (!address_from_text(text, &address))
        fail_msg("bad address: %s", text);
    return address;
}

static char *words_of(struct world *w, const char *text)
{
    return arena_text(&w->arena, text, text ? strlen(text) : 0);
}

struct machine *world_machine(struct world *w, const struct address *address)
{
    struct machine *machine = table_get(&w->machines, address, sizeof *address);
    if (!machine) {
        machine = arena_zero(&w->arena, sizeof *machine);
        machine->address = *address;
        table_put(&w->machines, &machine->address, sizeof *address, machine);
    }
    return machine;
}

void world_zone(struct world *w, const char *origin, const char *addresses, const char *text)
{
    struct hosted *hosted = arena_zero(&w->arena, sizeof *hosted);
    const dname *name = parse_name(w, origin);
    hosted->zone = (struct fake_zone){.arena = &w->arena, .origin = name};
    hosted->same_origin = table_get(&w->origins, name, name_size(name));
    table_put(&w->origins, name, name_size(name), hosted);
    char *rest = words_of(w, addresses);
    for (char *word; (word = strtok_r(rest, " ", &rest));) {
        hosted->addresses = arena_extend(&w->arena, hosted->addresses, hosted->address_count,
                                         sizeof(struct address));
        hosted->addresses[hosted->address_count] = parse_address(word);
        world_machine(w, &hosted->addresses[hosted->address_count++])->has_zones = true;
    }
    fake_zone_add(&hosted->zone, fake_records(&w->arena, name, text));
}

bool world_serves(struct world *w, const char *addresses)
{
    struct address first = parse_address(arena_text(&w->arena, addresses, strcspn(addresses, " ")));
    return world_machine(w, &first)->has_zones;
}

void world_add(struct world *w, const char *origin, const char *text)
{
    const dname *name = parse_name(w, origin);
    struct hosted *hosted = table_get(&w->origins, name, name_size(name));
    assert_non_null(hosted);
    for (; hosted; hosted = hosted->same_origin)
        fake_zone_add(&hosted->zone, fake_records(&w->arena, name, text));
}

void world_domain(struct world *w, const char *name, const char *text)
{
    struct buffer servers = {0};
    buffer_printf(&servers, "%s. NS ns1.%s.\n%s. NS ns2.%s.\n", name, name, name, name);
    buffer_printf(&servers, "ns1.%s. A " WORLD_NS1 "\nns2.%s. A " WORLD_NS2 "\n", name, name);
    world_add(w, "test", buffer_text(&servers));
    if (!section_first(fake_records(&w->arena, parse_name(w, name), text), NULL, TYPE_SOA))
        buffer_add_text(&servers, "@ SOA ns1 hostmaster 1 14400 3600 1209600 3600\n");
    buffer_add_text(&servers, text ? text : "");
    world_zone(w, name, WORLD_NS1 " " WORLD_NS2, buffer_text(&servers));
    buffer_free(&servers);
}

void world_rule(struct world *w, struct rule rule)
{
    w->rules = arena_extend(&w->arena, w->rules, w->rule_count, sizeof rule);
    w->rules[w->rule_count++] = rule;
}

struct world *world_new(void)
{
    struct world *w = xcalloc(1, sizeof *w);
    w->records = json_array();
    w->link = fake_link_new(1000 * (int64_t)WORLD_NOW_S, world_serve, w);
    plan_init(&w->settings.plan);
    w->settings.plan.lowest_written = LEVEL_DEBUG;
    w->settings.plan.asn_zone = NULL;
    w->settings.net = NET_LIMITS_DEFAULT;
    w->settings.net.rate = w->settings.net.server_rate = 0;
    struct address root = parse_address(WORLD_ROOT);
    servers_add(&w->arena, &w->settings.roots,
                server_new(&w->arena, parse_name(w, "a.root.test"), &root));
    const char *tld = "test. NS a.nic.test.\ntest. NS b.nic.test.\na.root.test. A " WORLD_ROOT "\n"
                      "a.nic.test. A " WORLD_TLD1 "\nb.nic.test. A " WORLD_TLD2;
    world_zone(w, ".", WORLD_ROOT, ". SOA a.root.test. admin.test. 1 1 1 1 1\n. NS a.root.test.");
    world_zone(w, "test", WORLD_TLD1 " " WORLD_TLD2, "@ SOA a.nic admin 1 14400 3600 1209600 3600");
    world_add(w, ".", tld);
    world_add(w, "test", tld);
    return w;
}

void world_free(struct world *w)
{
    engine_free(w->engine);
    earlier_free(w->nights.earlier);
    w->link->ops->free(w->link);
    for (size_t i = 0; i < w->origins.capacity; i++)
        for (struct hosted *hosted = w->origins.slots[i].value; hosted;
             hosted = hosted->same_origin)
            table_free(&hosted->zone.nodes);
    table_free(&w->origins);
    table_free(&w->machines);
    json_decref(w->records);
    arena_free(&w->settings.arena);
    arena_free(&w->arena);
    free(w);
}

struct settings *world_settings(struct world *w)
{
    return &w->settings;
}

struct link *world_link(struct world *w)
{
    return w->link;
}

static void on_turn(void *context)
{
    struct world *w = context;
    if (w->on_turn)
        w->on_turn(w->turn_context);
}

static void on_network_failed(void *context, const char *why)
{
    ((struct world *)context)->network_failure = why;
}

const char *world_network_failure(const struct world *w)
{
    return w->network_failure;
}

void world_since(struct world *w, const json_t *record, unsigned refresh_days)
{
    FILE *file = tmpfile();
    assert_non_null(file);
    json_dumpf(record, file, JSON_COMPACT);
    fputc('\n', file);
    fflush(file);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
    struct since_options options = {&(const char *){path}, record != NULL, refresh_days};
    struct error error;
    if (!nights_open(&w->nights, &options, &w->settings, false, &error))
        fail_msg("%s", error.text);
    fclose(file);
}

struct engine *world_engine(struct world *w, void (*each_turn)(void *context), void *context)
{
    struct engine_setup setup = {&w->settings,
                                 .link = w->link,
                                 .context = w,
                                 .on_turn = on_turn,
                                 .on_network_failed = on_network_failed,
                                 .nights = w->nights};
    struct error error;
    if (!w->engine && !(w->engine = engine_new(&setup, &error)))
        fail_msg("%s", error.text);
    w->on_turn = each_turn;
    w->turn_context = context;
    return w->engine;
}

static void select_tests(struct world *w, struct plan *plan, const char *tests)
{
    if (!tests)
        return;
    memset(plan->selected, 0, sizeof plan->selected);
    char *rest = words_of(w, tests);
    for (char *word; (word = strtok_r(rest, " ", &rest));) {
        bool known = false;
        for (int i = 0; i < TESTCASE_COUNT; i++) {
            bool named = !strcasecmp(word, testcases[i].name);
            bool selected = named || !strcasecmp(word, testcases[i].area);
            plan->named[i] |= named;
            plan->selected[i] |= selected;
            known |= selected;
        }
        if (!known)
            fail_msg("no such test: %s", word);
    }
}

static void keep_record(void *context, const struct job_result *result)
{
    json_t *record = json_loadb(result->record, result->record_size, JSON_REJECT_DUPLICATES, NULL);
    if (!record)
        fail_msg("not JSON: %.*s", (int)result->record_size, result->record);
    json_array_append_new(((struct world *)context)->records, record);
}

static struct delegation read_given(struct world *w, const dname *domain, const char *ns,
                                    const char *ds)
{
    struct delegation given = {.ds = fake_records(&w->arena, domain, ds)};
    char *rest = words_of(w, ns);
    for (char *word; (word = strtok_r(rest, " ", &rest));) {
        const dname *name = parse_name(w, strsep(&word, "/"));
        names_add(&w->arena, &given.names, name);
        if (word) {
            struct address address = parse_address(word);
            servers_add(&w->arena, &given.glue, server_new(&w->arena, name, &address));
        }
    }
    return given;
}

json_t *world_test_given(struct world *w, const char *domain, const char *tests, const char *ns,
                         const char *ds)
{
    struct plan plan = w->settings.plan;
    select_tests(w, &plan, tests);
    dname name[NAME_SIZE_MAX];
    struct job job = {name_from_text(domain, name) ? name : NULL, domain, &plan, .context = w,
                      .on_done = keep_record};
    struct delegation given;
    if (ns || ds) {
        given = read_given(w, name, ns, ds);
        job.given = &given;
    }
    size_t index = json_array_size(w->records);
    engine_submit(world_engine(w, NULL, NULL), &job);
    while (engine_active(w->engine))
        assert_true(fake_link_step(w->link));
    json_t *record = json_array_get(w->records, index);
    assert_catalogue_agrees(record);
    return record;
}

json_t *world_test(struct world *w, const char *domain, const char *tests)
{
    return world_test_given(w, domain, tests, NULL, NULL);
}

size_t world_queries(const struct world *w, const char *address, uint16_t type)
{
    struct address wanted = address ? parse_address(address) : (struct address){0};
    size_t count = 0;
    for (size_t i = 0; i < w->machines.capacity; i++) {
        const struct machine *machine = w->machines.slots[i].value;
        if (machine && (!address || address_equal(&machine->address, &wanted)))
            count += machine->queries[type % WORLD_TYPES];
    }
    return count;
}
