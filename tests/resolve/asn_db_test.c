/* AS databases, each written here with a single network. */
#include <fcntl.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"
#include "resolve/asn_db.h"

#include <cmocka.h>

/* Types of the MaxMind DB format 2.0. */
enum {
    TEXT = 2,
    UINT16 = 5,
    UINT32 = 6,
    MAP = 7,
    UINT64 = 9,
    ARRAY = 11,
    SEPARATOR_SIZE = 16,
    SHORT_SIZE_END = 29,
    SAMPLE_DATA_AT = 16 * 6 + SEPARATOR_SIZE, /* after the nodes of a /16 */
};

struct fixture {
    char path[32];
    struct buffer record;
    struct asn_db *db;
    struct arena arena;
    struct error error;
};

static int set_up(void **state)
{
    struct fixture *f = *state = xcalloc(1, sizeof *f);
    snprintf(f->path, sizeof f->path, "/tmp/asn_db_test.XXXXXX");
    return close(mkstemp(f->path));
}

static int tear_down(void **state)
{
    struct fixture *f = *state;
    unlink(f->path);
    asn_db_close(f->db);
    buffer_free(&f->record);
    arena_free(&f->arena);
    free(f);
    return 0;
}

static void add_head(struct buffer *out, unsigned type, size_t size)
{
    buffer_add_char(out, (char)((type > MAP ? 0 : type << 5) | MIN_OF(size, SHORT_SIZE_END)));
    if (type > MAP)
        buffer_add_char(out, (char)(type - MAP));
    if (size >= SHORT_SIZE_END)
        buffer_add_char(out, (char)(size - SHORT_SIZE_END));
}

static struct buffer *add_text(struct buffer *out, const char *text)
{
    add_head(out, TEXT, strlen(text));
    buffer_add_text(out, text);
    return out;
}

static void add_octets(struct buffer *out, uint32_t number, size_t size)
{
    while (size--)
        buffer_add_char(out, (char)(number >> 8 * size));
}

static void add_number(struct buffer *out, unsigned type, uint32_t number)
{
    size_t size = type == UINT16 ? 2 : 4;
    add_head(out, type, size);
    add_octets(out, number, size);
}

static void add_metadata(struct buffer *out, unsigned nodes, unsigned ip_version)
{
    buffer_add_text(out, "\xab\xcd\xefMaxMind.com");
    add_head(out, MAP, 9);
    add_number(add_text(out, "node_count"), UINT32, nodes);
    add_number(add_text(out, "record_size"), UINT16, 24);
    add_number(add_text(out, "ip_version"), UINT16, ip_version);
    add_text(add_text(out, "database_type"), "Tiny");
    add_head(add_text(out, "languages"), ARRAY, 0);
    add_number(add_text(out, "binary_format_major_version"), UINT16, 2);
    add_number(add_text(out, "binary_format_minor_version"), UINT16, 0);
    add_number(add_text(out, "build_epoch"), UINT64, 1);
    add_head(add_text(out, "description"), MAP, 0);
}

/* The search tree is one chain of nodes, along the bits of the network, down to `f->record`. */
static void open_with(struct fixture *f, const char *network)
{
    struct prefix prefix;
    assert_true(prefix_from_text(network, &prefix));
    struct buffer file = {0};
    unsigned nodes = prefix.bits;
    for (unsigned i = 0; i < nodes; i++) {
        unsigned next = i + 1 < nodes ? i + 1 : nodes + SEPARATOR_SIZE;
        bool right = prefix.address.octets[i / 8] & 0x80 >> i % 8;
        add_octets(&file, right ? nodes : next, 3);
        add_octets(&file, right ? next : nodes, 3);
    }
    buffer_add(&file, (char[SEPARATOR_SIZE]){0}, SEPARATOR_SIZE);
    buffer_add(&file, f->record.data, f->record.size);
    add_metadata(&file, nodes, prefix.address.family == FAMILY_IPV4 ? 4 : 6);
    FILE *stream = fopen(f->path, "w");
    assert_non_null(stream);
    assert_int_equal(fwrite(file.data, 1, file.size, stream), file.size);
    fclose(stream);
    buffer_free(&file);
    f->db = asn_db_open(f->path, &f->error);
}

