/* Resuming takes two passes. The survey reads the whole file and changes nothing. Then a torn
 * tail is cut off; or, where records must go, a draft without them takes the file's place. */
#include "output/resume.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "base/json_read.h"
#include "base/span.h"
#include "catalogue/catalogue.h"
#include "output/frame_reader.h"

enum {
    /* Domains are claimed once their frame's checksum holds. Only a file that was compressed
     * anew, as one frame, has more names than this waiting; they are then claimed at once. */
    WAITING_SIZE_MAX = 4 << 20,
};

/* What is counted of a record. It has only bytes, so it may lie anywhere. */
struct entry {
    uint8_t outcome;
    struct condition condition;
};

struct survey {
    struct safe_file *file;
    struct resume *resume;
    struct error *error;
    bool compressed;
    struct jr_document document;
    uint64_t lines;
    /* Offsets at which both a frame and a line end: the last, and the last before any unknown. */
    uint64_t whole_end, clean_end;
    bool has_unknown;
    /* Of the records after `whole_end`: */
    struct buffer waiting; /* a struct entry, the domain and a NUL for each */
    bool unknown_waiting, claimed_early;
};

static bool cannot_read(const struct safe_file *file, struct error *error)
{
    return error_set(error, "cannot read %s: %s", file->name, strerror(errno));
}

static bool refuse(const struct survey *survey, const char *why)
{
    return error_set(survey->error,
                     "cannot resume %s: %s; name another file, or start over with --force",
                     survey->file->name, why);
}

static bool refuse_content(const struct survey *survey)
{
    if (!survey->lines)
        return refuse(survey, survey->compressed
                                  ? "it is damaged, or not the compressed output of a scan"
                                  : "it is damaged, or not the plain output of a scan");
    char why[96];
    snprintf(why, sizeof why, "it is damaged after its first %" PRIu64 " bytes", survey->whole_end);
    return refuse(survey, why);
}

/* Takes the next whole line, without its newline, from *at on. */
static bool next_line(const struct buffer *text, size_t *at, struct span *line)
{
    const char *newline =
        *at < text->size ? memchr(text->data + *at, '\n', text->size - *at) : NULL;
    if (!newline)
        return false;
    *line = (struct span){text->data + *at, (size_t)(newline - text->data) - *at};
    *at += line->size + 1;
    return true;
}

static bool claim_waiting(struct survey *survey)
{
    struct resume *resume = survey->resume;
    for (size_t at = 0; at < survey->waiting.size;) {
        const struct entry *entry = (const struct entry *)(survey->waiting.data + at);
        const char *domain = (const char *)(entry + 1);
        if (!resume->claim(resume->context, domain)) {
            char why[256];
            snprintf(why, sizeof why,
                     "it was made from other input (%.100s is not in this one, or has two records)",
                     domain);
            return refuse(survey, why);
        }
        resume->outcomes[entry->outcome]++;
        condition_count(&resume->conditions, entry->condition);
        at += sizeof *entry + strlen(domain) + 1;
    }
    survey->waiting.size = 0;
    return true;
}

/* A digest that either side lacks proves nothing. */
static bool digests_differ(const struct jr_node *record, const char *key, const char *ours)
{
    const char *theirs = jr_string(jr_get(record, key));
    return theirs && *theirs && ours && *ours && strcmp(theirs, ours) != 0;
}

/* OUTCOME_COUNT where the line is no record. */
static enum outcome read_record(struct survey *survey, struct span line,
                                const struct jr_node **record)
{
    struct error ignored;
    *record = jr_read(&survey->document, line.at, line.size, &ignored);
    const char *text = jr_string(jr_get(*record, "outcome"));
    for (enum outcome outcome = 0; text && outcome < OUTCOME_COUNT; outcome++)
        if (!strcmp(text, outcome_text(outcome)))
            return outcome;
    return OUTCOME_COUNT;
}

