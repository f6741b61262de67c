/* Resuming: what is kept, what is cut off, and what is refused. */
#include <sys/stat.h>

#include "output/output.h"
#include "tests/output/files.h"

#define RECORD_OF(domain, outcome, input)                                                          \
    "{\"schema\":1,\"domain\":\"" domain "\",\"outcome\":\"" outcome "\",\"reason\":null,"         \
    "\"scan_id\":\"scan-1\",\"settings\":\"5e\",\"input\":" input                                  \
    ",\"messages\":[{\"a\":\"}\"}]}\n"
#define RECORD(domain, outcome) RECORD_OF(domain, outcome, "\"1f\"")
#define A RECORD("a.test", "pass")
#define B RECORD("b.test", "fail")
#define C RECORD("c.test", "warning")
#define UNKNOWN RECORD("u.test", "unknown")
#define ADDED "added\n"

static const char *const paths[] = {"out", "out.zst"};

struct attempt {
    struct resume resume;
    char claimed[256]; /* each name and a space */
    struct error error;
};

static bool claim(void *context, const char *domain)
{
    struct attempt *attempt = context;
    size_t size = strlen(attempt->claimed);
    if (strstr(attempt->claimed, domain) || !strcmp(domain, "foreign.test"))
        return false;
    snprintf(attempt->claimed + size, sizeof attempt->claimed - size, "%s ", domain);
    return true;
}

/* The output is left open where resuming succeeds. */
static struct output *resume(const char *path, const char *settings, const char *input,
                             struct attempt *attempt)
{
    *attempt = (struct attempt){.resume = {settings, input, claim, attempt}};
    struct output *output = output_open(path, OUTPUT_RESUME, &attempt->error);
    assert_non_null(output);
    if (output_start(output, &attempt->resume, &attempt->error))
        return output;
    assert_true(output_close(output, &attempt->error));
    return NULL;
}

/* One frame, or one piece of plain text, for each part up to a NULL. */
static struct buffer build(const char *path, const char *const *parts)
{
    struct buffer file = {0};
    for (; *parts; parts++) {
        if (strstr(path, ".zst"))
            add_frame(&file, *parts, strlen(*parts));
        else
            buffer_add_text(&file, *parts);
    }
    file_write(path, file.data, file.size);
    return file;
}

#define BUILD(path, ...) build(path, (const char *[]){__VA_ARGS__, NULL})
#define WRITE(...) forget(BUILD(__VA_ARGS__))

static void forget(struct buffer file)
{
    buffer_free(&file);
}

static struct attempt assert_resumes(const char *path, const char *claimed, const char *content)
{
    struct attempt attempt;
    struct output *output = resume(path, "5e", "1f", &attempt);
    assert_string_equal(attempt.error.text, "");
    assert_string_equal(attempt.claimed, claimed);
    output_add(output, ADDED, strlen(ADDED));
    assert_true(output_close(output, &attempt.error));
    size_t frames;
    struct buffer now = strstr(path, ".zst") ? file_decompress(path, &frames) : file_read(path);
    assert_string_equal(now.data, content);
    buffer_free(&now);
    return attempt;
}

static void assert_refused(const char *path, const char *settings, const char *input,
                           const char *why)
{
    struct attempt attempt;
    struct buffer before = file_read(path);
    assert_null(resume(path, settings, input, &attempt));
    assert_mentions(attempt.error, why);
    assert_file(path, before.data, before.size);
    buffer_free(&before);
}

static void a_missing_file_is_started(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2; i++)
        assert_int_equal(assert_resumes(paths[i], "", ADDED).resume.scan_id[0], 0);
}

static void a_cut_at_any_byte_keeps_what_is_whole(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2; i++) {
        struct buffer first = BUILD(paths[i], A), both = BUILD(paths[i], A, B);
        for (size_t size = 0; size < both.size; size++) {
            file_write(paths[i], both.data, size);
            bool kept = size >= first.size;
            assert_resumes(paths[i], kept ? "a.test " : "", kept ? A ADDED : ADDED);
        }
        buffer_free(&first);
        buffer_free(&both);
    }
}

static void zeros_after_a_power_cut_are_a_torn_tail(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2; i++) {
        struct buffer first = BUILD(paths[i], A), both = BUILD(paths[i], A, B);
        for (size_t size = first.size; size < both.size - 4; size += 7) {
            file_write(paths[i], both.data, size);
            assert_int_equal(truncate(paths[i], 300000), 0);
            assert_resumes(paths[i], "a.test ", A ADDED);
        }
        buffer_free(&first);
        buffer_free(&both);
    }
}

static void unknown_records_are_dropped(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2; i++) {
        struct buffer file = BUILD(paths[i], A, UNKNOWN B, C UNKNOWN, RECORD("torn.test", "pass"));
        file_write(paths[i], file.data, file.size - 3);
        buffer_free(&file);
        struct resume done = assert_resumes(paths[i], "a.test b.test c.test ", A B C ADDED).resume;
        assert_string_equal(done.scan_id, "scan-1");
        assert_memory_equal(done.outcomes, ((uint64_t[]){1, 1, 1, 0}), sizeof done.outcomes);
    }
}

