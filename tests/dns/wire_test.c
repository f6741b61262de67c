/* Names, addresses, questions and the reply parser. */
#include <arpa/inet.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#include "base/hash.h"
#include "dns/question.h"
#include "dns/reply.h"

#define WIRE(text) (const uint8_t *)(text), sizeof(text) - 1
/* A reply to A.test, with this many answer records. */
#define HEAD(answers, type) "\0\1\x84\0\0\1\0" answers "\0\0\0\0\1A\4test\0\0" type "\0\1"
#define RR(type, size) "\xc0\x0c\0" type "\0\1\0\0\0\x3c\0" size

static void names_go_to_text_and_back(void **state)
{
    (void)state;
    dname name[NAME_SIZE_MAX];
    char text[NAME_TEXT_SIZE];
    assert_true(name_from_text("A\\.b\\032\\255.Test.", name));
    assert_memory_equal(name, "\5a.b \xff\4test", 12);
    name_to_text(name, text);
    assert_string_equal(text, "a\\.b\\032\\255.test");
    assert_true(name_from_text(".", name) && name_is_root(name));
    const char *bad[] = {"", "a..b", ".a", "a\\", "a\\25", "a\\256"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(name_from_text(bad[i], name));
}

static void names_end_at_255_octets(void **state)
{
    (void)state;
    dname name[NAME_SIZE_MAX];
    char text[256] = "";
    memset(text, 'a', 254);
    text[63] = text[127] = text[191] = '.';
    assert_false(name_from_text(text, name));
    text[253] = '\0';
    assert_true(name_from_text(text, name));
    assert_int_equal(name_size(name), 255);
    text[63] = 'a';
    text[64] = '\0';
    assert_false(name_from_text(text, name));
}

static void a_zone_holds_whole_labels(void **state)
{
    (void)state;
    assert_true(name_is_within((const dname *)"\1a\4test", (const dname *)"\4test"));
    assert_false(name_is_within((const dname *)"\6a\4test", (const dname *)"\4test"));
    assert_false(name_is_within((const dname *)"\4test", (const dname *)"\1a\4test"));
}

static void ipv6_text_is_that_of_the_c_library(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < 2000; round++) {
        uint8_t octets[16] = {0};
        for (size_t i = 0; i < 8; i++) {
            uint64_t dice = hash_mix(hash_mix(round, i), 5);
            write_u16(octets + 2 * i,
                      dice & 1 || i == 5 ? (uint16_t)(dice >> 8) >> (dice >> 1 & 7) | 1 : 0);
        }
        struct address address = address_from_octets(octets, 16);
        char ours[ADDRESS_TEXT_SIZE], theirs[INET6_ADDRSTRLEN];
        address_to_text(&address, ours);
        assert_string_equal(ours, inet_ntop(AF_INET6, octets, theirs, sizeof theirs));
    }
}

static void prefixes_and_reverse_names(void **state)
{
    (void)state;
    struct prefix prefix;
    struct address inside, outside;
    char text[NAME_TEXT_SIZE];
    dname name[NAME_SIZE_MAX];
    assert_true(prefix_from_text("192.0.2.130/25", &prefix));
    prefix_to_text(&prefix, text);
    assert_string_equal(text, "192.0.2.128/25");
    assert_true(address_from_text("192.0.2.200", &inside) &&
                address_from_text("192.0.2.1", &outside));
    assert_true(prefix_contains(&prefix, &inside) && !prefix_contains(&prefix, &outside));
    assert_false(prefix_from_text("192.0.2.0/33", &prefix) || prefix_from_text("::/", &prefix));
    assert_true(address_reverse_name(&inside, NULL, name));
    name_to_text(name, text);
    assert_string_equal(text, "200.2.0.192.in-addr.arpa");
}

static void queries_carry_every_edns_field(void **state)
{
    (void)state;
    struct question question = question_dnssec((const dname *)"\1A", TYPE_SOA);
    question.form.edns_version = 1;
    question.form.edns_option = 137;
    uint8_t wire[QUERY_SIZE_MAX];
    const char wanted[] = "\1\2\0\0\0\1\0\0\0\0\0\1\1A\0\0\6\0\1"
                          "\0\0\x29\4\xd0\0\1\x80\0\0\4\0\x89\0\0";
    assert_int_equal(question_to_wire(&question, 0x102, wire), sizeof wanted - 1);
    assert_memory_equal(wire, wanted, sizeof wanted - 1);
}

