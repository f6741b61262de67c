/* Compression and archives: whole, cut short and damaged. */
#include <archive.h>
#include <archive_entry.h>

#include "tests/input/harness.h"

#define LIST "alder.xa\nbirch.xa\ncedar.xa\n"
#define NAMES "alder.xa birch.xa cedar.xa"

struct packed {
    char data[8192];
    size_t size;
};

struct member {
    const char *path, *data;
    size_t size;
};

#define MEMBER(path, text)                                                                         \
    {                                                                                              \
        path, text, sizeof(text) - 1                                                               \
    }

static struct packed pack(int format, int filter, const struct member *members, size_t count)
{
    struct packed packed;
    struct archive *archive = archive_write_new();
    assert_int_equal(archive_write_set_format(archive, format), ARCHIVE_OK);
    assert_int_equal(archive_write_add_filter(archive, filter), ARCHIVE_OK);
    archive_write_set_bytes_in_last_block(archive, 1);
    archive_write_open_memory(archive, packed.data, sizeof packed.data, &packed.size);
    for (const struct member *member = members; member < members + count; member++) {
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, member->path);
        archive_entry_set_mode(entry, AE_IFREG | 0644);
        archive_entry_set_size(entry, (la_int64_t)member->size);
        assert_int_equal(archive_write_header(archive, entry), ARCHIVE_OK);
        archive_write_data(archive, member->data, member->size);
        archive_entry_free(entry);
    }
    assert_int_equal(archive_write_free(archive), ARCHIVE_OK);
    return packed;
}

static struct packed compressed(int filter, const char *data, size_t size)
{
    return pack(ARCHIVE_FORMAT_RAW, filter, &(struct member){"list", data, size}, 1);
}

static void expect_packed(const struct packed *packed, const char *given, const char *said)
{
    struct reading reading = read_bytes(packed->data, packed->size, (struct input_options){0});
    expect(&reading, (struct example)EXAMPLE("a packed file", given, said));
}

/* No cut may lose a domain in silence. The first bytes of a magic number could be a list. */
static void cut_everywhere(const struct packed *packed, size_t from)
{
    for (size_t size = from; size < packed->size; size++) {
        struct reading reading = read_bytes(packed->data, size, (struct input_options){0});
        if (reading.ok ? strcmp(reading.given, NAMES) : !strstr(reading.said, "cut short"))
            fail_msg("%zu of %zu bytes gave '%s', said '%s'", size, packed->size, reading.given,
                     reading.said);
    }
}

static void reads_each_compression(void **state)
{
    (void)state;
    const int filters[] = {ARCHIVE_FILTER_GZIP,  ARCHIVE_FILTER_ZSTD, ARCHIVE_FILTER_XZ,
                           ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_LZ4,  ARCHIVE_FILTER_LZIP};
    for (size_t i = 0; i < COUNT_OF(filters); i++) {
        struct packed packed = compressed(filters[i], LIST, strlen(LIST));
        expect_packed(&packed, NAMES, NULL);
        cut_everywhere(&packed, 10);

        struct packed more = compressed(filters[i], "elm.xa\n", 7);
        memcpy(packed.data + packed.size, more.data, more.size);
        packed.size += more.size;
        expect_packed(&packed, NAMES " elm.xa", NULL);
        for (size_t at = packed.size - more.size; at < packed.size - more.size + 3; at++) {
            packed.data[at] ^= 0x40;
            expect_packed(&packed, NULL, "damaged");
            packed.data[at] ^= 0x40;
        }
        packed.size -= more.size / 2;
        expect_packed(&packed, NULL, "cut short");

        if (filters[i] == ARCHIVE_FILTER_LZ4) /* libarchive crashes as it writes an empty one */
            continue;
        packed = compressed(filters[i], "", 0);
        expect_packed(&packed, NULL, "empty");
    }
}

static void checks_all_of_a_gzip_file(void **state)
{
    (void)state;
    struct packed packed = compressed(ARCHIVE_FILTER_GZIP, LIST, strlen(LIST));
    size_t size = packed.size;
    packed.data[size - 8] ^= 1; /* the CRC */
    expect_packed(&packed, NULL, "damaged");
    packed.data[size - 8] ^= 1;
    memset(packed.data + size, 0, 4);
    packed.size += 4;
    expect_packed(&packed, NAMES, NULL);
    memcpy(packed.data + size, packed.data, 4);
    expect_packed(&packed, NULL, "cut short");
}

static void reads_the_data_files_of_an_archive(void **state)
{
    (void)state;
    struct packed inner = compressed(ARCHIVE_FILTER_GZIP, "cedar.xa\n", 9);
    const struct member members[] = {MEMBER("d/README", "Our zone\n"),
                                     MEMBER("d/one.csv", "1,alder.xa\n2,birch.xa\n"),
                                     MEMBER("__MACOSX/._one.csv", "\0\5\26\7"),
                                     {"d/two.gz", inner.data, inner.size}};
    struct packed zip = pack(ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE, members, COUNT_OF(members));
    expect_packed(&zip, NAMES, NULL);
    cut_everywhere(&zip, 10);
    struct packed tar = pack(ARCHIVE_FORMAT_TAR, ARCHIVE_FILTER_GZIP, members, COUNT_OF(members));
    expect_packed(&tar, NAMES, NULL);
    cut_everywhere(&tar, 10);
}

static void loses_no_member_of_an_archive(void **state)
{
    (void)state;
    const struct member members[] = {MEMBER("one", "alder.xa\n"), MEMBER("two", "birch.xa\n")};
    struct packed zip = pack(ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE, members, 2);
    char *second = memmem(zip.data + 1, zip.size - 1, "PK\3\4", 4);
    second[0] = 'X';
    expect_packed(&zip, NULL, "damaged");
    struct packed tar = pack(ARCHIVE_FORMAT_TAR, ARCHIVE_FILTER_NONE, members, 2);
    memset(tar.data + 1024, 0, 512);
    expect_packed(&tar, NULL, "damaged");
}

static void reads_a_long_zstd_window(void **state)
{
    (void)state;
    /* A frame with a window of 2^28 bytes, and one raw block. */
    struct packed packed = {"\x28\xb5\x2f\xfd\0\x90\xd9\0\0" LIST, 9 + sizeof LIST - 1};
    expect_packed(&packed, NAMES, NULL);
}

static void refuses_workbooks_and_deep_nests(void **state)
{
    (void)state;
    struct packed packed = pack(ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE,
                                &(struct member)MEMBER("[Content_Types].xml", "<x/>"), 1);
    expect_packed(&packed, NULL, "save it as CSV");
    packed = compressed(ARCHIVE_FILTER_GZIP, LIST, strlen(LIST));
    for (int layers = 2; layers <= 5; layers++) {
        packed = compressed(layers % 2 ? ARCHIVE_FILTER_GZIP : ARCHIVE_FILTER_ZSTD, packed.data,
                            packed.size);
        expect_packed(&packed, layers < 5 ? NAMES : NULL, layers < 5 ? NULL : "4 times");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_each_compression),
        cmocka_unit_test(checks_all_of_a_gzip_file),
        cmocka_unit_test(reads_the_data_files_of_an_archive),
        cmocka_unit_test(loses_no_member_of_an_archive),
        cmocka_unit_test(reads_a_long_zstd_window),
        cmocka_unit_test(refuses_workbooks_and_deep_nests),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
