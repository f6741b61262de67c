/* Figures for people, and going back to a record's place. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <zstd.h>

#include "records/reader.h"

enum {
    RECORDS = 6000,     /* several pieces of a file */
    FRAME_SIZE = 200001 /* frames then end inside lines */
};

static void rounding_never_hides_the_few(void **state)
{
    (void)state;
    assert_string_equal(figure_count(1234567).text, "1,234,567");
    assert_string_equal(figure_percent(1, 1000000).text, "<0.1%");
    assert_string_equal(figure_percent(999999, 1000000).text, ">99.9%");
    assert_string_equal(figure_percent(0, 5).text, "0.0%");
    assert_string_equal(figure_percent(0, 0).text, "-");
}

static void write_records(char *path, bool compressed)
{
    struct buffer text = {0};
    FILE *file = fdopen(mkstemp(path), "w");
    char *frame = xmalloc(ZSTD_compressBound(FRAME_SIZE));
    for (int i = 0; i < RECORDS; i++)
        buffer_printf(&text, "{\"domain\":\"%d\",\"outcome\":\"pass\",\"messages\":[]}%*s\n", i,
                      i % 50, "");
    for (size_t at = 0; compressed && at < text.size; at += FRAME_SIZE)
        fwrite(frame, 1,
               ZSTD_compress(frame, ZSTD_compressBound(FRAME_SIZE), text.data + at,
                             MIN_OF(FRAME_SIZE, text.size - at), 1),
               file);
    if (!compressed)
        fwrite(text.data, 1, text.size, file);
    assert_int_equal(fclose(file), 0);
    buffer_free(&text);
    free(frame);
}

static void check_places(bool compressed)
{
    char path[] = "/tmp/zonesweep-results-XXXXXX";
    write_records(path, compressed);
    struct error error;
    struct result_parser parser = {0};
    struct reader *reader = reader_open(&parser, path, &error);
    struct file_place *places = xcalloc(RECORDS, sizeof *places);
    const struct result *result;
    unlink(path);
    for (int i = 0; i <= RECORDS; i++) {
        assert_true(reader_next(reader, &result, &error));
        assert_int_equal(result != NULL, i < RECORDS);
        if (i < RECORDS)
            places[i] = reader_place(reader);
    }
    assert_true(places[RECORDS - 1].start > 0);
    for (int i = RECORDS - 1; i >= 0; i--) {
        bool at_an_edge = i + 1 == RECORDS || places[i].start != places[i + 1].start;
        if (!at_an_edge && i % 100)
            continue;
        assert_true(reader_seek(reader, places[i], &error));
        assert_true(reader_next(reader, &result, &error));
        assert_int_equal(strtol(result->domain, NULL, 10), i);
    }
    free(places);
    reader_close(reader);
    result_parser_free(&parser);
}

static void a_place_leads_back_to_its_record(void **state)
{
    (void)state;
    check_places(false);
    check_places(true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rounding_never_hides_the_few),
        cmocka_unit_test(a_place_leads_back_to_its_record),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
