/* Zone files: syntax, the apex, directives and transfers. */
#include <stdlib.h>

#include "base/buffer.h"
#include "tests/input/harness.h"

#define A_NS "a.xa. NS ns.xb.\n"
#define B_NS "b.xa. NS ns.xb.\n"
#define DIG "; <<>> DiG 9.18.1 <<>> @ns.xa xa AXFR\n"

static void reads_the_forms_of_records(void **state)
{
    EXAMPLES(
        EXAMPLE(SOA "A.XA. in 1h30m ns NS.XB.\nb 60 NS ns\n NS ns2\na NS ns2.xb.\n", "a.xa b.xa"),
        EXAMPLE("$ORIGIN XA.\n@ SOA a b (\n 1 ; one\n 2 3 4 5 )\n NS a\nNS NS x\nIN NS x\n9 NS x\n",
                "ns.xa in.xa 9.xa"),
        EXAMPLE(SOA "$ORIGIN co\na NS x\n$origin .\nb.xa NS x\n", "a.co.xa b.xa"),
        EXAMPLE(SOA "a TXT \"; ( \\\" \"\n\tNS x\nb ( 60\n IN NS\n x )\n", "a.xa b.xa"),
        EXAMPLE(SOA "a NSEC b ( NS\nDS RRSIG )\nb RRSIG NS 13 2 1 2 3 4 xa. AA\nc NS x\n", "c.xa"),
        EXAMPLE(SOA "a CLASS1 TYPE2 \\# 4 02 6e73 00\nb CH NS x\nc TYPE65280 \\# 0\n", "a.xa"),
        EXAMPLE(SOA "\\065b NS x\nRäksmörgås NS x\n0/25 NS x\n",
                "ab.xa xn--rksmrgs-5wao1o.xa 0/25.xa"),
        EXAMPLE("# exported\n" SOA "// more\na NS x # remark\r\nb NS x\r", "a.xa b.xa"),
        EXAMPLE(SOA A_NS "xb. SOA a b 1 2 3 4 5\n@ NS x\nb NS x\n", "a.xa b.xb"));
}

static void finds_the_apex_without_soa(void **state)
{
    EXAMPLES(EXAMPLE("xa. NS ns.xb.\n" A_NS B_NS, "a.xa b.xa"),
             EXAMPLE(A_NS "xa. NS ns.xb.\n" B_NS "xa. NS ns2.xb.\n", "a.xa b.xa"),
             EXAMPLE(A_NS B_NS "xa. NS ns.xb.\nns.xb. A 192.0.2.1\n", "a.xa b.xa"),
             EXAMPLE(A_NS "c.a.xa. NS ns.xb.\n" B_NS, "c.a.xa a.xa b.xa"),
             EXAMPLE("xa. NS ns.xb.\n" A_NS "xb. NS ns.xb.\n. NS ns.xb.\n", "a.xa xa xb"),
             EXAMPLE(A_NS "ns.a.xa. A 192.0.2.1\n", "a.xa"),
             EXAMPLE(A_NS "xa. NS ns.xb.\n" SOA B_NS, "a.xa b.xa"), EXAMPLE(A_NS SOA, "a.xa"),
             EXAMPLE("$ORIGIN xa.\n@ NS ns.xb.\n", NULL, "no domains"),
             EXAMPLE(SOA "xa. NS ns.xb.\n", NULL, "no domains"),
             EXAMPLE(SOA ". NS ns.xb.\na.xb. NS ns.xb.\n", "a.xb", ":3: 'a.xb' lies outside"));
}

static void asks_for_a_missing_origin(void **state)
{
    EXAMPLES(EXAMPLE("@ SOA a b 1 2 3 4 5\na NS x\n", NULL, "--origin"),
             EXAMPLE("a NS ns.xb.\n", NULL, "--origin"),
             EXAMPLE("@ SOA a b 1 2 3 4 5\na NS x\n", "a.xa", .origin = "XA."),
             EXAMPLE("a NS x\nb NS x\n", "a.xa b.xa", .origin = "xa"),
             EXAMPLE("a.xa 60 IN NS ns.xb\nb.xa 60 IN NS ns.xb\n", "a.xa b.xa", "to be complete"),
             EXAMPLE("$ORIGIN xa\na NS x\n", "a.xa", "no final dot"),
             EXAMPLE(SOA "$ORIGIN a..b\na NS x\n", NULL, ":2: the origin"));
}

