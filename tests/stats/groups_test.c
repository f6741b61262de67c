/* Counting by name in bounded memory. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "stats/groups.h"

static void a_full_set_keeps_the_large_and_owns_up_to_the_rest(void **state)
{
    (void)state;
    const uint32_t records = 2 * GROUPS_MAX;
    struct groups groups = {0};
    struct result result = {0};
    for (uint32_t i = 1; i <= records; i++) {
        groups_trim(&groups, 3);
        groups_count(&groups, figure_count(i).text, &result, i);
        if (i % 1000 == 1)
            groups_count(&groups, "large", &result, i);
        if (i == 1 || i > records - 5)
            groups_count(&groups, "late", &result, i);
        assert_true(groups.table.count <= GROUPS_MAX);
    }
    const struct group *large = table_get(&groups.table, "large", 5);
    const struct group *late = table_get(&groups.table, "late", 4);
    assert_int_equal(large->domains, records / 1000 + 1);
    assert_int_equal(large->undercount_max, 0);
    assert_true(late->domains < 6 && late->domains + late->undercount_max >= 6);
    groups_free(&groups);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_set_keeps_the_large_and_owns_up_to_the_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
