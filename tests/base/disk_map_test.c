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

enum {
    VALUE_SIZE = 1000,
    TWICE_THE_CACHE = 2 * DISK_MAP_CACHE_KIB,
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
    assert_true(disk_map_remove(map, text("a")));
    assert_false(disk_map_remove(map, text("a")));
    assert_false(disk_map_get(map, text("a"), NULL));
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
    for (uint32_t i = 0; i < TWICE_THE_CACHE; i++) {
        value[0] = i;
        if (!disk_map_put(map, (struct bytes){&i, sizeof i}, (struct bytes){value, sizeof value}))
            return false;
    }
    return true;
}

static void more_than_the_cache_comes_back(void **state)
{
    (void)state;
    struct disk_map *map = disk_map_new("numbers");
    assert_true(fill(map));
    for (uint32_t i = 0; i < TWICE_THE_CACHE; i += 7) {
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(put_replaces_and_add_does_not),
        cmocka_unit_test(a_walk_is_in_order_and_ends_once),
        cmocka_unit_test(more_than_the_cache_comes_back),
        cmocka_unit_test(a_full_disk_is_an_error_that_sticks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