static void goes_on_after_a_bad_line(void **state)
{
    EXAMPLES(EXAMPLE(SOA "a A 192.0.2.1\nb..c NS x\n NS y\n" B_NS, "b.xa", ":4: the record has no"),
             EXAMPLE(SOA "a NSS x\n" B_NS, "b.xa", ":2: expected a TTL"),
             EXAMPLE(SOA "a 4294967296 NS x\n" B_NS, "b.xa", ":2: expected a TTL"),
             EXAMPLE(SOA "a NS\n" B_NS, "b.xa", ":2: the record has no data"),
             EXAMPLE(SOA "a NS x y\n" B_NS, "b.xa", ":2: bad record data 'x y'"),
             EXAMPLE(SOA "a A 192.0.2\n" B_NS, "b.xa", ":2: bad record data"),
             EXAMPLE(SOA "a DS 1 13 2 abc\n" B_NS, "b.xa", ":2: bad record data"),
             EXAMPLE(SOA "* NS x\n" B_NS, "b.xa", ":2: a character"),
             EXAMPLE(SOA "r\xe4k NS x\n" B_NS, "b.xa", "not UTF-8"),
             EXAMPLE(SOA "a TXT \"open\n" B_NS, "b.xa", ":2: a quotation mark"),
             EXAMPLE(SOA "a TXT ( x\n" B_NS "c NS x\n", "b.xa c.xa", ":2: a parenthesis"),
             EXAMPLE(SOA "a TXT ( x\nb NS x\nc NS x\n", NULL, ":2: the file is cut short"),
             EXAMPLE(SOA "$WHAT x\n$TTL x\n" B_NS, "b.xa", ":3: bad TTL"),
             EXAMPLE("Terms of use apply\n" SOA B_NS, "b.xa", ":1: expected"));
}

static void generates(void **state)
{
    EXAMPLES(EXAMPLE(SOA "$GENERATE 1-5/2 d$ NS ns$.xb.\n", "d1.xa d3.xa d5.xa"),
             EXAMPLE(SOA "$GENERATE 9-10 d${1,3,X}-${-9} 60 IN NS \"x\"\n", "d00a-0.xa d00b-1.xa"),
             EXAMPLE(SOA "$GENERATE 26-26 ${0,5,n}.${0,0,o} NS x\n", "a.1.0.32.xa"),
             EXAMPLE(SOA "$GENERATE 1-2 h$ A 192.0.2.$\n" B_NS, "b.xa"),
             EXAMPLE(SOA "$GENERATE 4294967295-4294967295 d$ NS x\n", "d4294967295.xa"),
             EXAMPLE(SOA "$GENERATE 2-1 d$ NS x\n" B_NS, "b.xa", "bad range"),
             EXAMPLE(SOA "$GENERATE 1-2/0 d$ NS x\n" B_NS, "b.xa", "bad range"),
             EXAMPLE(SOA "$GENERATE 1-2 d${-5} NS x\n" B_NS, "b.xa", "cannot expand"),
             EXAMPLE(SOA "$GENERATE 0-4294967295 d$ NS x\n", NULL, "too large"),
             EXAMPLE(SOA "$GENERATE 0-99999999999 d$ NS x\n" B_NS, NULL, "too large"));
    assert_int_equal(
        read_text(SOA "$GENERATE 1-9 ..$ NS x\n", (struct input_options){0}).totals.bad_lines, 1);
}

