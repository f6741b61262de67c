/* Root hints, opt-out lists and per-prefix limits. */
#include "config/exclude.h"
#include "config/hints.h"
#include "config/prefix_limits.h"
#include "tests/config/fixture.h"

struct bad_file {
    const char *text, *error;
};

static void assert_all_refused(struct fixture *f,
                               bool (*read)(const char *, struct settings *, struct error *),
                               const struct bad_file *files, size_t count)
{
    for (size_t i = 0; i < count; i++)
        assert_refused(f, read(file_of(f, files[i].text), &f->settings, &f->error), files[i].error);
}

static void built_in_hints_have_13_names_in_both_families(void **state)
{
    struct fixture *f = *state;
    assert_true(hints_read(NULL, &f->settings, &f->error));
    assert_int_equal(f->settings.roots.count, 26);
    assert_string_equal(f->settings.roots.at[0]->text, "a.root-servers.net/198.41.0.4");
    assert_string_equal(f->settings.roots.at[25]->text, "m.root-servers.net/202.12.27.33");
}

static void hints_take_every_layout(void **state)
{
    struct fixture *f = *state;
    const char *path = file_of(f, "; comment\r\n$TTL 1h\n"
                                  "B.ROOT.XA. IN 5 A 192.0.2.2\n"
                                  "\t3600 AAAA 2001:DB8::2 ; the same owner\n"
                                  "stray.xa. A 192.0.2.9\n"
                                  ".  3600000 IN NS B.ROOT.XA.\n"
                                  "@ ns without-address.xa.");
    assert_true(hints_read(path, &f->settings, &f->error));
    assert_int_equal(f->settings.roots.count, 2);
    assert_string_equal(f->settings.roots.at[0]->text, "b.root.xa/192.0.2.2");
    assert_string_equal(f->settings.roots.at[1]->text, "b.root.xa/2001:db8::2");
}

static void bad_hints_are_refused(void **state)
{
    static const struct bad_file files[] = {
        {"", "no root name server"},
        {". NS a.xa.\n", "no root name server"},
        {". NS a.xa.\na.xa. A 2001:db8::1\n", ":2: '2001:db8::1' is not an IPv4 address"},
        {"xa. NS a.xa.\n", ":1: an NS record in root hints must belong to the root"},
        {". CNAME a.xa.\n", "not 'CNAME'"},
        {". NS\n", "expected NAME"},
        {". NS a..xa\n", "not a domain name"},
    };
    assert_all_refused(*state, hints_read, files, COUNT_OF(files));
}

static bool is_excluded(const struct fixture *f, const char *text)
{
    dname name[NAME_SIZE_MAX];
    assert_true(name_from_text(text, name));
    return exclude_has_domain(&f->settings, name);
}

static void opt_outs_add_up(void **state)
{
    struct fixture *f = *state;
    char text[PREFIX_TEXT_SIZE];
    const char *path =
        file_of(f, "\xef\xbb\xbf"
                   "Example.XA. # asked by mail\r\n\n  192.0.2.77/24\nräksmörgås.xa");
    assert_true(exclude_read(path, &f->settings, &f->error));
    path = file_of(f, "2001:db8::1\n0/25.2.0.192.in-addr.arpa\n");
    assert_true(exclude_read(path, &f->settings, &f->error));
    assert_int_equal(f->settings.excluded_domain_count, 3);
    assert_true(is_excluded(f, "example.xa"));
    assert_true(is_excluded(f, "below.example.xa"));
    assert_true(is_excluded(f, "xn--rksmrgs-5wao1o.xa"));
    assert_false(is_excluded(f, "an-example.xa"));
    assert_int_equal(f->settings.excluded_prefix_count, 2);
    prefix_to_text(&f->settings.excluded_prefixes[0], text);
    assert_string_equal(text, "192.0.2.0/24");
    assert_int_equal(f->settings.excluded_prefixes[1].bits, 128);
}

