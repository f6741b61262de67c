/* Host names, origins, clients and their quotas. */
#include <setjmp.h>
#include <stdarg.h>

#include "web/guard.h"
#include "web/quota.h"

#include <cmocka.h>

static struct address parse(const char *text)
{
    struct address address;
    assert_true(address_from_text(text, &address));
    return address;
}

static void only_addresses_and_listed_names_are_ours(void **state)
{
    (void)state;
    struct web_options options = {.hosts = (const char *[]){"dns.example"}, .host_count = 1};
    const char *ours[] = {"localhost:80", "192.0.2.1", "[::1]:8053", "DNS.Example.:443"};
    const char *others[] = {
        NULL,   "",       "a.dns.example", "localhost.example",     "127.0.0.1.example",
        "[::1", "[::1]x", "localhost:",    "localhost:80@a.example"};
    for (size_t i = 0; i < COUNT_OF(ours); i++)
        assert_true(guard_host_is_ours(&options, ours[i]));
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_false(guard_host_is_ours(&options, others[i]));
}

static void another_port_is_another_site(void **state)
{
    (void)state;
    struct web_options options = {.hosts = (const char *[]){"dns.example"}, .host_count = 1};
    assert_true(guard_is_same_site(&options, "localhost:1", NULL, NULL));
    assert_true(guard_is_same_site(&options, "localhost:1", "http://localhost:1", NULL));
    assert_true(guard_is_same_site(&options, "localhost:1", "https://dns.example", NULL));
    assert_false(guard_is_same_site(&options, "localhost:1", "http://localhost:2", NULL));
    assert_false(guard_is_same_site(&options, "localhost:1", "null", NULL));
    assert_false(guard_is_same_site(&options, "localhost:1", NULL, "cross-site"));
}

static void only_proxies_may_name_the_client(void **state)
{
    (void)state;
    struct prefix proxies;
    assert_true(prefix_from_text("10.0.0.0/8", &proxies));
    const char *cases[][3] = {
        {"192.0.2.1", "192.0.2.2", "192.0.2.1"},
        {"10.0.0.1", "192.0.2.3, 192.0.2.2,10.0.0.2", "192.0.2.2"},
        {"10.0.0.1", "::ffff:192.0.2.2", "192.0.2.2"},
        {"10.0.0.1", "192.0.2.2, unknown", "10.0.0.1"},
        {"10.0.0.1", ",", "10.0.0.1"},
        {"2001:db8:0:1:2::3", NULL, "2001:db8:0:1::"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct web_options options = {.proxies = &proxies, .proxy_count = 1};
        struct address client = guard_client(&options, parse(cases[i][0]), cases[i][1]);
        char text[ADDRESS_TEXT_SIZE];
        address_to_text(&client, text);
        assert_string_equal(text, cases[i][2]);
    }
}

static void a_quota_is_one_clients_and_lasts_a_minute(void **state)
{
    (void)state;
    struct quota quota = {0};
    struct address one = parse("192.0.2.1"), other = parse("192.0.2.2");
    assert_int_equal(quota_take(&quota, &one, 2, 100), 0);
    assert_int_equal(quota_take(&quota, &one, 2, 110), 0);
    assert_int_equal(quota_take(&quota, &one, 2, 120), 40);
    assert_int_equal(quota_take(&quota, &other, 2, 120), 0);
    assert_int_equal(quota_take(&quota, &one, 2, 160), 0);
    quota_free(&quota);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_addresses_and_listed_names_are_ours),
        cmocka_unit_test(another_port_is_another_site),
        cmocka_unit_test(only_proxies_may_name_the_client),
        cmocka_unit_test(a_quota_is_one_clients_and_lasts_a_minute),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
