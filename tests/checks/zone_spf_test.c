/* The SPF parser, on examples and against the grammar of RFC 7208 as a regular expression. */
#include <regex.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/buffer.h"
#include "checks/zone/spf.h"

static void assert_terms(const char *const *terms, size_t count, enum spf_syntax expected)
{
    for (size_t i = 0; i < count; i++) {
        struct buffer text = {0};
        buffer_printf(&text, "v=spf1 %s", terms[i]);
        if (spf_parse(text.data, text.size) != expected)
            fail_msg("wrong verdict on \"%s\"", terms[i]);
        buffer_free(&text);
    }
}

static void accepts_every_kind_of_term(void **state)
{
    (void)state;
    static const char *const terms[] = {
        "",
        "all",
        "~ALL",
        "a mx  ptr -all ",
        "a/0",
        "a//128",
        "mx/32//0",
        "a:example.org./24//64",
        "a:a/b.example.org",
        "ptr:example.xn--p1ai",
        "include:_spf.example.1-2",
        "ip4:0.0.0.0/0",
        "-ip4:255.255.255.255",
        "ip6:::1",
        "ip6:2001:DB8::/32",
        "ip6:::ffff:192.0.2.1/128",
        "exists:%{ir}.%{l1r+-}._spf.%{d}",
        "exists:%%%_%-",
        "redirect=example.org",
        "exp=%{d}",
        "other=",
        "a=b",
        "x.y_z-1=%{s}!",
        "-all -all",
    };
    assert_terms(terms, COUNT_OF(terms), SPF_VALID);
}

static void rejects_what_the_grammar_lacks(void **state)
{
    (void)state;
    static const char *const terms[] = {
        "all:example.org",
        "all/8",
        "--all",
        "-",
        "a:",
        "a:example",
        "a:example.123",
        "a:example.-org",
        "a:example.org-",
        "a:example.org..",
        "a/33",
        "a/08",
        "a//129",
        "a//64/24",
        "a/",
        "ptr/24",
        "include",
        "include: example.org",
        "include:example.org/24",
        "ip4",
        "ip4:192.0.2",
        "ip4:192.0.2.256",
        "ip4:192.0.2.01",
        "ip4:192.0.2.1//24",
        "ipv4:192.0.2.1",
        "ip4:192.0.2.1/4294967320",
        "ip6:192.0.2.1",
        "ip6:1::2::3",
        "ip6:::1//64",
        "exists:%{x}",
        "exists:%{d",
        "exists:%d.example.org",
        "exists:%{d}.",
        "exists:%{dr2}",
        "redirect=",
        "redirect:example.org",
        "-redirect=example.org",
        "exp=nodot",
        "1a=b",
        "=b",
        "x=%",
        "a\tmx",
        "-all\n",
        "a:ex\303\244mple.org",
    };
    assert_terms(terms, COUNT_OF(terms), SPF_INVALID);
    assert_int_equal(spf_parse("v=spf1 ip6:::1\0", 15), SPF_INVALID);
}

static void knows_the_version_and_the_null_policy(void **state)
{
    (void)state;
    static const char *const terms[] = {"-all", "  -ALL  "};
    assert_terms(terms, COUNT_OF(terms), SPF_NULL);
    assert_true(spf_is_policy("V=sPf1", 6));
    assert_false(spf_is_policy("v=spf1", 5));
    assert_false(spf_is_policy("v=spf10", 7));
    assert_false(spf_is_policy("v=spf1\t-all", 11));
    assert_false(spf_is_policy(" v=spf1", 7));
}

#define EXPAND "(%\\{[slodiphcrtv][0-9]*r?[.+,/_=-]*\\}|%[%_-])"
#define MACRO_STRING "(" EXPAND "|[!-$&-~])*"
#define TOPLABEL "([a-z0-9]*[a-z][a-z0-9]*|[a-z0-9]+-[a-z0-9-]*[a-z0-9])"
#define DOMAIN_SPEC MACRO_STRING "(\\." TOPLABEL "\\.?|" EXPAND ")"
#define CIDR4 "(/([12]?[0-9]|3[0-2]))?"
#define CIDR6 "(//([1-9]?[0-9]|1[01][0-9]|12[0-8]))?"

/* The terms that take a domain-spec, which is where the grammar needs backtracking. */
static void agrees_with_the_grammar_on_random_terms(void **state)
{
    (void)state;
    static const char *const starts[] = {"a", "-mx:", "a:", "?include:", "ptr:", "redirect="};
    static const char *const pieces[] = {".",    ".",       ".org", "x", "1",  "-",
                                         "/",    "//",      "/24",  "0", "33", "%",
                                         "%{d}", "%{l2r-}", "%{",   "}", "_",  ":"};
    regex_t grammar;
    assert_int_equal(regcomp(&grammar,
                             "^v=spf1 ([?-]?((a|mx)(:" DOMAIN_SPEC ")?" CIDR4 CIDR6
                             "|(include|ptr):" DOMAIN_SPEC ")|redirect=" DOMAIN_SPEC ")$",
                             REG_EXTENDED | REG_NOSUB),
                     0);
    unsigned seed = 7208, valid = 0;
    for (int round = 0; round < 20000; round++) {
        struct buffer text = {0};
        buffer_printf(&text, "v=spf1 %s", starts[rand_r(&seed) % COUNT_OF(starts)]);
        for (int left = rand_r(&seed) % 6; left; left--)
            buffer_add_text(&text, pieces[rand_r(&seed) % COUNT_OF(pieces)]);
        bool expected = !regexec(&grammar, buffer_text(&text), 0, NULL, 0);
        if ((spf_parse(text.data, text.size) == SPF_VALID) != expected)
            fail_msg("wrong verdict on \"%s\"", buffer_text(&text));
        valid += expected;
        buffer_free(&text);
    }
    assert_in_range(valid, 1000, 19000);
    regfree(&grammar);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(accepts_every_kind_of_term),
        cmocka_unit_test(rejects_what_the_grammar_lacks),
        cmocka_unit_test(knows_the_version_and_the_null_policy),
        cmocka_unit_test(agrees_with_the_grammar_on_random_terms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
