/* Every row of the catalogue has its texts, and a message shows just its arguments. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "catalogue/message.h"

static void test_cases_have_a_title_and_a_purpose(void **state)
{
    (void)state;
    for (int i = 0; i < TESTCASE_COUNT; i++)
        if (!testcases[i].title[0] || !testcases[i].purpose[0])
            fail_msg("%s lacks its title or its purpose", testcases[i].name);
}

/* These say in words what their arguments always are: a count of 0 and an empty list. */
static bool needs_no_arguments(const struct catalogue_row *row)
{
    return row->tag == TAG_NO_IPV4_NS_CHILD || row->tag == TAG_NO_IPV4_NS_DEL ||
           row->tag == TAG_NO_IPV6_NS_CHILD || row->tag == TAG_NO_IPV6_NS_DEL;
}

static bool is_sound(const struct catalogue_row *row)
{
    struct buffer text = {0};
    message_render(&text, row, NULL);
    bool sound = row->message[0] && row->advice[0] && !strpbrk(buffer_text(&text), "{}") &&
                 !strpbrk(row->advice, "{}");
    for (size_t i = 0; i < row->arg_count && !needs_no_arguments(row); i++) {
        text.size = 0;
        buffer_printf(&text, "{%s}", row->args[i].name);
        sound &= strstr(row->message, buffer_text(&text)) != NULL;
    }
    buffer_free(&text);
    return sound;
}

static void tags_have_advice_and_a_message_with_their_arguments(void **state)
{
    size_t faulty = 0;
    (void)state;
    for (const struct catalogue_row *row = catalogue; row < catalogue + CATALOGUE_ROWS; row++) {
        if (!is_sound(row)) {
            print_error("%s %s: \"%s\"\n", testcases[row->testcase].name, row->name, row->message);
            faulty++;
        }
    }
    assert_int_equal(faulty, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_cases_have_a_title_and_a_purpose),
        cmocka_unit_test(tags_have_advice_and_a_message_with_their_arguments),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