static uint8_t word_at(const struct jr_node *object, const char *key, int (*read)(const char *))
{
    const char *text = jr_string(jr_get(object, key));
    int value = text ? read(text) : -1;
    return (uint8_t)MAX_OF(value, 0);
}

static struct condition condition_of(const struct jr_node *record)
{
    const struct jr_node *status = jr_get(record, "status");
    return (struct condition){status != NULL,
                              word_at(jr_first(jr_get(record, "problems")), "harm", harm_from_text),
                              word_at(status, "resolves", resolves_from_text),
                              word_at(status, "dnssec", security_from_text)};
}

static bool survey_line(struct survey *survey, struct span line)
{
    struct resume *resume = survey->resume;
    const struct jr_node *record;
    enum outcome outcome = read_record(survey, line, &record);
    const char *domain = jr_string(jr_get(record, "domain"));
    const char *scan_id = jr_string(jr_get(record, "scan_id"));
    if (outcome == OUTCOME_COUNT || !domain || !jr_get(record, "schema") ||
        !jr_get(record, "settings") || !scan_id || strlen(scan_id) >= sizeof resume->scan_id)
        return refuse_content(survey);
    if (digests_differ(record, "settings", resume->settings))
        return refuse(survey, "it was made with other settings");
    if (digests_differ(record, "input", resume->input))
        return refuse(survey, "it was made from other input");
    if (!survey->lines++)
        snprintf(resume->scan_id, sizeof resume->scan_id, "%s", scan_id);
    if (outcome == OUTCOME_UNKNOWN) {
        survey->unknown_waiting = true;
    } else {
        struct entry entry = {(uint8_t)outcome, condition_of(record)};
        buffer_add(&survey->waiting, &entry, sizeof entry);
        buffer_add(&survey->waiting, domain, strlen(domain) + 1);
    }
    return true;
}

/* All records so far are known to be whole, and end at `offset`. */
static bool confirm(struct survey *survey, uint64_t offset)
{
    survey->whole_end = offset;
    survey->has_unknown |= survey->unknown_waiting;
    survey->claimed_early = false;
    if (!survey->has_unknown)
        survey->clean_end = offset;
    return claim_waiting(survey);
}

static bool survey_lines(struct survey *survey, struct buffer *text)
{
    size_t at = 0;
    for (struct span line; next_line(text, &at, &line);) {
        if (!survey_line(survey, line) ||
            (!survey->compressed && !confirm(survey, survey->whole_end + line.size + 1)))
            return false;
    }
    buffer_consume(text, at);
    if (text->size > JR_SIZE_MAX)
        return refuse_content(survey);
    if (survey->waiting.size <= WAITING_SIZE_MAX)
        return true;
    survey->claimed_early = true;
    return claim_waiting(survey);
}

/* Whether a write could have been interrupted after these bytes. A file with nothing else must
 * show that it is ours, as any JSON file may lack its last newline. */
static bool begins_record(const struct survey *survey, const struct buffer *rest)
{
    const char *start = survey->lines ? "{\"" : "{\"schema\":";
    return !rest->size || !memcmp(rest->data, start, MIN_OF(rest->size, strlen(start)));
}

/* `rest` is what follows the last newline. */
static bool survey_end(struct survey *survey, enum frame_status status, struct buffer *rest)
{
    if (status == FRAME_FAILED)
        return cannot_read(survey->file, survey->error);
    while (survey->lines && rest->size && !rest->data[rest->size - 1]) /* after a power cut */
        rest->size--;
    if (status == FRAME_DAMAGED || survey->claimed_early || !begins_record(survey, rest))
        return refuse_content(survey);
    if (!survey->whole_end)
        survey->resume->scan_id[0] = '\0';
    return true;
}

