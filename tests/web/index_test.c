/* The index of result files stays small, and loses no record. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include "web/index.h"

#include <cmocka.h>

struct name {
    char text[32];
};

static struct name name_of(uint64_t number)
{
    struct name name;
    snprintf(name.text, sizeof name.text, "d%u.example", (unsigned)number);
    return name;
}

static void add(struct index *index, uint64_t number, size_t file)
{
    struct name name = name_of(number);
    index_add(index, &(struct result){.domain = name.text}, number, file,
              (struct file_place){number, 0});
}

static void a_name_leads_to_hardly_any_block_but_its_own(void **state)
{
    (void)state;
    enum {
        RECORDS = 20 * BLOCK_RECORDS
    };
    struct index index = {0};
    size_t hits = 0;
    for (uint64_t number = 0; number < RECORDS; number++)
        add(&index, number, 0);
    assert_int_equal(index.count, 20);
    for (uint64_t number = 0; number < RECORDS; number++)
        for (size_t i = 0; i < index.count; i++)
            hits += block_may_have(index.blocks[i], index_key(name_of(number).text));
    assert_in_range(hits, RECORDS, RECORDS + RECORDS / 100);
    index_free(&index);
}

/* One record in each stretch stands for all of them. */
static void joined_blocks_keep_every_record_in_its_file(void **state)
{
    (void)state;
    const uint64_t end = 3ULL * BLOCKS_MAX * BLOCK_RECORDS, second_file = 7ULL * BLOCK_RECORDS;
    struct index index = {0};
    size_t at = 0;
    for (uint64_t number = 0; number < end; number += BLOCK_RECORDS) {
        add(&index, number, number >= second_file);
        assert_in_range(index.count, 1, BLOCKS_MAX);
    }
    for (uint64_t number = 0; number < end; number += BLOCK_RECORDS) {
        at += index.blocks[at]->end <= number;
        const struct block *block = index.blocks[at];
        assert_in_range(number, block->first, block->end - 1);
        assert_int_equal(block->place.start, block->first);
        assert_int_equal(block->file, number >= second_file);
        assert_true(block_may_have(block, index_key(name_of(number).text)));
    }
    index_free(&index);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_name_leads_to_hardly_any_block_but_its_own),
        cmocka_unit_test(joined_blocks_keep_every_record_in_its_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
