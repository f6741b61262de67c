/* The order of the steps is what keeps a mail from going out twice; ledger.h has the diagram. */
#include "notify/outbox.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/safe_file.h"
#include "notify/formats.h"
#include "notify/ledger.h"
#include "notify/sendmail.h"
#include "records/names.h"

enum {
    SLUG_SIZE_MAX = 40,
    ID_SHOWN = 8,
};

/* DATE-registrar-ID.eml, with nothing of the registrar's name but its letters and digits. */
static void add_file_name(struct buffer *out, const struct letter *letter)
{
    buffer_printf(out, "%s-", figure_time(letter->as_of_s, "%F").text);
    size_t end = out->size + SLUG_SIZE_MAX;
    for (const char *at = letter->registrar; *at && out->size < end; at++) {
        if (isalnum((uint8_t)*at))
            buffer_add_char(out, (char)ascii_lower((uint8_t)*at));
        else if (out->data[out->size - 1] != '-')
            buffer_add_char(out, '-');
    }
    out->size -= out->data[out->size - 1] == '-';
    buffer_printf(out, "-%.*s.eml", ID_SHOWN, letter->id);
}

struct places {
    const char *file;
    struct buffer folder, draft;
    const char *stem; /* the file's name; what stands before ".eml" is in the name of each draft */
    int stem_size;
};

static struct places places_of(const char *file)
{
    const char *slash = strrchr(file, '/');
    struct places p = {.file = file, .stem = slash ? slash + 1 : file};
    p.stem_size = (int)strcspn(p.stem, ".");
    buffer_printf(&p.folder, "%.*s.", (int)(p.stem - file), file);
    buffer_printf(&p.draft, "%.*s.%.*s.draft", (int)(p.stem - file), file, p.stem_size, p.stem);
    buffer_text(&p.folder);
    buffer_text(&p.draft);
    return p;
}

static void places_free(struct places *p)
{
    buffer_free(&p->folder);
    buffer_free(&p->draft);
}

/* The ledger forgets the notice first: a "ready" one without its draft would count as gone out. */
static bool cancel(struct sql *ledger, const struct places *p)
{
    if (!ledger_cancel(ledger))
        return false;
    DIR *folder = p->stem_size > ID_SHOWN ? opendir(p->folder.data) : NULL;
    if (!folder)
        return true;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (memmem(entry->d_name, strlen(entry->d_name), p->stem, (size_t)p->stem_size) &&
            strstr(entry->d_name, ".draft"))
            unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
    return true;
}

static bool publish(const struct places *p, struct error *error)
{
    if (rename(p->draft.data, p->file) != 0)
        return error_set(error, "cannot write %s: %s", p->file, strerror(errno));
    int fd = open(p->folder.data, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
    return true;
}

static void recover(struct sql *ledger, const char *state, const struct places *p, bool rehearsal)
{
    bool sending = !strcmp(state, "sending"), has_draft = access(p->draft.data, F_OK) == 0;
    struct error ignored;
    if (!strcmp(state, "drafting") || (!sending && has_draft)) {
        if (rehearsal)
            ledger_cancel(ledger);
        else
            cancel(ledger, p);
        return;
    }
    if (has_draft && !rehearsal)
        publish(p, &ignored);
    bool certain = !has_draft && access(p->file, F_OK) == 0;
    if (!certain)
        say("warning: a run was stopped while it handed over %s, which may not have gone out; "
            "it is not repeated, so look for it in the mail log",
            p->file);
    ledger_settle(ledger, !certain ? "uncertain" : sending ? "sent" : "written");
}

bool outbox_recover(struct sql *ledger, bool rehearsal, struct error *error)
{
    sqlite3_stmt *row = ledger_unsettled(ledger);
    bool found = sql_next(ledger, row);
    char *state = xstrdup(found ? sql_column(row, 0) : "");
    char *file = xstrdup(found ? sql_column(row, 1) : "");
    sqlite3_finalize(row);
    if (found) {
        struct places p = places_of(file);
        recover(ledger, state, &p, rehearsal);
        places_free(&p);
    }
    free(state);
    free(file);
    return sql_ok(ledger, error);
}

static bool write_draft(struct sql *ledger, const struct letter *letter, const struct places *p,
                        struct error *error)
{
    struct buffer recipients = {0};
    for (size_t i = 0; i < letter->to_count; i++)
        buffer_printf(&recipients, "%s%s", i ? ", " : "", letter->to[i].address);
    ledger_begin(ledger, letter->registrar, buffer_text(&recipients), letter->as_of_s, p->file);
    buffer_free(&recipients);
    struct safe_file draft = {0};
    bool good = sql_ok(ledger, error) && safe_file_begin(&draft, p->draft.data, error);
    if (good)
        letter_write_mail(draft.stream, letter, ledger);
    return safe_file_end(&draft, good && sql_ok(ledger, error), error);
}

static enum posted post(const struct outbox *outbox, const struct letter *letter,
                        const struct places *p, struct error *error)
{
    struct sql *ledger = outbox->ledger;
    if (!write_draft(ledger, letter, p, error)) {
        cancel(ledger, p);
        return POST_FAILED;
    }
    if (!ledger_advance(ledger, outbox->sendmail ? "sending" : "ready"))
        return POST_FAILED;
    if (!outbox->sendmail)
        return publish(p, error) && ledger_settle(ledger, "written") ? POSTED : POST_FAILED;
    enum handed handed = sendmail_hand_over(outbox->sendmail, letter, p->draft.data, error);
    if (handed == HANDED_OVER)
        return publish(p, error) && ledger_settle(ledger, "sent") ? POSTED : POST_FAILED;
    if (handed == HANDED_PERHAPS)
        recover(ledger, "sending", p, false);
    else
        cancel(ledger, p);
    return handed == HANDED_REFUSED ? POST_REFUSED : POST_FAILED;
}

enum posted outbox_post(const struct outbox *outbox, const struct letter *letter,
                        struct buffer *file, struct error *error)
{
    buffer_printf(file, "%s/", outbox->folder);
    add_file_name(file, letter);
    struct places p = places_of(buffer_text(file));
    enum posted posted = post(outbox, letter, &p, error);
    places_free(&p);
    return sql_ok(outbox->ledger, error) ? posted : POST_FAILED;
}
