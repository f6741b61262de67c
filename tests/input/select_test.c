/* Which domains are given: repeats, shards, opt-outs and the digest. */
#include "base/disk_map.h"
#include "input/fingerprint.h"
#include "tests/input/harness.h"

static void fingerprint_is_siphash(void **state)
{
    (void)state;
    /* From `openssl mac -macopt hexkey:000102030405060708090a0b0c0d0e0f SIPHASH`. */
    struct fingerprint empty = fingerprint_of("", 0), name = fingerprint_of("example.test", 12);
    assert_int_equal(empty.low, 0xe6a825ba047f81a3);
    assert_int_equal(empty.high, 0x930255c71472f66d);
    assert_int_equal(name.low, 0x13e2417e04260750);
    assert_int_equal(name.high, 0x9a321dd6cb77a9f1);
}

static void repeats_are_found_on_disk(void **state)
{
    (void)state;
    const int domains = DISK_MAP_MEMORY / 30; /* an entry takes 32 bytes or more */
    struct buffer list = {0};
    for (int i = 0; i < domains + 1000; i++)
        buffer_printf(&list, "d%d.xa\n", i % domains);
    assert_int_equal(read_text(buffer_text(&list), (struct input_options){0}).count, domains);
    buffer_free(&list);
}

static void shards_never_change(void **state)
{
    (void)state;
    assert_int_equal(input_shard("example.com", 4), 3);
    assert_int_equal(input_shard("example.com", 7), 7);
    assert_int_equal(input_shard("example.com", 100), 7);
    assert_int_equal(input_shard("example.org", 4), 1);
    assert_int_equal(input_shard("example.org", 7), 2);
    assert_int_equal(input_shard("example.org", 100), 49);
    assert_int_equal(input_shard("xn--rksmrgs-5wao1o.example", 4), 1);
    assert_int_equal(input_shard("xn--rksmrgs-5wao1o.example", 7), 1);
    assert_int_equal(input_shard("xn--rksmrgs-5wao1o.example", 100), 53);
}

static void shards_part_the_input(void **state)
{
    (void)state;
    const char *zone = SOA "$GENERATE 1-4000 d$ NS x\n";
    struct input_totals whole = read_text(zone, (struct input_options){0}).totals, sum = {0};
    for (unsigned shard = 1; shard <= 4; shard++) {
        struct reading part = read_text(zone, (struct input_options){.shard = shard, .shards = 4});
        assert_in_range(part.count, 900, 1100);
        *strchr(part.given, ' ') = '\0';
        assert_int_equal(input_shard(part.given, 4), shard);
        sum.domains += part.totals.domains;
        sum.digest += part.totals.digest;
    }
    assert_int_equal(sum.domains, 4000);
    assert_int_equal(sum.digest, whole.digest);
    unsigned other = input_shard("a.xa", 2) % 2 + 1;
    struct reading none = read_text("a.xa\n", (struct input_options){.shard = other, .shards = 2});
    expect(&none, (struct example)EXAMPLE("an empty shard", ""));
}

static void leaves_out_opt_outs(void **state)
{
    (void)state;
    const dname *excluded[] = {(const dname *)"\1a\2xa", (const dname *)"\2xb"};
    struct reading reading =
        read_text("a.xa\nw.a.xa\naa.xa\nxa\nb.xb\na.xa\n",
                  (struct input_options){.excluded = excluded, .excluded_count = 2});
    assert_string_equal(reading.given, "aa.xa xa");
    assert_int_equal(reading.totals.excluded, 3);
    assert_int_equal(reading.totals.domains, 2);
}

static uint64_t digest_of(const char *text)
{
    return read_text(text, (struct input_options){0}).totals.digest;
}

static void digest_is_of_the_set(void **state)
{
    (void)state;
    assert_int_equal(digest_of("a.xa\nb.xa\n"), digest_of(SOA "b NS x\nA NS x\nb NS y\n"));
    assert_int_not_equal(digest_of("a.xa\nb.xa\n"), digest_of("a.xa\nc.xa\n"));
    assert_int_equal(digest_of("example.test\n"), 0x13e2417e04260750);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fingerprint_is_siphash), cmocka_unit_test(shards_never_change),
        cmocka_unit_test(shards_part_the_input),  cmocka_unit_test(leaves_out_opt_outs),
        cmocka_unit_test(digest_is_of_the_set),   cmocka_unit_test(repeats_are_found_on_disk),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
