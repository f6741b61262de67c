/* The parser of RFC 5322 mail addresses. */
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include "checks/syntax/mailbox.h"

#include <cmocka.h>

static void accepts_addresses_and_finds_their_domain(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"hostmaster@example.org", "example.org"},
        {"first.last@example", "example"},
        {"!#$%&'*+-/=?^_`{|}~@a_b.example", "a_b.example"},
        {"\"a@b \\\" ..\"@example.org", "example.org"},
        {"\"\"@example.org", "example.org"},
        {"\"a\".b@example.org", "example.org"},
        {"a@[192.0.2.1]", "[192.0.2.1]"},
        {"(x (nested \\))) a . b @ example (y) . org (z)", "example.org"},
        {"a\r\n @example.org", "example.org"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char domain[MAILBOX_SIZE_MAX];
        if (!mailbox_parse(cases[i][0], strlen(cases[i][0]), domain))
            fail_msg("rejected %s", cases[i][0]);
        assert_string_equal(domain, cases[i][1]);
    }
}

static void rejects_what_is_no_address(void **state)
{
    (void)state;
    static const char *const cases[] = {
        "",
        "@",
        "a",
        "a@",
        "@b",
        "a@b@c",
        ".a@b",
        "a.@b",
        "a..b@c",
        "a@.b",
        "a@b.",
        "a b@c",
        "a,b@c",
        "<a@b>",
        "a\\@b@c",
        "\"a@b",
        "\"a\"b@c",
        "\"a\\",
        "a@\"b\"",
        "(a@b",
        "a)@b",
        "a@[b",
        "a@[b[c]",
        "a@[b].c",
        "a@b.[c]",
        "a\r\n@b",
        "\"a\nb\"@c",
        "\303\244@b",
        "\"\303\244\"@b",
    };
    char domain[MAILBOX_SIZE_MAX];
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (mailbox_parse(cases[i], strlen(cases[i]), domain))
            fail_msg("accepted %s", cases[i]);
    assert_false(mailbox_parse("a\0b@c", 5, domain));
}

static void stops_at_the_longest_address(void **state)
{
    (void)state;
    char text[MAILBOX_SIZE_MAX + 1], domain[MAILBOX_SIZE_MAX];
    memset(text, 'a', sizeof text);
    text[1] = '@';
    assert_true(mailbox_parse(text, MAILBOX_SIZE_MAX, domain));
    assert_int_equal(strlen(domain), MAILBOX_SIZE_MAX - 2);
    assert_false(mailbox_parse(text, sizeof text, domain));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(accepts_addresses_and_finds_their_domain),
        cmocka_unit_test(rejects_what_is_no_address),
        cmocka_unit_test(stops_at_the_longest_address),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
