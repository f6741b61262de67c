/* Whose a server is, as a scan learns it from addresses. */
#include "tests/support/crowd.h"

/* A domain at operator N's addresses, under names of its own. */
static void add_vanity(struct crowd *crowd, const char *name, unsigned first, unsigned second)
{
    char addresses[64], text[512];
    snprintf(addresses, sizeof addresses, "11.10.%u.1 11.20.%u.1", first, second);
    int size = snprintf(text, sizeof text,
                        "%s. NS x.%s.\n%s. NS y.%s.\nx.%s. A 11.10.%u.1\ny.%s. A 11.20.%u.1\n",
                        name, name, name, name, name, first, name, second);
    world_add(crowd->world, "test", text);
    snprintf(text + size, sizeof text - (size_t)size, "@ SOA x dns 1 14400 3600 1209600 3600");
    world_zone(crowd->world, name, addresses, text);
    dname wire[NAME_SIZE_MAX];
    assert_true(name_from_text(name, wire));
    assert_true(scheduler_add(crowd->scheduler, &(struct input_domain){wire, name, 0}));
    crowd->added++;
}

static void assert_operator(const struct crowd *crowd, const char *domain, const char *json)
{
    assert_field(json_object_get(crowd->records, domain), "operator", json);
}

static void own_names_for_a_providers_addresses_join_it(void **state)
{
    struct crowd *crowd = *state;
    crowd_domains(crowd, 1, 0, 10);
    add_vanity(crowd, "shop.test", 1, 1);
    crowd_scan(crowd);
    assert_operator(crowd, "d3-op1.test", "\"op1.test\"");
    assert_operator(crowd, "shop.test", "\"op1.test\"");
}

static void a_stray_domain_welds_no_operators_together(void **state)
{
    struct crowd *crowd = *state;
    crowd_operator(crowd, 2, false);
    crowd_domains(crowd, 1, 0, 1);
    add_vanity(crowd, "stray.test", 1, 2);
    crowd_scan(crowd);
    crowd_domains(crowd, 1, 1, 20);
    crowd_domains(crowd, 2, 0, 3);
    crowd_scan(crowd);
    assert_operator(crowd, "d9-op1.test", "\"op1.test\"");
    for (const char *const *name = (const char *[]){"d0-op2.test", "d2-op2.test", NULL}; *name;
         name++)
        assert_operator(crowd, *name, "\"op2.test\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CROWD_TEST(own_names_for_a_providers_addresses_join_it),
        CROWD_TEST(a_stray_domain_welds_no_operators_together),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