static bool survey_file(struct survey *survey)
{
    struct frame_reader *reader = frame_reader_new(survey->file->fd, survey->compressed);
    struct buffer text = {0};
    enum frame_status status;
    bool ok = true;
    while (ok && ((status = frame_read(reader, &text)) == FRAME_PART || status == FRAME_WHOLE)) {
        ok = survey_lines(survey, &text);
        if (ok && survey->compressed && status == FRAME_WHOLE && !text.size)
            ok = confirm(survey, frame_reader_offset(reader));
    }
    ok = ok && survey_end(survey, status, &text);
    buffer_free(&text);
    buffer_free(&survey->waiting);
    frame_reader_free(reader);
    return ok;
}

/* Copies the part that has no unknown record as it is. */
static bool copy_clean_part(const struct survey *survey, struct safe_file *draft)
{
    struct buffer piece = {0};
    bool ok = true;
    for (uint64_t at = 0; ok && at < survey->clean_end; at += FRAME_SIZE) {
        size_t size = MIN_OF(survey->clean_end - at, FRAME_SIZE);
        ok = pread(survey->file->fd, buffer_room(&piece, size), size, (off_t)at) == (ssize_t)size
                 ? safe_file_write(draft, piece.data, size, false, survey->error)
                 : cannot_read(survey->file, survey->error);
    }
    buffer_free(&piece);
    return ok;
}

static void move_known_records(struct survey *survey, struct buffer *text, struct buffer *kept)
{
    size_t at = 0;
    const struct jr_node *record;
    for (struct span line; next_line(text, &at, &line);)
        if (read_record(survey, line, &record) != OUTCOME_UNKNOWN)
            buffer_add(kept, line.at, line.size + 1);
    buffer_consume(text, at);
}

static bool copy_known_records(struct survey *survey, struct frame_writer *writer,
                               struct safe_file *draft)
{
    if (lseek(survey->file->fd, (off_t)survey->clean_end, SEEK_SET) < 0)
        return cannot_read(survey->file, survey->error);
    struct frame_reader *reader = frame_reader_new(survey->file->fd, survey->compressed);
    struct buffer text = {0}, kept = {0};
    bool ok = true;
    for (bool more = true; ok && more;) {
        enum frame_status status = frame_read(reader, &text);
        if (status != FRAME_PART && status != FRAME_WHOLE) {
            ok = status == FRAME_FAILED ? cannot_read(survey->file, survey->error)
                                        : refuse(survey, "it changed while it was read");
            break;
        }
        move_known_records(survey, &text, &kept);
        more = frame_reader_offset(reader) < survey->whole_end;
        if (kept.size >= FRAME_SIZE || (kept.size && !more)) {
            ok = frame_write(writer, draft, &kept, survey->error);
            kept.size = 0;
        }
    }
    buffer_free(&text);
    buffer_free(&kept);
    frame_reader_free(reader);
    return ok;
}

static bool drop_unknown(struct survey *survey, struct frame_writer *writer)
{
    struct safe_file draft;
    bool ok = safe_file_open_draft(survey->file, &draft, survey->error) &&
              copy_clean_part(survey, &draft) && copy_known_records(survey, writer, &draft) &&
              safe_file_replace(survey->file, &draft, survey->error);
    safe_file_end(&draft, false, survey->error);
    if (ok)
        return true;
    struct error cause = *survey->error;
    return error_set(survey->error,
                     "%s (retrying unknown domains needs a copy of the file; it is unchanged)",
                     cause.text);
}

bool resume_file(struct safe_file *file, struct frame_writer *writer, struct resume *resume,
                 struct error *error)
{
    resume->scan_id[0] = '\0';
    memset(resume->outcomes, 0, sizeof resume->outcomes);
    resume->conditions = (struct condition_counts){0};
    struct survey survey = {
        .file = file, .resume = resume, .error = error, .compressed = writer->compressed};
    bool ok =
        survey_file(&survey) && (survey.has_unknown ? drop_unknown(&survey, writer)
                                                    : safe_file_cut(file, survey.whole_end, error));
    jr_document_free(&survey.document);
    return ok;
}
