/* Tables, heaps, timers, arenas and JSON. */
#include <jansson.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/arena.h"
#include "base/hash.h"
#include "base/heap.h"
#include "base/json.h"
#include "base/table.h"
#include "base/wheel.h"

static uint64_t draw(uint64_t *state, uint64_t below)
{
    return hash_mix(hash_mix(++*state, 7), 11) % below;
}

static void table_agrees_with_an_array(void **state)
{
    (void)state;
    uint64_t seed = 1;
    uint32_t keys[500];
    bool present[COUNT_OF(keys)] = {false};
    struct table table = {0};
    for (uint32_t i = 0; i < COUNT_OF(keys); i++)
        keys[i] = i;
    size_t count = 0;
    for (int step = 0; step < 20000; step++) {
        size_t i = draw(&seed, COUNT_OF(keys)), other = draw(&seed, COUNT_OF(keys));
        count -= present[i];
        present[i] = draw(&seed, 2);
        count += present[i];
        if (present[i])
            table_put(&table, &keys[i], sizeof keys[i], &keys[i]);
        else
            table_remove(&table, &keys[i], sizeof keys[i]);
        assert_ptr_equal(table_get(&table, &keys[other], 4), present[other] ? &keys[other] : NULL);
        assert_int_equal(table.count, count);
    }
    table_free(&table);
}

static bool is_lower(const void *a, const void *b)
{
    return *(const size_t *)a < *(const size_t *)b;
}

static void heap_gives_the_lowest_first(void **state)
{
    (void)state;
    uint64_t seed = 3;
    size_t values[2000], waiting[50] = {0}, count = 0;
    void *heap[COUNT_OF(values)];
    for (size_t pushed = 0; pushed < COUNT_OF(values) || count;) {
        if (pushed < COUNT_OF(values) && (!count || draw(&seed, 3))) {
            values[pushed] = draw(&seed, COUNT_OF(waiting));
            waiting[values[pushed]]++;
            heap_push(heap, &count, &values[pushed++], is_lower);
            continue;
        }
        size_t lowest = 0;
        while (!waiting[lowest])
            lowest++;
        waiting[lowest]--;
        assert_int_equal(*(size_t *)heap_pop(heap, &count, is_lower), lowest);
    }
}

static void timers_are_never_early_and_at_most_a_tick_late(void **state)
{
    (void)state;
    uint64_t seed = 2;
    struct wheel *wheel = xmalloc(sizeof *wheel);
    struct timer timers[300] = {0};
    int64_t due_us[COUNT_OF(timers)], now_us = 5000000;
    wheel_init(wheel, now_us);
    for (size_t i = 0; i < COUNT_OF(timers); i++) {
        due_us[i] = now_us + (int64_t)draw(&seed, 20000000); /* several turns of the wheel */
        timer_set(wheel, &timers[i], due_us[i]);
    }
    timer_cancel(&timers[0]);
    size_t fired = 0;
    for (; now_us < 26000000; now_us = wheel_next_us(wheel)) {
        for (struct timer *timer; (timer = wheel_pop(wheel, now_us)); fired++)
            assert_in_range(now_us - due_us[timer - timers], 0, WHEEL_TICK_US);
    }
    assert_int_equal(fired, COUNT_OF(timers) - 1);
    free(wheel);
}

static void arena_arrays_keep_their_items(void **state)
{
    (void)state;
    struct arena_pool pool = {0};
    struct arena arena = {.pool = &pool};
    for (int round = 0; round < 2; round++) {
        size_t *items = NULL;
        for (size_t i = 0; i < 5000; i++) {
            items = arena_extend(&arena, items, i, sizeof *items);
            items[i] = i;
        }
        for (size_t i = 0; i < 5000; i++)
            assert_int_equal(items[i], i);
        arena_free(&arena);
        assert_int_equal(arena.bytes, 0);
    }
    arena_pool_free(&pool);
}

static void json_has_its_commas_and_escapes(void **state)
{
    (void)state;
    struct buffer out = {0};
    jw_open(&out, '{');
    jw_number(jw_key(&out, "n"), INT64_MIN);
    jw_open(jw_key(&out, "list"), '[');
    jw_bytes(&out, "a\"\\\n\0\xff\xc3\xa5\xed\xa0\x80", 11);
    jw_string(&out, NULL);
    jw_time(&out, 1800000000);
    jw_close(&out, ']');
    jw_bool(jw_key(&out, "b"), true);
    jw_close(&out, '}');
    assert_string_equal(
        buffer_text(&out),
        "{\"n\":-9223372036854775808,\"list\":[\"a\\\"\\\\\\u000a\\\\000\\\\255\xc3\xa5"
        "\\\\237\\\\160\\\\128\",null,\"2027-01-15T08:00:00Z\"],\"b\":true}");
    buffer_free(&out);
}

static void any_bytes_are_valid_json(void **state)
{
    (void)state;
    static const uint8_t odd[] = {0,    '"',  '\\', 'a',  0x7f, 0x80, 0x8f, 0x90, 0x9f,
                                  0xa0, 0xbf, 0xc0, 0xc2, 0xe0, 0xed, 0xf0, 0xf4, 0xf5};
    uint64_t seed = 3;
    struct buffer out = {0};
    for (int round = 0; round < 20000; round++) {
        uint8_t bytes[6];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = odd[draw(&seed, sizeof odd)];
        out.size = 0;
        jw_bytes(&out, bytes, sizeof bytes);
        json_t *value = json_loadb(out.data, out.size, JSON_DECODE_ANY, NULL);
        assert_true(json_is_string(value));
        json_decref(value);
    }
    buffer_free(&out);
}

static void a_byte_is_written_alike_at_each_place_of_a_long_text(void **state)
{
    (void)state;
    static const char plain[] = "xxxxxxxxxxxxxxxxx";
    struct buffer alone = {0}, within = {0}, expected = {0};
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
        for (int place = 0; place < (int)sizeof plain - 1; place++) {
            uint8_t text[sizeof plain];
            memcpy(text, plain, sizeof plain);
            text[place] = (uint8_t)byte;
            alone.size = within.size = expected.size = 0;
            jw_bytes(&alone, text + place, 1);
            jw_bytes(&within, text, sizeof plain - 1);
            buffer_printf(&expected, "\"%.*s%.*s%s\"", place, plain, (int)alone.size - 2,
                          alone.data + 1, plain + place + 1);
            assert_string_equal(buffer_text(&within), buffer_text(&expected));
        }
    }
    buffer_free(&alone);
    buffer_free(&within);
    buffer_free(&expected);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(table_agrees_with_an_array),
        cmocka_unit_test(heap_gives_the_lowest_first),
        cmocka_unit_test(timers_are_never_early_and_at_most_a_tick_late),
        cmocka_unit_test(arena_arrays_keep_their_items),
        cmocka_unit_test(json_has_its_commas_and_escapes),
        cmocka_unit_test(any_bytes_are_valid_json),
        cmocka_unit_test(a_byte_is_written_alike_at_each_place_of_a_long_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
