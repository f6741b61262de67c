/* The index of result files leads to just the blocks that hold a key. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include "web/index.h"

#include <cmocka.h>

enum {
    RECORDS = 5 * BLOCK_RECORDS,
    SECOND_FILE = 2 * BLOCK_RECORDS + 7,
    LEFT_OUT = 100,
};

struct name {
    char text[32];
};

static struct name name_of(uint64_t number)
{
    struct name name;
    snprintf(name.text, sizeof name.text, "d%u.example", (unsigned)number);
    return name;
}

static void fill(struct index *index)
{
    struct error error;
    for (uint64_t number = 0; number < RECORDS; number++) {
        struct name name = name_of(number);
        struct result result = {.domain = name.text, .registrar = number % 3000 ? NULL : "Acme"};
        if (number != LEFT_OUT)
            index_add(index, &result, number, number >= SECOND_FILE,
                      (struct file_place){number, 0});
    }
    assert_true(index_finish(index, &error));
}

static void a_name_leads_to_its_own_block_alone(void **state)
{
    (void)state;
    struct index index = {0};
    struct block block;
    fill(&index);
    for (uint64_t number = 0; number < RECORDS; number++) {
        uint64_t key = index_key(name_of(number).text);
        assert_int_equal(index_find(&index, key, 0, &block), number != LEFT_OUT);
        if (number == LEFT_OUT)
            continue;
        assert_in_range(number, block.first, block.end - 1);
        assert_false(block.first <= LEFT_OUT && LEFT_OUT < block.end);
        assert_int_equal(block.place.start, block.first);
        assert_int_equal(block.file, number >= SECOND_FILE);
        assert_false(index_find(&index, key, block.end, &block));
    }
    index_free(&index);
}

static void a_shared_key_leads_from_block_to_block(void **state)
{
    (void)state;
    struct index index = {0};
    struct block block;
    fill(&index);
    assert_true(index_find(&index, index_key("ACME"), 0, &block));
    assert_int_equal(block.first, 0);
    assert_true(index_find(&index, index_key("acme"), block.end, &block));
    assert_in_range(3000, block.first, block.end - 1);
    assert_false(index_find(&index, index_key("acme"), block.end, &block));
    index_free(&index);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_name_leads_to_its_own_block_alone),
        cmocka_unit_test(a_shared_key_leads_from_block_to_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