static struct origin find(struct fixture *f, const char *text)
{
    struct address address;
    struct origin origin;
    assert_non_null(f->db);
    assert_true(address_from_text(text, &address));
    asn_db_find(f->db, &address, &f->arena, &origin);
    return origin;
}

static void expect(struct origin origin, uint32_t asn, const char *prefix)
{
    assert_int_equal(origin.status, ORIGIN_FOUND);
    assert_int_equal(origin.asn_count, 1);
    assert_int_equal(origin.asns[0], asn);
    assert_string_equal(origin.prefix_text, prefix);
}

static void maxmind_fields_with_ipv4_in_an_ipv6_tree(void **state)
{
    struct fixture *f = *state;
    add_head(&f->record, MAP, 2);
    add_number(add_text(&f->record, "autonomous_system_number"), UINT32, 4200000000);
    add_text(add_text(&f->record, "autonomous_system_organization"), "Example Hosting");
    open_with(f, "::11.1.0.0/116");
    expect(find(f, "11.1.15.255"), 4200000000, "11.1.0.0/20");
    assert_string_equal(find(f, "11.1.0.1").organisation, "Example Hosting");
    assert_int_equal(find(f, "11.1.16.0").status, ORIGIN_EMPTY);
}

static void ipinfo_asn_fields(void **state)
{
    struct fixture *f = *state;
    add_head(&f->record, MAP, 2);
    add_text(add_text(&f->record, "asn"), "AS174");
    add_text(add_text(&f->record, "name"), "Carrier");
    open_with(f, "2a00:100::/29");
    expect(find(f, "2a00:107::53"), 174, "2a00:100::/29");
    assert_string_equal(find(f, "2a00:100::").organisation, "Carrier");
    assert_int_equal(find(f, "11.1.0.1").status, ORIGIN_EMPTY);
}

static void ipinfo_lite_fields_in_an_ipv4_tree(void **state)
{
    struct fixture *f = *state;
    add_head(&f->record, MAP, 3);
    add_text(add_text(&f->record, "name"), "Somewhere");
    add_text(add_text(&f->record, "as_name"), "Carrier");
    add_text(add_text(&f->record, "asn"), "AS64496");
    open_with(f, "11.1.0.0/24");
    expect(find(f, "11.1.0.53"), 64496, "11.1.0.0/24");
    assert_string_equal(find(f, "11.1.0.53").organisation, "Carrier");
    assert_int_equal(find(f, "2a00::1").status, ORIGIN_EMPTY);
}

static void the_organisation_is_optional(void **state)
{
    struct fixture *f = *state;
    add_head(&f->record, MAP, 1);
    add_number(add_text(&f->record, "asn"), UINT16, 174);
    open_with(f, "11.0.0.0/8");
    expect(find(f, "11.1.0.53"), 174, "11.0.0.0/8");
    assert_null(find(f, "11.1.0.53").organisation);
}

static void a_database_without_as_numbers_is_refused(void **state)
{
    struct fixture *f = *state;
    add_head(&f->record, MAP, 1);
    add_text(add_text(&f->record, "country"), "XA");
    open_with(f, "11.1.0.0/24");
    assert_null(f->db);
    assert_non_null(strstr(f->error.text, "(of type Tiny) holds no AS numbers"));
}

static void other_files_are_refused(void **state)
{
    struct fixture *f = *state;
    assert_null(asn_db_open(f->path, &f->error));
    assert_non_null(strstr(f->error.text, "MaxMind's format"));
    unlink(f->path);
    assert_null(asn_db_open(f->path, &f->error));
    assert_non_null(strstr(f->error.text, "No such file"));
}

