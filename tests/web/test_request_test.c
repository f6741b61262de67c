/* What a visitor may type, and what a request may change. */
#include <setjmp.h>
#include <stdarg.h>

#include "web/test_request.h"

#include <cmocka.h>

static void the_domain_is_found_in_what_was_pasted(void **state)
{
    (void)state;
    const char *cases[][2] = {
        {" Example.ORG.\n", "example.org"},
        {"HTTPS://me:word@WWW.example.org:8443/a@b?c#d", "example.org"},
        {"example.org/?next=http://other.example", "example.org"},
        {"www.example.org", "www.example.org"},
        {"http://www.example./", "www.example"},
        {"mailto:me@b\303\274cher.example", "xn--bcher-kva.example"},
        {"0/25.2.0.192.in-addr.arpa", "0/25.2.0.192.in-addr.arpa"},
        {".", "."},
        {"", NULL},
        {"https://", NULL},
        {"192.0.2.1", NULL},
        {"2001:db8::1", NULL},
        {"http://[2001:db8::1]:80/", NULL},
        {"a..example", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct refusal refusal = {0};
        dname name[NAME_SIZE_MAX];
        char text[NAME_TEXT_SIZE];
        assert_int_equal(test_request_domain(cases[i][0], name, &refusal), cases[i][1] != NULL);
        if (cases[i][1]) {
            name_to_text(name, text);
            assert_string_equal(text, cases[i][1]);
        } else {
            assert_string_equal(refusal.code, "bad_name");
        }
    }
}

/* The server has IPv6 and ZONE09 off. */
static bool read_request(struct test_request *wanted, const char *body, struct refusal *refusal)
{
    struct settings settings = {0};
    plan_init(&settings.plan);
    settings.plan.family_off[FAMILY_IPV6] = true;
    settings.plan.selected[TESTCASE_ZONE09] = false;
    return test_request_read(wanted, &settings, body, strlen(body), refusal);
}

static void an_order_cannot_widen_the_plan(void **state)
{
    (void)state;
    const char *cases[][2] = {
        {"{\"domain\":\"a\",\"ipv6\":true}", "ipv6"},
        {"{\"domain\":\"a\",\"ipv4\":false}", "ipv4"},
        {"{\"domain\":\"a\",\"tests\":[\"zone09\"]}", "tests"},
        {"{\"domain\":\"a\",\"tests\":[\"-all\"]}", "tests"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct test_request wanted = {0};
        struct refusal refusal = {0};
        assert_false(read_request(&wanted, cases[i][0], &refusal));
        assert_string_equal(refusal.field, cases[i][1]);
        test_request_free(&wanted);
    }
}

static void an_order_is_written_back_as_it_was_understood(void **state)
{
    (void)state;
    struct test_request wanted = {0};
    assert_true(read_request(&wanted,
                             "{\"domain\":\"A.\",\"nameservers\":[\"N.a/192.0.2.1\",\"m.b\"],"
                             "\"ds\":[\"1 13 2 ab cd\"],\"tests\":[\"zone\"],\"ipv6\":null}",
                             &(struct refusal){0}));
    assert_string_equal(buffer_text(&wanted.json),
                        "{\"domain\":\"a\",\"nameservers\":[\"m.b\",\"n.a/192.0.2.1\"],"
                        "\"ds\":[\"1,13,2,ABCD\"],\"ipv4\":true,\"ipv6\":false,"
                        "\"tests\":[\"zone\"],\"level\":\"NOTICE\"}");
    assert_true(wanted.plan.selected[TESTCASE_ZONE08]);
    assert_false(wanted.plan.selected[TESTCASE_ZONE09]);
    assert_false(wanted.plan.selected[TESTCASE_DNSSEC01]);
    test_request_free(&wanted);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_domain_is_found_in_what_was_pasted),
        cmocka_unit_test(an_order_cannot_widen_the_plan),
        cmocka_unit_test(an_order_is_written_back_as_it_was_understood),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
