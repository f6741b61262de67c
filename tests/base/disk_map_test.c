/* The map on disk. */
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/resource.h>

#include <cmocka.h>

#include "base/disk_map.h"
#include "base/hash.h"

enum {
    VALUE_SIZE = 1000,
    TWICE_THE_MEMORY = 2 * DISK_MAP_MEMORY / VALUE_SIZE,
};

static struct bytes text(const char *from)
{
    return (struct bytes){from, strlen(from)};
}

static void assert_text(struct bytes got, const char *want)
{
    assert_int_equal(got.size, strlen(want));
    assert_memory_equal(got.data, want, got.size);
}

static void put_replaces_and_add_does_not(void **state)
{
    (void)state;
    struct disk_map *map = disk_map_new("words");
    struct bytes value;
    assert_false(disk_map_get(map, text("a"), &value));
    assert_true(disk_map_add(map, text("a"), text("one")));
    assert_false(disk_map_add(map, text("a"), text("two")));
    assert_true(disk_map_get(map, text("a"), &value));
    assert_text(value, "one");
    assert_true(disk_map_put(map, text("a"), (struct bytes){0}));
    assert_true(disk_map_get(map, text("a"), &value));
    assert_text(value, "");
    disk_map_free(map);
}

static void a_walk_is_in_order_and_ends_once(void **state)
{
    (void)state;
    struct disk_map *map = disk_map_new("words");
    const char *words[] = {"c", "ab", "a", "b"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        disk_map_put(map, text(words[i]), text(words[i]));
    struct bytes key, value;
    disk_map_seek(map, text("aa"));
    for (const char *const *want = (const char *[]){"ab", "b", "c", NULL}; *want; want++) {
        assert_true(disk_map_get(map, text("a"), NULL));
        assert_true(disk_map_next(map, &key, &value));
        assert_text(key, *want);
        assert_text(value, *want);
    }
    assert_false(disk_map_next(map, &key, &value));
    assert_false(disk_map_next(map, &key, &value));
    disk_map_free(map);
}

static bool fill(struct disk_map *map)
{
    uint32_t value[VALUE_SIZE / sizeof(uint32_t)] = {0};
    for (uint32_t i = 0; i < TWICE_THE_MEMORY; i++) {
        value[0] = i;
        if (!disk_map_put(map, (struct bytes){&i, sizeof i}, (struct bytes){value, sizeof value}))
            return false;
    }
    return true;
}

static void more_than_the_memory_comes_back(void **state)
{
    (void)state;
    struct disk_map *map = disk_map_new("numbers");
    assert_true(fill(map));
    for (uint32_t i = 0; i < TWICE_THE_MEMORY; i += 7) {
        struct bytes value;
        assert_true(disk_map_get(map, (struct bytes){&i, sizeof i}, &value));
        assert_int_equal(value.size, VALUE_SIZE);
        assert_memory_equal(value.data, &i, sizeof i);
    }
    disk_map_free(map);
}

static void a_full_disk_is_an_error_that_sticks(void **state)
{
    (void)state;
    struct rlimit old;
    getrlimit(RLIMIT_FSIZE, &old);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 20, old.rlim_max});
    struct disk_map *map = disk_map_new("numbers");
    bool filled = fill(map);
    setrlimit(RLIMIT_FSIZE, &old);
    struct error error;
    assert_false(filled);
    assert_false(disk_map_put(map, text("a"), text("b")));
    assert_false(disk_map_ok(map, &error));
    assert_non_null(strstr(error.text, "cannot keep numbers in a temporary file"));
    disk_map_free(map);
}

static void a_disk_that_fills_in_a_merge_is_an_error(void **state)
{
    (void)state;
    struct rlimit old;
    struct error error;
    struct disk_map *map = disk_map_new("numbers");
    disk_map_limit_memory(map, 1);
    for (uint32_t i = 0; i < 200; i++)
        assert_true(disk_map_put(map, (struct bytes){&i, sizeof i}, text("value")));
    getrlimit(RLIMIT_FSIZE, &old);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, old.rlim_max});
    bool settled = disk_map_settle(map, &error);
    setrlimit(RLIMIT_FSIZE, &old);
    assert_false(settled);
    assert_false(disk_map_get(map, (struct bytes){&(uint32_t){0}, sizeof(uint32_t)}, NULL));
    assert_false(disk_map_ok(map, &error));
    assert_non_null(strstr(error.text, "File too large"));
    disk_map_free(map);
}

enum {
    KEYS = 3000,
    VALUE_MAX = 20000, /* more than a block, and than what is read ahead */
};

static uint32_t roll(uint64_t *dice, uint32_t sides)
{
    return (uint32_t)(hash_mix(hash_mix(++*dice, 1), 2) % sides);
}

/* They rise with the number. The first is empty, and some are the start of others. */
static struct bytes key_of(uint32_t number, uint8_t room[4])
{
    write_u16(room, (uint16_t)((number - 1) / 3));
    room[2] = room[3] = 0;
    return (struct bytes){room, number ? 2 + (number - 1) % 3 : 0};
}

static struct bytes value_of(uint32_t version, uint8_t room[VALUE_MAX])
{
    size_t size = version % 97 ? version % 50 : version % VALUE_MAX;
    for (size_t i = 0; i < size; i++)
        room[i] = (uint8_t)(version + i);
    return (struct bytes){room, size};
}

