/* How shared facts age. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "resolve/knowledge.h"

#define MINUTE_MS INT64_C(60000)

enum {
    FACTS = 1000
};

static struct fact_key key_of(unsigned number)
{
    struct fact_key key;
    fact_key_set(&key, FACT_LOOKUP, &number, sizeof number, NAME_ROOT);
    return key;
}

static struct fact *add(struct knowledge *k, unsigned number, struct validity valid, size_t bytes)
{
    struct fact_key key = key_of(number);
    return knowledge_add(k, &key, valid, arena_zero(&k->arena, bytes));
}

static const struct fact *find(struct knowledge *k, unsigned number, int64_t started_ms)
{
    struct fact_key key = key_of(number);
    return knowledge_find(k, &key, started_ms, NULL);
}

static void facts_learnt_together_expire_apart(void **state)
{
    (void)state;
    struct knowledge *k = knowledge_new(0);
    for (unsigned i = 0; i < FACTS; i++)
        add(k, i, VALID_ALWAYS, 8);
    unsigned before = FACTS;
    for (int64_t minutes = 10; minutes <= 270; minutes += 10) {
        unsigned left = 0;
        knowledge_age(k, minutes * MINUTE_MS, minutes * MINUTE_MS - 1000, UINT32_MAX);
        for (unsigned i = 0; i < FACTS; i++)
            left += find(k, i, minutes * MINUTE_MS) != NULL;
        assert_in_range(before - left, 0, minutes <= 120 ? 0 : FACTS / 8);
        before = left;
    }
    assert_int_equal(before, 0);
    knowledge_age(k, 300 * MINUTE_MS, 300 * MINUTE_MS, UINT32_MAX);
    assert_int_equal(k->facts.count, 0);
    knowledge_free(k);
}

static void a_full_store_drops_the_oldest_but_not_under_a_running_test(void **state)
{
    (void)state;
    struct knowledge *k = knowledge_new(0);
    const struct fact *first = add(k, 0, VALID_ALWAYS, 1 << 20);
    struct validity rests_on_first = first->valid;
    for (unsigned i = 1; i <= 80; i++) {
        knowledge_age(k, i, 0, UINT32_MAX); /* a test of time 0 is still running */
        add(k, i, i == 45 ? rests_on_first : VALID_ALWAYS, 1 << 20);
    }
    assert_ptr_equal(find(k, 0, 0), first);
    assert_null(find(k, 0, 100));
    assert_null(find(k, 45, 100));
    assert_non_null(find(k, 46, 100));
    knowledge_age(k, 100, 100, UINT32_MAX);
    assert_in_range(k->facts.count, 40, 55);
    assert_null(find(k, 45, 100));
    knowledge_free(k);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(facts_learnt_together_expire_apart),
        cmocka_unit_test(a_full_store_drops_the_oldest_but_not_under_a_running_test),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
