/* The queue between the scan's loop and the thread that compresses and writes. */
#include "output/output.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "output/resume.h"

enum {
    FRAME_DELAY_MS = 1000,  /* longest wait for a frame to fill; also the most that kill -9 loses */
    PLAIN_DELAY_MS = 100,   /* a person or a pipeline may be waiting */
    SYNC_INTERVAL_S = 10,   /* the most that a power cut loses */
    BACKLOG_SIZE = 8 << 20, /* about a second of a fast scan, which rides out a sync */
    SPARE_CHUNKS_MAX = 2,   /* one being filled and one being written */
};

/* The content of one frame. */
struct chunk {
    struct chunk *next;
    struct buffer content;
    struct timespec due;
};

struct output {
    enum output_mode mode;
    bool is_log; /* holds no records */
    bool started;
    pthread_t thread;
    atomic_size_t unwritten; /* bytes */
    atomic_bool failed;

    /* The thread's own while it runs. */
    struct safe_file file;
    struct frame_writer writer;
    bool has_content;
    time_t synced_s;
    struct error failure;

    /* Under the mutex. Only the last chunk of the queue is still being filled. */
    pthread_mutex_t mutex;
    pthread_cond_t wake;
    struct chunk *first, *last, *spare;
    size_t spare_count;
    bool closing;
};

static struct timespec time_after(long delay_ms)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    long ns = now.tv_nsec + delay_ms * 1000000;
    return (struct timespec){now.tv_sec + ns / 1000000000, ns % 1000000000};
}

static void free_chunks(struct chunk *chunk)
{
    for (struct chunk *next; chunk; chunk = next) {
        next = chunk->next;
        buffer_free(&chunk->content);
        free(chunk);
    }
}

static void output_free(struct output *output)
{
    safe_file_close(&output->file, !output->started);
    frame_writer_free(&output->writer);
    free_chunks(output->first);
    free_chunks(output->spare);
    pthread_cond_destroy(&output->wake);
    pthread_mutex_destroy(&output->mutex);
    free(output);
}

static bool suits_mode(const struct output *output, struct error *error)
{
    const struct safe_file *file = &output->file;
    struct stat status;
    if (output->mode == OUTPUT_RESUME && !file->path)
        return error_set(error, "cannot resume %s: --resume needs -o with a regular file",
                         file->name);
    if (output->mode == OUTPUT_NEW && file->path && !fstat(file->fd, &status) && status.st_size)
        return error_set(error, "%s already has content: use --force to overwrite it%s", file->name,
                         output->is_log ? "" : ", or --resume to go on with its scan");
    return true;
}

static struct output *open_any(const char *path, enum output_mode mode, bool is_log,
                               struct error *error)
{
    struct output *output = xcalloc(1, sizeof *output);
    output->mode = mode;
    const char *suffix = path ? strrchr(path, '.') : NULL;
    output->writer.compressed = is_log || (suffix && !strcmp(suffix, ".zst"));
    output->is_log = is_log;

    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&output->wake, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_mutex_init(&output->mutex, NULL);

    if (safe_file_open(&output->file, path, mode == OUTPUT_RESUME, error) &&
        suits_mode(output, error))
        return output;
    output_free(output);
    return NULL;
}

struct output *output_open(const char *path, enum output_mode mode, struct error *error)
{
    return open_any(path, mode, false, error);
}

struct output *output_open_log(const char *path, bool force, struct error *error)
{
    return open_any(path, force ? OUTPUT_FORCE : OUTPUT_NEW, true, error);
}

/* Waits until a chunk is full or due. NULL once all is written and the output is closing. */
static struct chunk *take_chunk(struct output *output)
{
    pthread_mutex_lock(&output->mutex);
    while (!output->first && !output->closing)
        pthread_cond_wait(&output->wake, &output->mutex);
    struct chunk *chunk = output->first;
    if (chunk) {
        for (int late = 0; !late && chunk->content.size < FRAME_SIZE && !output->closing;)
            late = pthread_cond_timedwait(&output->wake, &output->mutex, &chunk->due);
        output->first = chunk->next;
        if (!output->first)
            output->last = NULL;
        chunk->next = NULL;
    }
    pthread_mutex_unlock(&output->mutex);
    return chunk;
}