static void opt_outs_take_every_encoding_and_line_end(void **state)
{
    struct fixture *f = *state;
    assert_true(exclude_read(file_of(f, "# old\ra.xa\r\"b.xa\",,\r"), &f->settings, &f->error));
    assert_true(
        exclude_read(file_of_bytes(f, "\xff\xfez\0.\0x\0y\0", 10), &f->settings, &f->error));
    assert_int_equal(f->settings.excluded_domain_count, 3);
    assert_true(is_excluded(f, "a.xa") && is_excluded(f, "b.xa") && is_excluded(f, "z.xy"));
}

static void no_opt_out_is_misread(void **state)
{
    static const struct bad_file files[] = {
        {"a.xa\n192.0.2.300\n", ":2: '192.0.2.300' is not a domain, an address or a prefix"},
        {"192.0.2\n", "not a domain"},
        {"192.0.2.0/33\n", "not a domain"},
        {"192.0.2.1-192.0.2.9\n", "not a domain"},
        {"2001:db8:::1\n", "not a domain"},
        {"https://a.xa/\n", "not a domain"},
        {"a.xa/page\n", "not a domain"},
        {"*.a.xa\n", "not a domain"},
        {"a.xa,b.xa\n", "not a domain"},
        {"a.xa;b.xa\n", "not a domain"},
        {"a.xa b.xa\n", "one domain or one prefix"},
    };
    assert_all_refused(*state, exclude_read, files, COUNT_OF(files));
}

static void unreadable_files_are_refused(void **state)
{
    struct fixture *f = *state;
    char line[70000];
    memset(line, 'a', sizeof line);
    assert_refused(f, exclude_read("/", &f->settings, &f->error), "Is a directory");
    assert_refused(f, exclude_read("/no/such/file", &f->settings, &f->error), "No such file");
    assert_refused(f,
                   exclude_read(file_of_bytes(f, "\177ELF\2\1\1\0\0", 9), &f->settings, &f->error),
                   "binary");
    assert_refused(f, exclude_read(file_of_bytes(f, line, sizeof line), &f->settings, &f->error),
                   "longer than");
}

static void limits_fall_back_on_the_server_rate(void **state)
{
    struct fixture *f = *state;
    f->settings.net.server_rate = 70;
    const char *path = file_of(f, "192.0.2.0/24 rate=0.5 in-flight=3\n2001:db8::/32 tcp=1\n");
    assert_true(prefix_limits_read(path, &f->settings, &f->error));
    const struct prefix_limit *limits = f->settings.net.prefixes;
    assert_int_equal(f->settings.net.prefix_count, 2);
    assert_true(limits[0].rate == 0.5 && limits[0].in_flight == 3 && limits[0].tcp == 0);
    assert_true(limits[1].rate == 70 && limits[1].in_flight == 0 && limits[1].tcp == 1);
}

static void bad_limits_are_refused(void **state)
{
    static const struct bad_file files[] = {
        {"192.0.2.300 rate=1", "not an address or a prefix"},
        {"192.0.2.0/24", "needs rate=N"},
        {"192.0.2.0/24 50", "expected rate=N"},
        {"192.0.2.0/24 rate=-1", "rate takes a number"},
        {"192.0.2.0/24 tcp=0", "tcp takes a whole number"},
        {"192.0.2.0/24 udp=1", "no limit 'udp'"},
        {"192.0.2.0/24 tcp=1\n192.0.2.1/24 rate=1", ":2: 192.0.2.1/24 already has"},
    };
    assert_all_refused(*state, prefix_limits_read, files, COUNT_OF(files));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(built_in_hints_have_13_names_in_both_families),
        FIXTURE_TEST(hints_take_every_layout),
        FIXTURE_TEST(bad_hints_are_refused),
        FIXTURE_TEST(opt_outs_add_up),
        FIXTURE_TEST(opt_outs_take_every_encoding_and_line_end),
        FIXTURE_TEST(no_opt_out_is_misread),
        FIXTURE_TEST(unreadable_files_are_refused),
        FIXTURE_TEST(limits_fall_back_on_the_server_rate),
        FIXTURE_TEST(bad_limits_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