static void the_rewritten_file_keeps_lock_link_and_mode(void **state)
{
    (void)state;
    WRITE("real", UNKNOWN A);
    file_write("real.zonesweep-draft", "left by a killed scan", 21);
    assert_int_equal(chmod("real", 0640) || symlink("real", "link"), 0);
    struct attempt attempt;
    struct output *output = resume("link", "5e", "1f", &attempt);
    assert_null(output_open("real", OUTPUT_RESUME, &attempt.error));
    assert_mentions(attempt.error, "another scan");
    assert_true(output_close(output, &attempt.error));
    assert_file("real", A, strlen(A));
    struct stat status;
    assert_int_equal(stat("link", &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
    assert_int_equal(access("real.zonesweep-draft", F_OK), -1);
}

static void a_rewrite_on_a_full_disk_changes_nothing(void **state)
{
    (void)state;
    WRITE("out", A UNKNOWN B);
    struct attempt attempt;
    rlim_t before = limit_file_size(strlen(A) + 10);
    struct output *output = resume("out", "5e", "1f", &attempt);
    limit_file_size(before);
    assert_null(output);
    assert_mentions(attempt.error, "unchanged");
    assert_int_equal(access("out.zonesweep-draft", F_OK), -1);
    assert_file("out", A UNKNOWN B, strlen(A UNKNOWN B));
    assert_resumes("out", "a.test b.test ", A B ADDED);
}

static void another_scan_is_refused(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2; i++) {
        WRITE(paths[i], UNKNOWN, A);
        assert_refused(paths[i], "5f", "1f", "other settings");
        assert_refused(paths[i], "5e", "1", "other input");
        WRITE(paths[i], RECORD_OF("foreign.test", "pass", "null"));
        assert_refused(paths[i], "5e", "1f", "foreign.test");
        WRITE(paths[i], A, RECORD("foreign.test", "pass"));
        assert_refused(paths[i], "5e", "", "foreign.test");
        WRITE(paths[i], A, B, A);
        assert_refused(paths[i], "5e", "1f", "a.test");
    }
}

static void a_missing_digest_proves_nothing(void **state)
{
    (void)state;
    WRITE("out", RECORD_OF("a.test", "pass", "null"));
    assert_resumes("out", "a.test ", RECORD_OF("a.test", "pass", "null") ADDED);
    WRITE("out", A);
    struct attempt attempt;
    struct output *output = resume("out", "5e", "", &attempt);
    assert_non_null(output);
    assert_true(output_close(output, &attempt.error));
}

static void a_foreign_file_is_refused(void **state)
{
    (void)state;
    const char *const texts[] = {"notes", "notes\n", "{\"schema\":2,\"domain\":\"a.test\"}\n",
                                 "\n"};
    for (size_t i = 0; i < 2; i++) {
        for (size_t k = 0; k < COUNT_OF(texts); k++) {
            WRITE(paths[i], texts[k]);
            assert_refused(paths[i], "5e", "1f", "output of a scan");
        }
        WRITE(paths[1 - i], A);
        assert_int_equal(rename(paths[1 - i], paths[i]), 0);
        assert_refused(paths[i], "5e", "1f", "output of a scan");
    }
    file_write("out.zst", "ab", 2);
    assert_refused("out.zst", "5e", "1f", "output of a scan");
}

static void damage_in_the_middle_is_refused(void **state)
{
    (void)state;
    struct buffer one = BUILD("out.zst", A), two = BUILD("out.zst", A, B);
    struct buffer file = BUILD("out.zst", A, B, C);
    for (size_t at = one.size; at < two.size; at++) {
        file.data[at] ^= 0x7f;
        file_write("out.zst", file.data, file.size);
        assert_refused("out.zst", "5e", "1f", "cannot resume");
        file.data[at] ^= 0x7f;
    }
    buffer_free(&one);
    buffer_free(&two);
    buffer_free(&file);
    WRITE("out", A, "{\"schema\":1,\"domain\":\"x.test\",\"outcome\":\"pass\"", B, C);
    assert_refused("out", "5e", "1f", "damaged after");
}

static void fields_may_come_in_any_order(void **state)
{
    (void)state;
#define SHUFFLED                                                                                   \
    "{\"cds\":{\"domain\":\"x\",\"input\":\"2\"}, "                                                \
    "\"outcome\":\"pass\",\"input\":\"1f\",\"settings\":\"5e\",\"scan_id\":\"scan-1\",\"domain\":" \
    "\"a.test\",\"schema\":1}\n"
    WRITE("out", SHUFFLED, "{\"cds");
    assert_resumes("out", "a.test ", SHUFFLED ADDED);
}

static void escapes_in_a_name_are_decoded(void **state)
{
    (void)state;
    WRITE("out", RECORD("a\\\\032\\\"\\u0001", "fail"));
    assert_resumes("out", "a\\032\"\1 ", RECORD("a\\\\032\\\"\\u0001", "fail") ADDED);
}

static void frames_need_not_end_with_lines(void **state)
{
    (void)state;
    WRITE("out.zst", A "{\"sche", &B[6], UNKNOWN);
    assert_resumes("out.zst", "a.test b.test ", A B ADDED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_missing_file_is_started),
        scratch_test(a_cut_at_any_byte_keeps_what_is_whole),
        scratch_test(zeros_after_a_power_cut_are_a_torn_tail),
        scratch_test(unknown_records_are_dropped),
        scratch_test(the_rewritten_file_keeps_lock_link_and_mode),
        scratch_test(a_rewrite_on_a_full_disk_changes_nothing),
        scratch_test(another_scan_is_refused),
        scratch_test(a_missing_digest_proves_nothing),
        scratch_test(a_foreign_file_is_refused),
        scratch_test(damage_in_the_middle_is_refused),
        scratch_test(escapes_in_a_name_are_decoded),
        scratch_test(fields_may_come_in_any_order),
        scratch_test(frames_need_not_end_with_lines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
