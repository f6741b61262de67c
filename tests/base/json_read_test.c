/* The JSON reader: what it reads, and what it refuses. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/json_read.h"

struct parsed {
    char text[256];
    struct jr_node nodes[100];
    struct jr_failure failure;
};

static bool parse(struct parsed *p, const char *text, size_t capacity)
{
    memset(p, 0, sizeof *p);
    memcpy(p->text, text, strlen(text));
    return jr_parse(p->text, strlen(text), p->nodes, capacity, &p->failure);
}

static void values_come_back_compact(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {" { \"a\" : [ 1 , -2.5e+3 , true , null ] , \"b\" : { } } ",
         "{\"a\":[1,-2.5e+3,true,null],\"b\":{}}"},
        {"\"\\u00e9\\ud83d\\ude00\\/\\n \xc3\xa9\"",
         "\"\xc3\xa9\xf0\x9f\x98\x80/\\u000a \xc3\xa9\""},
        {"{\"k\\u0000\":\"\\u0000\"}", "{\"k\\\\000\":\"\\\\000\"}"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct parsed p;
        struct buffer out = {0};
        assert_true(parse(&p, cases[i][0], COUNT_OF(p.nodes)));
        jr_write(&out, p.nodes);
        assert_string_equal(buffer_text(&out), cases[i][1]);
        buffer_free(&out);
    }
}

static void faults_are_found_at_their_place(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        size_t offset;
    } cases[] = {
        {"", 0},
        {"[1,]", 3},
        {"{\"a\":1,}", 7},
        {"{\"a\" 1}", 5},
        {"[01]", 2},
        {"1.", 2},
        {"[1 2]", 3},
        {"tru", 0},
        {"{} x", 3},
        {"\"a", 2},
        {"\"a\tb\"", 2},
        {"\"\\x\"", 2},
        {"\"\\u12\"", 5},
        {"\"\\ud800\"", 7},
        {"\"\xc0\xaf\"", 1},
        {"\"\xff\"", 1},
        {"[}", 1},
        {"\"\xe2\x82\"", 1},
        {"\"\xed\xa0\x80\"", 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct parsed p;
        assert_false(parse(&p, cases[i].text, COUNT_OF(p.nodes)));
        assert_non_null(p.failure.why);
        assert_int_equal(p.failure.offset, cases[i].offset);
    }
}

static void depth_and_nodes_are_bounded(void **state)
{
    (void)state;
    struct parsed p;
    char deep[JR_DEPTH_MAX + 2] = {0};
    assert_false(parse(&p, memset(deep, '[', JR_DEPTH_MAX + 1), COUNT_OF(p.nodes)));
    assert_string_equal(p.failure.why, "too deep a nesting");
    assert_false(parse(&p, "[1,2]", 2));
    assert_null(p.failure.why);
    assert_true(parse(&p, "[1,2]", 3));
}

static void members_and_integers(void **state)
{
    (void)state;
    struct parsed p;
    int64_t number = 0;
    assert_true(parse(&p, "{\"in\":{\"n\":1},\"n\":-42,\"r\":1.0,\"big\":9999999999999999999}", 9));
    assert_true(jr_integer(jr_get(p.nodes, "n"), &number));
    assert_int_equal(number, -42);
    assert_false(jr_integer(jr_get(p.nodes, "r"), &number));
    assert_false(jr_integer(jr_get(p.nodes, "big"), &number));
    assert_null(jr_get(jr_get(p.nodes, "absent"), "n"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_come_back_compact),
        cmocka_unit_test(faults_are_found_at_their_place),
        cmocka_unit_test(depth_and_nodes_are_bounded),
        cmocka_unit_test(members_and_integers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