static void judges_transfers(void **state)
{
    EXAMPLES(EXAMPLE(DIG SOA A_NS "key. 0 ANY TSIG hmac-sha256. 1 2 0 3 NOERROR 0\n" SOA, "a.xa"),
             EXAMPLE(DIG SOA A_NS, NULL, "cut short"),
             EXAMPLE(DIG SOA A_NS DIG SOA B_NS SOA, NULL, "cut short"),
             EXAMPLE(DIG "; Transfer failed.\n", NULL, ":2: the zone transfer failed"),
             EXAMPLE(DIG SOA A_NS ";; communications error: end of file\n", NULL, "end of file"),
             EXAMPLE(DIG ";; communications error: timed out\n" SOA A_NS SOA, "a.xa"),
             EXAMPLE(";; connection timed out; no servers could be reached\n", NULL, "failed"),
             EXAMPLE(";; AXFR for xa.\n" SOA A_NS, NULL, "cut short"),
             EXAMPLE("; <<>> DiG 9 <<>> xa AXFR +onesoa\n" SOA A_NS, "a.xa"),
             EXAMPLE("; <<>> DiG 9 <<>> @axfr.xa a.xa NS\n" A_NS, "a.xa"));
}

static void put(const char *folder, int number, const char *text)
{
    char path[64];
    snprintf(path, sizeof path, "%s/%d", folder, number);
    FILE *file = text ? fopen(path, "w") : NULL;
    if (file) {
        fputs(text, file);
        fclose(file);
    } else {
        unlink(path);
    }
}

static void expect_file(const char *folder, struct example example)
{
    char path[64];
    snprintf(path, sizeof path, "%s/0", folder);
    put(folder, 0, example.text);
    struct reading reading = read_path(path, (struct input_options){0});
    expect(&reading, example);
}

static void includes(void **state)
{
    (void)state;
    char folder[] = "/tmp/zonesweep-include-XXXXXX", text[32];
    assert_non_null(mkdtemp(folder));
    put(folder, 1, "a NS x\n$ORIGIN xb.\n..\n");
    expect_file(folder, (struct example)EXAMPLE(SOA "o A 192.0.2.1\n$INCLUDE 1 co\n NS x\nb NS x\n"
                                                    "$include \"1\"\n",
                                                "a.co.xa o.xa b.xa a.xa", "/1:3: "));
    expect_file(folder, (struct example)EXAMPLE(SOA "$INCLUDE none\n", NULL, "No such file"));
    expect_file(folder, (struct example)EXAMPLE(SOA "$INCLUDE .\n", NULL, "not a regular file"));
    put(folder, 1, "$INCLUDE 0\n");
    expect_file(folder, (struct example)EXAMPLE(SOA "$INCLUDE 1\n", NULL, "loop"));
    for (int i = 1; i <= 10; i++) {
        snprintf(text, sizeof text, "$INCLUDE %d\n", i + 1);
        put(folder, i, text);
    }
    put(folder, 11, A_NS);
    expect_file(folder, (struct example)EXAMPLE(SOA "$INCLUDE 2\n", "a.xa"));
    expect_file(folder, (struct example)EXAMPLE(SOA "$INCLUDE 1\n", NULL, "too deep"));
    for (int i = 0; i <= 11; i++)
        put(folder, i, NULL);
    assert_int_equal(rmdir(folder), 0);
}

static void reads_past_a_long_preamble(void **state)
{
    (void)state;
    struct buffer text = {0};
    for (int i = 0; i < 100000; i++)
        buffer_add_text(&text, "; the terms of use go on and on\n");
    buffer_add_text(&text, SOA "..\n" A_NS);
    struct example example = EXAMPLE(buffer_text(&text), "a.xa", ":100002: ");
    run_examples(&example, 1);
    buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_the_forms_of_records),
        cmocka_unit_test(finds_the_apex_without_soa),
        cmocka_unit_test(asks_for_a_missing_origin),
        cmocka_unit_test(goes_on_after_a_bad_line),
        cmocka_unit_test(generates),
        cmocka_unit_test(judges_transfers),
        cmocka_unit_test(includes),
        cmocka_unit_test(reads_past_a_long_preamble),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
