/* Names and answers of the Cymru-style AS service. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include "resolve/cymru.h"

#include <cmocka.h>

#define TEXTS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const struct address ipv4 = {{11, 1, 0, 53}, FAMILY_IPV4};
static const struct address ipv6 = {{0x2a, 0, [15] = 0x53}, FAMILY_IPV6};

static int set_up(void **state)
{
    *state = xcalloc(1, sizeof(struct arena));
    return 0;
}

static int tear_down(void **state)
{
    arena_free(*state);
    free(*state);
    return 0;
}

static struct origin read_texts(struct arena *arena, const struct address *address,
                                const char *const *texts)
{
    struct rr records[4];
    size_t count = 0;
    for (; texts[count]; count++) {
        size_t size = strlen(texts[count]);
        uint8_t *rdata = arena_alloc(arena, size + 1);
        rdata[0] = (uint8_t)size;
        memcpy(rdata + 1, texts[count], size);
        records[count] = (struct rr){NAME_ROOT, rdata, 60, TYPE_TXT, CLASS_IN, size + 1};
    }
    struct reply reply = {.status = REPLY_ANSWERED, .answer = {records, count}};
    struct origin origin;
    cymru_read(&(struct lookup){.reply = &reply, .records = reply.answer}, address, arena, &origin);
    return origin;
}

static enum origin_status status_of(struct arena *arena, struct reply reply, bool aliased)
{
    struct origin origin;
    cymru_read(&(struct lookup){.reply = &reply, .aliased = aliased}, &ipv4, arena, &origin);
    return origin.status;
}

static void names_are_reversed_addresses(void **state)
{
    dname name[NAME_SIZE_MAX];
    char text[NAME_TEXT_SIZE];
    const dname *zone = (const dname *)"\3asn\4test";
    assert_true(cymru_name(&ipv4, zone, name));
    name_to_text(name, text);
    assert_string_equal(text, "53.0.1.11.origin.asn.test");
    assert_true(cymru_name(&ipv6, zone, name));
    name_to_text(name, text);
    assert_string_equal(
        text, "3.5.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.a.2.origin6.asn.test");
    while (name_size(zone) < 250)
        zone = name_prepend(*state, "long", zone);
    assert_false(cymru_name(&ipv4, zone, name));
}

static void the_most_specific_prefix_wins(void **state)
{
    struct origin origin = read_texts(
        *state, &ipv4,
        TEXTS("1 | 11.0.0.0/8 | XA", "hello", "30 4200000000 7 | 11.1.0.0/24 |", "2|11.1.0.0/16"));
    assert_int_equal(origin.status, ORIGIN_FOUND);
    assert_string_equal(origin.prefix_text, "11.1.0.0/24");
    assert_string_equal(origin.raw, "30 4200000000 7 | 11.1.0.0/24 |");
    assert_int_equal(origin.asn_count, 3);
    assert_memory_equal(origin.asns, ((uint32_t[]){7, 30, 4200000000}), 3 * sizeof(uint32_t));
    assert_string_equal(read_texts(*state, &ipv6, TEXTS("5 | 2A00:0::/32")).prefix_text,
                        "2a00::/32");
}

static void records_of_one_prefix_add_up_in_any_order(void **state)
{
    const char *one = "9 | 11.1.0.0/24", *other = "8 9 | 11.1.0.0/24";
    struct origin origins[] = {read_texts(*state, &ipv4, TEXTS(one, other)),
                               read_texts(*state, &ipv4, TEXTS(other, one))};
    for (size_t i = 0; i < COUNT_OF(origins); i++) {
        assert_int_equal(origins[i].asn_count, 2);
        assert_int_equal(origins[i].asns[0], 8);
        assert_string_equal(origins[i].raw, other);
    }
}

static void malformed_text_gives_no_numbers(void **state)
{
    struct origin origin = read_texts(*state, &ipv4, TEXTS("NA 4294967296 -1 | 11.1.0.0/24"));
    assert_int_equal(origin.status, ORIGIN_FOUND);
    assert_int_equal(origin.asn_count, 0);
    origin = read_texts(*state, &ipv4, TEXTS("1 | 11.1.0.0/33", "1 | 11.1.0.53 | a/b", "1 |"));
    assert_int_equal(origin.status, ORIGIN_EMPTY);
    assert_string_equal(origin.raw, "1 |");
    origin = read_texts(*state, &ipv4, TEXTS("1 | 11.1.0.0/24", "1 | 12.0.0.0/8"));
    assert_int_equal(origin.status, ORIGIN_ERROR);
    assert_int_equal(origin.asn_count, 0);
}

static void replies_without_records(void **state)
{
    struct reply reply = {.status = REPLY_ANSWERED};
    assert_int_equal(status_of(*state, reply, false), ORIGIN_EMPTY);
    assert_int_equal(status_of(*state, reply, true), ORIGIN_ERROR);
    reply.rcode = RCODE_NXDOMAIN;
    assert_int_equal(status_of(*state, reply, false), ORIGIN_EMPTY);
    assert_int_equal(status_of(*state, reply, true), ORIGIN_ERROR);
    struct rr soa = {.owner = (const dname *)"\3asn\4test", .type = TYPE_SOA};
    reply.authority = (struct section){&soa, 1};
    assert_int_equal(status_of(*state, reply, false), ORIGIN_EMPTY);
    soa.owner = name_parent(soa.owner);
    assert_int_equal(status_of(*state, reply, false), ORIGIN_ERROR);
    reply.authority.count = 0;
    reply.rcode = RCODE_SERVFAIL;
    assert_int_equal(status_of(*state, reply, false), ORIGIN_ERROR);
    reply = (struct reply){.status = REPLY_SILENT};
    assert_int_equal(status_of(*state, reply, false), ORIGIN_ERROR);
    reply.status = REPLY_WITHHELD;
    assert_int_equal(status_of(*state, reply, false), ORIGIN_UNAVAILABLE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(names_are_reversed_addresses, set_up, tear_down),
        cmocka_unit_test_setup_teardown(the_most_specific_prefix_wins, set_up, tear_down),
        cmocka_unit_test_setup_teardown(records_of_one_prefix_add_up_in_any_order, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(malformed_text_gives_no_numbers, set_up, tear_down),
        cmocka_unit_test_setup_teardown(replies_without_records, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
