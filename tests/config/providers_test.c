/* The operator of a name server's name. */
#include "config/providers.h"
#include "tests/config/fixture.h"

static void names_lead_to_their_operator(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"ada.ns.cloudflare.com", "a.xa", "cloudflare.com"},
        {"ns-1.awsdns-07.co.uk", "a.xa", "awsdns-00.com"},
        {"ns-1.awsdns-us-gov-42.us", "a.xa", "awsdns-00.com"},
        {"awsdns-33.net", NULL, "awsdns-00.com"},
        {"ns.awsdns-evil.com", "a.xa", "awsdns-evil.com"},
        {"ns4-01.azure-dns.info", "a.xa", "azure-dns.com"},
        {"ns.hoster.co.uk", "a.xa", "hoster.co.uk"},
        {"ns.hoster.com.xb", "a.xa", "hoster.com.xb"},
        {"ns.shop.city.xa", "shop.city.xa", "shop.city.xa"},
        {"ns.a\\.b.xa", "a.xa", "a\\.b.xa"},
        {"a.nic.xa", "xa", "nic.xa"},
        {"localhost", "a.xa", "localhost"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(providers_operator(NULL, cases[i][0], cases[i][1]), cases[i][2]);
    assert_string_equal(providers_title(NULL, "awsdns-00.com"), "Route 53");
    assert_null(providers_title(NULL, "hoster.co.uk"));
}

static void a_user_adds_providers(void **state)
{
    struct fixture *f = *state;
    struct providers own = {0};
    struct arena *arena = &f->settings.arena;
    const char *text = "Host.XB. dns-*.xb,host.xc Example Hosting\ncloudflare.com - Ours\n";
    assert_true(providers_read(file_of(f, text), arena, &own, &f->error));
    assert_string_equal(providers_operator(&own, "ns.dns-7.xb", NULL), "host.xb");
    assert_string_equal(providers_operator(&own, "ns.host.xc", NULL), "host.xb");
    assert_string_equal(providers_title(&own, "host.xb"), "Example Hosting");
    assert_string_equal(providers_title(&own, "cloudflare.com"), "Ours");
    assert_refused(f, providers_read(file_of(f, "host.xb\n"), arena, &own, &f->error), ":1: ");
    assert_refused(f, providers_read(file_of(f, "a.xb b.xb, c.xb\n"), arena, &own, &f->error),
                   "no space");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_lead_to_their_operator),
        FIXTURE_TEST(a_user_adds_providers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
