/* Writing: modes, locks, frames, pipes and failures. */
#include "output/output.h"

#include <poll.h>
#include <pthread.h>
#include <sys/stat.h>

#include "tests/output/files.h"

static struct output *start(const char *path, enum output_mode mode)
{
    struct error error;
    struct output *output = output_open(path, mode, &error);
    assert_non_null(output);
    assert_true(output_start(output, NULL, &error));
    return output;
}

static void finish(struct output *output)
{
    struct error error;
    assert_true(output_close(output, &error));
}

/* Adds lines that hardly compress, and returns them. */
static struct buffer add_lines(struct output *output, size_t total)
{
    struct buffer all = {0};
    for (uint64_t state = 1; all.size < total;) {
        size_t start = all.size;
        for (int i = 0; i < 50; i++)
            buffer_add_number(&all, (int64_t)((state = state * 6364136223846793005 + 1) >> 1));
        buffer_add_char(&all, '\n');
        output_add(output, all.data + start, all.size - start);
    }
    return all;
}

static void content_needs_force(void **state)
{
    (void)state;
    struct error error;
    file_write("out", "old\n", 4);
    assert_null(output_open("out", OUTPUT_NEW, &error));
    assert_mentions(error, "--force");
    finish(output_open("out", OUTPUT_FORCE, &error));
    assert_file("out", "old\n", 4);
    struct output *output = start("out", OUTPUT_FORCE);
    output_add(output, "a\n", 2);
    finish(output);
    assert_file("out", "a\n", 2);
}

static void an_unused_file_is_removed(void **state)
{
    (void)state;
    struct error error;
    finish(output_open("out", OUTPUT_NEW, &error));
    assert_int_equal(access("out", F_OK), -1);
    assert_null(output_open("missing/out", OUTPUT_NEW, &error));
    assert_mentions(error, "missing/out: No such file");
}

static void one_scan_at_a_time(void **state)
{
    (void)state;
    struct error error;
    struct output *first = start("out", OUTPUT_NEW);
    assert_int_equal(symlink("out", "link"), 0);
    for (enum output_mode mode = OUTPUT_NEW; mode <= OUTPUT_RESUME; mode++) {
        assert_null(output_open("link", mode, &error));
        assert_mentions(error, "another scan");
    }
    finish(first);
    assert_file("out", "", 0);
    finish(start("link", OUTPUT_NEW));
}

static void frames_are_complete(void **state)
{
    (void)state;
    struct output *output = start("out.zst", OUTPUT_NEW);
    struct buffer lines = add_lines(output, 3500000);
    finish(output);
    size_t frames;
    struct buffer content = file_decompress("out.zst", &frames);
    assert_true(frames >= 4);
    assert_string_equal(content.data, buffer_text(&lines));
    buffer_free(&lines);
    buffer_free(&content);
}

static void no_records_is_valid_zstd(void **state)
{
    (void)state;
    finish(start("out.zst", OUTPUT_NEW));
    size_t frames;
    struct buffer content = file_decompress("out.zst", &frames);
    assert_int_equal(frames, 1);
    assert_int_equal(content.size, 0);
    buffer_free(&content);
}

static int open_fifo(const char *path)
{
    assert_int_equal(mkfifo(path, 0600), 0);
    return open(path, O_RDONLY | O_NONBLOCK);
}

static void flushes_without_another_call(void **state)
{
    (void)state;
    int reader = open_fifo("fifo.zst");
    struct output *output = start("fifo.zst", OUTPUT_NEW);
    output_add(output, "a\n", 2);
    assert_int_equal(poll(&(struct pollfd){reader, POLLIN, 0}, 1, 60000), 1);
    char frame[100], content[3] = "";
    ssize_t size = read(reader, frame, sizeof frame);
    assert_int_equal(ZSTD_decompress(content, 2, frame, (size_t)size), 2);
    assert_string_equal(content, "a\n");
    finish(output);
    close(reader);
}

static void a_closed_pipe_is_a_failure(void **state)
{
    (void)state;
    struct error error;
    int reader = open_fifo("fifo");
    struct output *output = start("fifo", OUTPUT_FORCE);
    close(reader);
    output_add(output, "a\n", 2);
    while (!output_failed(output))
        usleep(1000);
    assert_false(output_close(output, &error));
    assert_mentions(error, "fifo: Broken pipe");
}