/* `versions` has 0 for a key that is absent. */
static void assert_walk(struct disk_map *map, const uint32_t *versions, uint32_t from,
                        uint32_t steps)
{
    uint8_t key_room[4], value_room[VALUE_MAX];
    struct bytes key, value;
    disk_map_seek(map, key_of(from, key_room));
    for (uint32_t i = from; i < KEYS; i++) {
        assert_int_equal(disk_map_get(map, key_of(KEYS - 1 - i, key_room), NULL),
                         versions[KEYS - 1 - i] != 0);
        if (!versions[i])
            continue;
        if (!steps--)
            return;
        assert_true(disk_map_next(map, &key, &value));
        assert_int_equal(bytes_compare(key, key_of(i, key_room)), 0);
        assert_int_equal(bytes_compare(value, value_of(versions[i], value_room)), 0);
    }
    assert_false(disk_map_next(map, &key, &value));
}

static void play(uint64_t seed, size_t memory, uint32_t puts_first)
{
    uint32_t versions[KEYS] = {0};
    uint8_t key_room[4], value_room[VALUE_MAX];
    uint64_t dice = seed << 32;
    struct disk_map *map = disk_map_new("numbers");
    disk_map_limit_memory(map, memory);
    for (uint32_t version = 1; version < 8000; version++) {
        uint32_t number = roll(&dice, KEYS), call = version > puts_first ? roll(&dice, 1000) : 0;
        struct bytes key = key_of(number, key_room), value = value_of(version, value_room), got;
        if (call < 400) {
            assert_true(disk_map_put(map, key, value));
            versions[number] = version;
        } else if (call < 600) {
            assert_int_equal(disk_map_add(map, key, value), !versions[number]);
            versions[number] = versions[number] ? versions[number] : version;
        } else if (call < 950) {
            assert_int_equal(disk_map_get(map, key, &got), versions[number] != 0);
            if (versions[number])
                assert_int_equal(bytes_compare(got, value_of(versions[number], value_room)), 0);
        } else if (call < 999) {
            assert_walk(map, versions, number, 5);
        } else {
            assert_true(disk_map_settle(map, &(struct error){0}));
        }
    }
    assert_walk(map, versions, 0, KEYS);
    disk_map_free(map);
}

static void any_mix_of_calls_agrees_with_an_array(void **state)
{
    (void)state;
    play(1, DISK_MAP_MEMORY, 0);
    play(2, 100000, 0);   /* with a filter */
    play(3, 20000, 1000); /* without */
    play(4, 2000, 0);
    play(5, 1, 4500); /* more runs than one merge takes */
}

/* A value is a rank, and then the number of its put. */
static bool has_no_lower_rank(void *dropped, struct bytes older, struct bytes newer)
{
    ++*(uint32_t *)dropped;
    return read_u32(newer.data) >= read_u32(older.data);
}

static void a_choice_meets_each_dropped_value_once(void **state)
{
    (void)state;
    const size_t limits[] = {DISK_MAP_MEMORY, 5000, 100};
    for (size_t limit = 0; limit < COUNT_OF(limits); limit++) {
        uint8_t best[100][8] = {{0}}, key_room[4], value[8];
        uint32_t dropped = 0, puts = 5000;
        uint64_t dice = limit << 16;
        struct disk_map *map = disk_map_new("ranks");
        disk_map_limit_memory(map, limits[limit]);
        disk_map_choose_with(map, has_no_lower_rank, &dropped);
        for (uint32_t i = 0; i < puts; i++) {
            uint32_t number = roll(&dice, COUNT_OF(best));
            write_u32(value, roll(&dice, 20));
            write_u32(value + 4, i);
            disk_map_put(map, key_of(number, key_room), (struct bytes){value, sizeof value});
            if (memcmp(value, best[number], sizeof value) > 0)
                memcpy(best[number], value, sizeof value);
        }
        struct bytes key, got;
        for (uint32_t i = 0; i < COUNT_OF(best); i++) {
            assert_true(disk_map_get(map, key_of(i, key_room), &got));
            assert_memory_equal(got.data, best[i], sizeof value);
        }
        disk_map_seek(map, (struct bytes){0});
        for (uint32_t i = 0; i < COUNT_OF(best); i++)
            assert_true(disk_map_next(map, &key, &got));
        assert_int_equal(dropped, puts - COUNT_OF(best));
        disk_map_free(map);
    }
}

/* Two keys fill a block, so there are more branches than are cached. */
static void long_keys_make_a_deep_tree(void **state)
{
    (void)state;
    uint8_t room[5000] = {0};
    struct bytes key = {room, sizeof room}, value;
    struct disk_map *map = disk_map_new("long keys");
    disk_map_limit_memory(map, 6 << 20);
    for (uint32_t i = 0; i < KEYS; i++) {
        write_u32(room, 2 * (i * 7 % KEYS));
        assert_true(disk_map_put(map, key, (struct bytes){room, 4}));
    }
    assert_true(disk_map_settle(map, &(struct error){0}));
    for (uint32_t i = 0; i <= 2 * KEYS; i++) {
        write_u32(room, i);
        bool found = disk_map_get(map, key, &value);
        assert_int_equal(found, i % 2 == 0 && i < 2 * KEYS);
        if (found)
            assert_int_equal(read_u32(value.data), i);
    }
    disk_map_free(map);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(put_replaces_and_add_does_not),
        cmocka_unit_test(a_walk_is_in_order_and_ends_once),
        cmocka_unit_test(more_than_the_memory_comes_back),
        cmocka_unit_test(a_full_disk_is_an_error_that_sticks),
        cmocka_unit_test(a_disk_that_fills_in_a_merge_is_an_error),
        cmocka_unit_test(any_mix_of_calls_agrees_with_an_array),
        cmocka_unit_test(a_choice_meets_each_dropped_value_once),
        cmocka_unit_test(long_keys_make_a_deep_tree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
