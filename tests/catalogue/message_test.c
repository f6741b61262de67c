/* Messages as sentences, and text made harmless. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "catalogue/message.h"

static void assert_rendered(const char *message, const char *args_text, const char *expected)
{
    const struct catalogue_row row = {
        .name = "A_TAG",
        .arg_count = 3,
        .args = {{"ns", VALUE_STRING}, {"ns_list", VALUE_STRINGS}, {"expiration", VALUE_NUMBER}},
        .message = message};
    json_t *args = json_loads(args_text, 0, NULL);
    struct buffer out = {0};
    message_render(&out, &row, args);
    assert_string_equal(buffer_text(&out), expected);
    buffer_free(&out);
    json_decref(args);
}

static void placeholders_are_filled_once(void **state)
{
    (void)state;
    assert_rendered("{ns} of {ns_list}.", "{\"ns\":\"{ns_list}%s\",\"ns_list\":[\"a\",7]}",
                    "{ns_list}%s of a, 7.");
    assert_rendered("{ns_list} {ns} {other} {ns", "{\"ns_list\":[]}",
                    "(none) (unknown) {other} {ns");
    assert_rendered("{expiration}", "{\"expiration\":1800000000}", "2027-01-15 08:00 UTC");
    assert_rendered("", "{\"ns\":1,\"ns_list\":[\"a\",\"b\"]}", "A_TAG ns=1; ns_list=a,b");
}

static void controls_are_escaped_and_letters_kept(void **state)
{
    static const char *const cases[][2] = {
        {"räksmörgås 例 \xf0\x9f\x99\x82", "räksmörgås 例 \xf0\x9f\x99\x82"},
        {"a\033[2J\r\n\177", "a\\027[2J\\013\\010\\127"},
        {"\xc2\x9b", "\\194\\155"},
        {"\xe2\x80\xae\xe2\x80\xac", "\\226\\128\\174\\226\\128\\172"},
        {"\xe2\x81\xa9", "\\226\\129\\169"},
        {"\x9b\xc0\x9b\xed\xa0\x80\xe2\x80", "\\155\\192\\155\\237\\160\\128\\226\\128"},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer out = {0};
        text_for_terminal(&out, cases[i][0]);
        assert_string_equal(buffer_text(&out), cases[i][1]);
        buffer_free(&out);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(placeholders_are_filled_once),
        cmocka_unit_test(controls_are_escaped_and_letters_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
