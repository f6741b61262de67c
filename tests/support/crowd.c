/* Builds and scans a crowd of domains. */
#include "tests/support/crowd.h"

#include "scan/domain.h"

enum {
    STEPS_MAX = 5000000
};

static void take_record(void *context, const struct job_result *result)
{
    struct crowd *crowd = context;
    crowd->done++;
    if (crowd->count_only)
        return;
    json_t *record = json_loadb(result->record, result->record_size, 0, NULL);
    const char *domain = json_string_value(json_object_get(record, "domain"));
    assert_null(json_object_get(crowd->records, domain));
    json_object_set_new(record, "done_ms", json_integer(fake_link_elapsed_us(crowd->link) / 1000));
    json_object_set_new(crowd->records, domain, record);
}

struct crowd *crowd_new(void)
{
    struct crowd *crowd = xcalloc(1, sizeof *crowd);
    crowd->world = world_new();
    crowd->link = world_link(crowd->world);
    crowd->conditions = fake_link_conditions(crowd->link);
    crowd->settings = world_settings(crowd->world);
    crowd->settings->net = NET_LIMITS_DEFAULT;
    crowd->settings->plan.lowest_written = LEVEL_NOTICE;
    crowd->records = json_object();
    return crowd;
}

void crowd_free(struct crowd *crowd)
{
    world_free(crowd->world);
    scheduler_free(crowd->scheduler);
    json_decref(crowd->records);
    free(crowd);
}

struct fake_host *crowd_defence(struct crowd *crowd, unsigned n)
{
    char address[32];
    snprintf(address, sizeof address, "11.30.%u.1", n);
    struct fake_host *group = fake_link_host(crowd->link, address);
    for (unsigned side = 10; side <= 20; side += 10) {
        snprintf(address, sizeof address, "11.%u.%u.1", side, n);
        fake_link_host(crowd->link, address)->group = group;
    }
    return group;
}

void crowd_operator(struct crowd *crowd, unsigned n, bool dead)
{
    char name[32], text[256];
    snprintf(name, sizeof name, "op%u.test", n);
    snprintf(text, sizeof text, "a A 11.10.%u.1\nb A 11.20.%u.1\n@ MX 10 a", n, n);
    world_domain(crowd->world, name, text);
    snprintf(text, sizeof text, "11.10.%u.1 11.20.%u.1", n, n);
    if (!dead)
        world_zone(crowd->world, "unused", text, NULL);
}

void crowd_domains(struct crowd *crowd, unsigned n, unsigned first, unsigned count)
{
    if (!crowd->engine)
        crowd->engine = world_engine(crowd->world, NULL, NULL);
    crowd->settings->net.puts_aside = true;
    struct operators *operators = crowd->engine->operators;
    if (!crowd->scheduler)
        crowd->scheduler = scheduler_new(
            crowd->settings, operators, workload_of(crowd->settings, false, 1), take_record, crowd);
    dname servers[2][NAME_SIZE_MAX];
    for (int i = 0; i < 2; i++) {
        char server[32];
        snprintf(server, sizeof server, "%c.op%u.test", 'a' + i, n);
        assert_true(name_from_text(server, servers[i]));
    }
    char addresses[64], name[64], text[512];
    snprintf(addresses, sizeof addresses, "11.10.%u.1 11.20.%u.1", n, n);
    for (unsigned i = first; i < first + count; i++, crowd->added++) {
        snprintf(name, sizeof name, "d%u-op%u.test", i, n);
        int size = snprintf(text, sizeof text, "%s. NS a.op%u.test.\n%s. NS b.op%u.test.\n", name,
                            n, name, n);
        world_add(crowd->world, "test", text);
        snprintf(text + size, sizeof text - (size_t)size,
                 "@ SOA a.op%u.test. dns.op%u.test. 1 14400 3600 1209600 3600\n"
                 "@ MX 10 a.op%u.test.\n@ TXT \"v=spf1 -all\"",
                 n, n, n);
        if (world_serves(crowd->world, addresses))
            world_zone(crowd->world, name, addresses, text);
        dname wire[NAME_SIZE_MAX];
        assert_true(name_from_text(name, wire));
        struct input_domain domain = {wire, name, 0};
        if (!crowd->as_list)
            domain.operator_key =
                1 + operators_take_names(operators, wire, (const dname *[]){servers[0], servers[1]},
                                         2, true)
                        ->number;
        assert_true(scheduler_add(crowd->scheduler, &domain));
    }
}

static void admit(void *context)
{
    struct crowd *crowd = context;
    if (!world_network_failure(crowd->world))
        scheduler_admit(crowd->scheduler, crowd->engine);
    crowd->most_active = MAX_OF(crowd->most_active, engine_active(crowd->engine));
}

void crowd_scan_until(struct crowd *crowd, size_t records)
{
    crowd->engine = world_engine(crowd->world, admit, crowd);
    engine_wake(crowd->engine);
    for (size_t steps = 0; crowd->done < records; steps++) {
        if (world_network_failure(crowd->world) && !engine_active(crowd->engine))
            return;
        assert_true(fake_link_step(crowd->link) && steps < STEPS_MAX);
    }
}

void crowd_scan(struct crowd *crowd)
{
    crowd_scan_until(crowd, crowd->added);
    assert_int_equal(engine_active(crowd->engine), 0);
}

size_t crowd_count_tag(const struct crowd *crowd, const char *part, const char *tag)
{
    size_t count = 0;
    const char *domain;
    json_t *record;
    json_object_foreach (crowd->records, domain, record) {
        const json_t *messages = json_object_get(record, "messages");
        bool has = false;
        for (size_t i = 0; i < json_array_size(messages); i++)
            has |= !!strstr(json_string_value(json_object_get(json_array_get(messages, i), "tag")),
                            tag);
        count += has && strstr(domain, part);
    }
    return count;
}

size_t crowd_count_outcome(const struct crowd *crowd, const char *outcome)
{
    size_t count = 0;
    const char *domain;
    json_t *record;
    json_object_foreach (crowd->records, domain, record)
        count += !strcmp(json_string_value(json_object_get(record, "outcome")), outcome);
    return count;
}

int64_t crowd_done_ms(const struct crowd *crowd, const char *part)
{
    int64_t last_ms = 0;
    const char *domain;
    json_t *record;
    json_object_foreach (crowd->records, domain, record)
        if (strstr(domain, part))
            last_ms = MAX_OF(last_ms, json_integer_value(json_object_get(record, "done_ms")));
    return last_ms;
}

void assert_crowd_healthy(const struct crowd *crowd)
{
    const char *domain;
    json_t *record;
    assert_int_equal(json_object_size(crowd->records), crowd->added);
    json_object_foreach (crowd->records, domain, record)
        assert_tags(record, "NAMESERVER_IP_WITHOUT_REVERSE NO_IPV6_NS_CHILD NO_IPV6_NS_DEL "
                            "DS07_NOT_SIGNED DS07_NOT_SIGNED_ON_SERVER");
}

int crowd_set_up(void **state)
{
    *state = crowd_new();
    crowd_operator(*state, 1, false);
    return 0;
}

int crowd_set_up_scan(void **state)
{
    crowd_set_up(state);
    struct net_limits *net = &((struct crowd *)*state)->settings->net;
    net->patience_s = SCAN_PATIENCE_S;
    net->transfers = SCAN_TRANSFERS;
    return 0;
}

int crowd_tear_down(void **state)
{
    crowd_free(*state);
    return 0;
}
