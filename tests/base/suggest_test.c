/* The nearest right word. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/suggest.h"

static const char *nearest(const char *typed)
{
    static const char *const words[] = {"rate", "server-rate", "no-ipv4", "no-ipv6", "ns"};
    struct suggestion near = {.typed = typed};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        suggest_offer(&near, words[i]);
    return near.best;
}

static void slips_and_pieces_find_their_word(void **state)
{
    (void)state;
    assert_string_equal(nearest("rtae"), "rate");
    assert_string_equal(nearest("SERVER_RAT"), "server-rate");
    assert_string_equal(nearest("no-ip6"), "no-ipv6");
    assert_string_equal(nearest("server"), "server-rate");
}

static void other_words_find_nothing(void **state)
{
    (void)state;
    assert_null(nearest("banana"));
    assert_null(nearest("x"));
    assert_null(nearest(""));
    assert_null(nearest("rate-rate-rate-rate-rate-rate-rate-rate-rate-rate-rate-rate-rate-rate-"
                        "rate-rate-rate-rate"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slips_and_pieces_find_their_word),
        cmocka_unit_test(other_words_find_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