static void recycle_chunk(struct output *output, struct chunk *chunk)
{
    output->unwritten -= chunk->content.size;
    chunk->content.size = 0;
    pthread_mutex_lock(&output->mutex);
    if (output->spare_count < SPARE_CHUNKS_MAX) {
        chunk->next = output->spare;
        output->spare = chunk;
        output->spare_count++;
        chunk = NULL;
    }
    pthread_mutex_unlock(&output->mutex);
    free_chunks(chunk);
}

static bool write_chunk(struct output *output, const struct chunk *chunk)
{
    if (!frame_write(&output->writer, &output->file, &chunk->content, &output->failure))
        return false;
    output->has_content = true;
    time_t now_s = time_after(0).tv_sec;
    if (now_s - output->synced_s < SYNC_INTERVAL_S)
        return true;
    output->synced_s = now_s;
    return safe_file_sync(&output->file, &output->failure);
}

/* After a failure nothing more is written, so that the file has no gap. */
static void *write_chunks(void *context)
{
    struct output *output = context;
    output->synced_s = time_after(0).tv_sec;
    for (struct chunk *chunk; (chunk = take_chunk(output));) {
        if (!output->failed && !write_chunk(output, chunk))
            output->failed = true;
        recycle_chunk(output, chunk);
    }
    /* An empty file is not valid zstd, while an empty frame is. It may also fit on a disk that had
     * no room for the first frame. */
    if (output->writer.compressed && !output->has_content &&
        !write_chunk(output, &(struct chunk){0}))
        output->failed = true;
    return NULL;
}

/* The thread blocks all signals: they belong to the loop, and SIGPIPE becomes a failed write. */
static bool start_thread(struct output *output, struct error *error)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int code = pthread_create(&output->thread, NULL, write_chunks, output);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    output->started = !code;
    return !code || error_set(error, "cannot start the output thread: %s", strerror(code));
}

bool output_start(struct output *output, struct resume *resume, struct error *error)
{
    struct safe_file *file = &output->file;
    if (file->path)
        safe_file_remove_draft(file);
    if (output->mode == OUTPUT_RESUME && !resume_file(file, &output->writer, resume, error))
        return false;
    if (output->mode == OUTPUT_FORCE && file->path && !safe_file_cut(file, 0, error))
        return false;
    output->has_content = output->mode == OUTPUT_RESUME && lseek(file->fd, 0, SEEK_CUR) > 0;
    return start_thread(output, error);
}

static struct chunk *append_chunk(struct output *output)
{
    struct chunk *chunk = output->spare;
    if (chunk) {
        output->spare = chunk->next;
        output->spare_count--;
    } else {
        chunk = xcalloc(1, sizeof *chunk);
    }
    chunk->next = NULL;
    chunk->due = time_after(output->writer.compressed ? FRAME_DELAY_MS : PLAIN_DELAY_MS);
    *(output->last ? &output->last->next : &output->first) = chunk;
    return output->last = chunk;
}

void output_add(struct output *output, const char *line, size_t size)
{
    pthread_mutex_lock(&output->mutex);
    struct chunk *chunk = output->last;
    bool was_idle = !chunk;
    if (!chunk || chunk->content.size >= FRAME_SIZE)
        chunk = append_chunk(output);
    buffer_add(&chunk->content, line, size);
    output->unwritten += size;
    bool is_full = chunk->content.size >= FRAME_SIZE;
    pthread_mutex_unlock(&output->mutex);
    if (was_idle || is_full)
        pthread_cond_signal(&output->wake);
}

bool output_backlogged(struct output *output)
{
    return output->unwritten > BACKLOG_SIZE;
}

bool output_failed(struct output *output)
{
    return output->failed;
}

bool output_close(struct output *output, struct error *error)
{
    if (!output)
        return true;
    bool ok = true;
    if (output->started) {
        pthread_mutex_lock(&output->mutex);
        output->closing = true;
        pthread_mutex_unlock(&output->mutex);
        pthread_cond_signal(&output->wake);
        pthread_join(output->thread, NULL);
        ok = safe_file_sync(&output->file, error) && !output->failed;
        if (output->failed)
            *error = output->failure;
    }
    output_free(output);
    return ok;
}