static void a_reply_must_match_its_question(void **state)
{
    (void)state;
    struct question question = question_dns((const dname *)"\1a\4test", TYPE_NS);
    assert_true(question_matches(&question, WIRE(HEAD("\0", "\2"))));
    assert_false(question_matches(&question, WIRE(HEAD("\0", "\6"))));
    assert_false(
        question_matches(&question, WIRE("\0\1\x04\0\0\1\0\0\0\0\0\0\1a\4test\0\0\2\0\1")));
    assert_true(question_matches(&question, WIRE("\0\1\x80\1\0\0\0\0\0\0\0\0"))); /* FORMERR */
    assert_false(question_matches(&question, WIRE("\0\1\x84\0\0\0\0\0\0\0\0\0")));
    struct question transfer = question_tcp(question.name, TYPE_AXFR);
    assert_true(question_matches(&transfer, WIRE("\0\1\x84\0\0\0\0\1\0\0\0\0")));
}

static void names_come_out_whole_and_in_lower_case(void **state)
{
    (void)state;
    struct arena arena = {0};
    const struct reply *reply =
        reply_parse(&arena, WIRE(HEAD("\1", "\x0f") RR("\x0f", "\7") "\0\5\2MX\xc0\x0c"));
    assert_true(reply_authoritative(reply));
    assert_string_equal((const char *)reply->qname, "\1A\4test");
    assert_string_equal((const char *)reply->answer.at[0].owner, "\1a\4test");
    assert_string_equal((const char *)rr_target(&reply->answer.at[0]), "\2mx\1a\4test");
    arena_free(&arena);
}

static const dname *owner_when_asked(struct arena *arena, const dname *asked)
{
    return reply_parse_about(arena, WIRE(HEAD("\1", "\1") RR("\1", "\4") "\1\2\3\4"), asked)
        ->answer.at[0]
        .owner;
}

static void an_owner_borrows_only_the_very_name_that_was_asked(void **state)
{
    (void)state;
    static const dname same[] = "\1a\4test", upper[] = "\1A\4test", other[] = "\1b\4test";
    struct arena arena = {0};
    assert_ptr_equal(owner_when_asked(&arena, same), same);
    assert_memory_equal(owner_when_asked(&arena, upper), same, sizeof same);
    assert_memory_equal(owner_when_asked(&arena, other), same, sizeof same);
    arena_free(&arena);
}

static void a_bad_record_is_set_aside(void **state)
{
    (void)state;
    struct arena arena = {0};
    const struct reply *reply =
        reply_parse(&arena, WIRE(HEAD("\3", "\1") RR("\x1c", "\4") "\1\2\3\4" RR("\2", "\0")
                                     RR("\1", "\4") "\1\2\3\4"));
    assert_int_equal(reply->malformed.count, 2);
    assert_int_equal(reply->answer.count, 1);
    assert_int_equal(reply->answer.at[0].type, TYPE_A);
    arena_free(&arena);
}

static void a_broken_message_is_no_reply(void **state)
{
    (void)state;
    struct arena arena = {0};
    assert_null(reply_parse(&arena, WIRE(HEAD("\2", "\1") RR("\1", "\4") "\1\2\3\4")));
    assert_null(reply_parse(&arena, WIRE(HEAD("\1", "\1") RR("\1", "\5") "\1\2\3\4")));
    /* A pointer in RDATA to the start of that RDATA. */
    assert_null(reply_parse(&arena, WIRE(HEAD("\1", "\2") RR("\2", "\5") "\2ns\xc0\x24")));
    arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_go_to_text_and_back),
        cmocka_unit_test(names_end_at_255_octets),
        cmocka_unit_test(a_zone_holds_whole_labels),
        cmocka_unit_test(ipv6_text_is_that_of_the_c_library),
        cmocka_unit_test(prefixes_and_reverse_names),
        cmocka_unit_test(queries_carry_every_edns_field),
        cmocka_unit_test(a_reply_must_match_its_question),
        cmocka_unit_test(names_come_out_whole_and_in_lower_case),
        cmocka_unit_test(an_owner_borrows_only_the_very_name_that_was_asked),
        cmocka_unit_test(a_bad_record_is_set_aside),
        cmocka_unit_test(a_broken_message_is_no_reply),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