struct drain {
    int fd;
    struct buffer content;
};

static void *drain_pipe(void *context)
{
    struct drain *drain = context;
    drain->content = fd_read(drain->fd);
    return NULL;
}

static void a_slow_reader_of_a_non_blocking_pipe_gets_all(void **state)
{
    (void)state;
    int ends[2], saved = dup(STDOUT_FILENO);
    assert_int_equal(pipe(ends), 0);
    fcntl(ends[1], F_SETFL, O_NONBLOCK);
    fflush(stdout);
    dup2(ends[1], STDOUT_FILENO);
    close(ends[1]);
    struct output *output = start(NULL, OUTPUT_NEW);
    bool backlogged_at_first = output_backlogged(output);
    struct buffer lines = add_lines(output, 10 << 20);
    bool backlogged = output_backlogged(output);
    struct drain drain = {.fd = ends[0]};
    pthread_t thread;
    pthread_create(&thread, NULL, drain_pipe, &drain);
    while (output_backlogged(output))
        usleep(1000);
    struct error error;
    bool closed = output_close(output, &error);
    dup2(saved, STDOUT_FILENO);
    close(saved);
    pthread_join(thread, NULL);
    assert_true(closed && backlogged && !backlogged_at_first);
    assert_string_equal(drain.content.data, buffer_text(&lines));
    buffer_free(&lines);
    buffer_free(&drain.content);
}

static void devices_are_shared_and_not_resumed(void **state)
{
    (void)state;
    struct error error;
    struct output *one = start("/dev/null", OUTPUT_NEW), *two = start("/dev/null", OUTPUT_FORCE);
    output_add(one, "a\n", 2);
    finish(one);
    finish(two);
    assert_null(output_open("/dev/null", OUTPUT_RESUME, &error));
    assert_mentions(error, "regular file");
    assert_null(output_open("-", OUTPUT_RESUME, &error));
}

static void a_full_disk_leaves_whole_lines(void **state)
{
    (void)state;
    for (int compressed = 0; compressed < 2; compressed++) {
        const char *path = compressed ? "out.zst" : "out";
        struct error error;
        size_t frames;
        struct output *output = start(path, OUTPUT_NEW);
        rlim_t before = limit_file_size(1200000);
        struct buffer lines = add_lines(output, 5000000);
        bool closed = output_close(output, &error);
        limit_file_size(before);
        assert_false(closed);
        assert_mentions(error, "File too large");
        struct buffer kept = compressed ? file_decompress(path, &frames) : file_read(path);
        assert_in_range(kept.size, 1000000, lines.size - 1);
        assert_int_equal(kept.data[kept.size - 1], '\n');
        assert_memory_equal(kept.data, lines.data, kept.size);
        buffer_free(&lines);
        buffer_free(&kept);
    }
}

static void no_room_for_the_first_frame_leaves_valid_zstd(void **state)
{
    (void)state;
    struct error error;
    struct output *output = start("out.zst", OUTPUT_NEW);
    rlim_t before = limit_file_size(100);
    struct buffer lines = add_lines(output, 10000);
    bool closed = output_close(output, &error);
    limit_file_size(before);
    assert_false(closed);
    assert_mentions(error, "File too large");
    size_t frames;
    struct buffer kept = file_decompress("out.zst", &frames);
    assert_int_equal(frames, 1);
    assert_int_equal(kept.size, 0);
    buffer_free(&lines);
    buffer_free(&kept);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(content_needs_force),
        scratch_test(an_unused_file_is_removed),
        scratch_test(one_scan_at_a_time),
        scratch_test(frames_are_complete),
        scratch_test(no_records_is_valid_zstd),
        scratch_test(flushes_without_another_call),
        scratch_test(a_closed_pipe_is_a_failure),
        scratch_test(a_slow_reader_of_a_non_blocking_pipe_gets_all),
        scratch_test(devices_are_shared_and_not_resumed),
        scratch_test(a_full_disk_leaves_whole_lines),
        scratch_test(no_room_for_the_first_frame_leaves_valid_zstd),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
