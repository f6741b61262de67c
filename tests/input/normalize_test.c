/* The normalisation of names, and the BASIC00 messages that follow from it. */
#include "base/buffer.h"
#include "checks/check.h"
#include "dns/normalize.h"
#include "tests/input/harness.h"

#define L10 "abcdefghij"
#define L61 L10 L10 L10 L10 L10 L10 "k"
#define L63 L61 "lm"
#define N253 L63 "." L63 "." L63 "." L61

void basic00_run(struct check *c);

/* Stands in for the scanner, which BASIC00 needs only for its message. */
struct reporter {
    struct check check;
    enum tag tag;
    size_t count;
    char argument[2 * NAME_QUOTE_SIZE];
};

bool report_begin(struct check *c, enum tag tag)
{
    struct reporter *reporter = CONTAINER_OF(c, struct reporter, check);
    reporter->tag = tag;
    reporter->count++;
    return true;
}

void report_write(struct check *c, enum tag tag, const struct arg *args, size_t count)
{
    (void)tag;
    struct reporter *reporter = CONTAINER_OF(c, struct reporter, check);
    if (count)
        snprintf(reporter->argument, sizeof reporter->argument, "%s=%.*s", args->name,
                 (int)args->number, (const char *)args->data);
}

static void normalises(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {".", "."},
        {"。", "."},
        {" \tExample.XA.\xe3\x80\x80", "example.xa"},
        {"_a.0/25.-b-.ab--c", "_a.0/25.-b-.ab--c"},
        {"XN--ANYTHING.xa", "xn--anything.xa"},
        {"MALMÖ．xa｡", "xn--malm-8qa.xa"},
        {"malmo\xcc\x88.xa", "xn--malm-8qa.xa"},
        {"straße.xa", "xn--strae-oqa.xa"},
        {"STRAẞE.xa", "xn--strae-oqa.xa"},
        {N253 ".", N253},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        dname name[NAME_SIZE_MAX];
        char text[NAME_TEXT_SIZE];
        assert_true(name_normalize(pairs[i][0], name, NULL));
        name_to_text(name, text);
        assert_string_equal(text, pairs[i][1]);
    }
}

static void reports_each_fault(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        enum tag tag;
        const char *argument;
    } faults[] = {
        {" ", TAG_EMPTY_DOMAIN_NAME, ""},
        {".İ", TAG_AMBIGUOUS_DOWNCASING, "unicode_name=LATIN CAPITAL LETTER I WITH DOT ABOVE"},
        {"。a..b", TAG_INITIAL_DOT, ""},
        {"a!.。b", TAG_REPEATED_DOTS, ""},
        {"a.xa..", TAG_REPEATED_DOTS, ""},
        {L63 "x.A b", TAG_INVALID_ASCII, "label=A b"},
        {"a.☃.xa", TAG_INVALID_U_LABEL, "label=☃"},
        {"å!.xa", TAG_INVALID_U_LABEL, "label=å!"},
        {"å b.xa", TAG_INVALID_U_LABEL, "label=å b"},
        {"\xc2\xad.xa", TAG_INVALID_U_LABEL, "label=\xc2\xad"},
        {"\xe5.xa", TAG_INVALID_U_LABEL, "label=\xe5"},
        {N253 "." L63 "x", TAG_LABEL_TOO_LONG, "label=" L63 "x"},
        {N253 "x", TAG_DOMAIN_NAME_TOO_LONG, ""},
    };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        dname name[NAME_SIZE_MAX];
        if (name_normalize(faults[i].text, name, NULL))
            fail_msg("'%s' passed", faults[i].text);
        struct zone_view zone = {0};
        struct reporter reporter = {.check = {.zone = &zone, .input = faults[i].text}};
        basic00_run(&reporter.check);
        assert_int_equal(reporter.count, 1);
        assert_int_equal(reporter.tag, faults[i].tag);
        assert_string_equal(reporter.argument, faults[i].argument);
    }
}

static void is_silent_on_a_good_name(void **state)
{
    (void)state;
    struct zone_view zone = {.name = NAME_ROOT};
    struct reporter reporter = {.check.zone = &zone};
    basic00_run(&reporter.check);
    assert_int_equal(reporter.count, 0);
}

static void quotes(void **state)
{
    (void)state;
    char quote[NAME_QUOTE_SIZE];
    assert_string_equal(name_quote("å\0\x1b\xc0\x80\xed\xa0\x80\xc3", 10, quote),
                        "å\\000\\027\\192\\128\\237\\160\\128\\195");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(normalises),
        cmocka_unit_test(reports_each_fault),
        cmocka_unit_test(is_silent_on_a_good_name),
        cmocka_unit_test(quotes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