static void open_sample(struct fixture *f)
{
    add_head(&f->record, MAP, 2);
    add_number(add_text(&f->record, "asn"), UINT32, 174);
    add_text(add_text(&f->record, "name"), "Carrier");
    open_with(f, "11.1.0.0/16");
}

static void overwrite(const struct fixture *f, size_t at, const void *bytes, size_t size)
{
    int file = open(f->path, O_WRONLY);
    assert_int_equal(pwrite(file, bytes, size, (off_t)at), size);
    close(file);
}

static void a_file_that_is_overwritten_in_use_changes_nothing(void **state)
{
    struct fixture *f = *state;
    open_sample(f);
    overwrite(f, SAMPLE_DATA_AT + 9, "\1", 1); /* the AS number's last octet */
    expect(find(f, "11.1.0.53"), 174, "11.1.0.0/16");
    assert_int_equal(truncate(f->path, 0), 0);
    expect(find(f, "11.1.0.53"), 174, "11.1.0.0/16");
}

static void damage_is_found_on_opening(void **state)
{
    static const struct {
        size_t at;
        const char *bytes;
    } damages[] = {
        {30, "\0\0\0"},                        /* a hole in the tree */
        {30, "\x7f\x7f\x7f"},                  /* a record past the end */
        {SAMPLE_DATA_AT, "\0\0\0"},            /* a hole for an entry */
        {SAMPLE_DATA_AT + 17, "\0\0\0"},       /* and in a text */
        {SAMPLE_DATA_AT + 15, "\x3f\xff\xff"}, /* a pointer past the end */
    };
    struct fixture *f = *state;
    for (size_t i = 0; i < COUNT_OF(damages); i++) {
        f->record.size = 0;
        open_sample(f);
        asn_db_close(f->db);
        overwrite(f, damages[i].at, damages[i].bytes, 3);
        f->db = asn_db_open(f->path, &f->error);
        assert_null(f->db);
        assert_non_null(strstr(f->error.text, "is damaged"));
    }
}

/* For some damaged metadata, MMDB_open of libmaxminddb 1.7 loses a list of its own, which no caller
 * can free. The other tests check our opening and refusing for leaks. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#define CHECK_LEAKS(on) ((on) ? __lsan_enable() : __lsan_disable())
#else
#define CHECK_LEAKS(on) ((void)0)
#endif

/* The format has no checksum, so some of these open. */
static void no_wrong_octet_causes_a_crash(void **state)
{
    static const uint8_t octets[] = {0, 0x20, 0x7f, 0xe1, 0xff};
    struct fixture *f = *state;
    struct stat status;
    open_sample(f);
    assert_int_equal(stat(f->path, &status), 0);
    size_t refused = 0, tries = (size_t)status.st_size * COUNT_OF(octets);
    for (size_t i = 0; i < tries; i++) {
        asn_db_close(f->db);
        open_with(f, "11.1.0.0/16");
        asn_db_close(f->db);
        overwrite(f, i / COUNT_OF(octets), &octets[i % COUNT_OF(octets)], 1);
        CHECK_LEAKS(false);
        f->db = asn_db_open(f->path, &f->error);
        CHECK_LEAKS(true);
        if (f->db)
            find(f, "11.1.0.53");
        refused += !f->db;
    }
    assert_in_range(refused, tries / 2, tries);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(maxmind_fields_with_ipv4_in_an_ipv6_tree, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(ipinfo_asn_fields, set_up, tear_down),
        cmocka_unit_test_setup_teardown(ipinfo_lite_fields_in_an_ipv4_tree, set_up, tear_down),
        cmocka_unit_test_setup_teardown(the_organisation_is_optional, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_database_without_as_numbers_is_refused, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(other_files_are_refused, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_file_that_is_overwritten_in_use_changes_nothing, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(damage_is_found_on_opening, set_up, tear_down),
        cmocka_unit_test_setup_teardown(no_wrong_octet_causes_a_crash, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
