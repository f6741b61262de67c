/* The steps of a run, and what it says about them. */
#include "notify/notify.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/random.h"
#include "catalogue/message.h"
#include "notify/contacts.h"
#include "notify/formats.h"
#include "notify/ledger.h"
#include "notify/outbox.h"
#include "notify/tonight.h"

#define FOLDER_MODE (S_IRWXU | S_IRWXG | S_IRWXO) /* less the umask */

enum {
    ID_WORDS = 8, /* of 16 bits */
};

struct run {
    const struct notify_options *options;
    struct wordings *wordings;
    struct contacts contacts;
    struct sql ledger;
    struct tonight tonight;
    struct random_source random;
    struct arena arena;
    char *folder;
    uint64_t mails, refused, domains, repaired;
};

static bool read_night(struct run *run, struct error *error)
{
    const struct notify_options *o = run->options;
    const char *doubt = run->tonight.doubt.text;
    if (!tonight_read(&run->tonight, &run->ledger, o->results, o->result_count, &o->selection,
                      error))
        return false;
    if (*doubt && !o->force)
        return error_set(error, "%s; no notice was written, and --force would go on", doubt);
    if (*doubt)
        say("warning: %s", doubt);
    if (!run->tonight.has_history && o->rules.after_days)
        say("no problem is older than this scan; ages come from 'zonesweep scan --since'");
    return true;
}

static bool decide(struct run *run, struct error *error)
{
    const struct notify_options *o = run->options;
    struct due_held held;
    if (!tonight_remember(&run->tonight, &run->ledger) ||
        !due_decide(&run->ledger, run->tonight.as_of_s, o->rules, &held))
        return sql_ok(&run->ledger, error);
    if (held.registry)
        say("warning: domains with a problem that only the registry can repair, of which no "
            "registrar is told: %" PRId64,
            held.registry);
    if (held.no_registrar)
        say("warning: domains with a problem that is due, and no registrar: %" PRId64
            " (see 'zonesweep scan --registrars')",
            held.no_registrar);
    return true;
}

static bool make_folder(struct run *run, struct error *error)
{
    const char *path = run->options->folder;
    if (run->options->dry_run)
        return true;
    char *part = arena_text(&run->arena, path, strlen(path));
    for (char *slash = part; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = 0;
        mkdir(part, FOLDER_MODE); /* if it matters, the last one fails too */
        *slash = '/';
    }
    struct stat status;
    if ((mkdir(path, FOLDER_MODE) != 0 && errno != EEXIST) ||
        !(run->folder = realpath(path, NULL)) || stat(path, &status) != 0)
        return error_set(error, "cannot make %s: %s", path, strerror(errno));
    return S_ISDIR(status.st_mode) || error_set(error, "%s is no folder", path);
}

static bool print_notice(struct run *run, const struct letter *letter, const char *file,
                         struct error *error)
{
    const struct notify_options *o = run->options;
    const char *state = o->dry_run ? "dry_run" : o->sendmail ? "sent" : "written";
    if (o->json)
        letter_write_json(stdout, letter, &run->ledger, file, state);
    else if (file)
        printf("%s%s\n", o->folder, strrchr(file, '/'));
    else
        letter_write_preview(stdout, letter);
    run->mails++;
    run->domains += (uint64_t)letter->domains;
    run->repaired += (uint64_t)letter->repaired;
    /* A ticket system that has stopped reading must not lose the rest. */
    return fflush(stdout) == 0 || error_set(error, "the remaining notices stay due");
}

static bool deliver(struct run *run, const struct letter *letter, struct error *error)
{
    if (run->options->dry_run)
        return print_notice(run, letter, NULL, error);
    struct outbox outbox = {&run->ledger, run->folder, run->options->sendmail};
    struct buffer file = {0};
    enum posted posted = outbox_post(&outbox, letter, &file, error);
    if (posted == POST_REFUSED) {
        say("%s", error->text);
        run->refused++;
    }
    bool good = posted == POST_REFUSED ||
                (posted == POSTED && print_notice(run, letter, buffer_text(&file), error));
    buffer_free(&file);
    return good;
}

static bool write_to(struct run *run, const char *registrar, struct error *error)
{
    const struct contact *contact = contacts_find(&run->contacts, registrar);
    if (!contact) {
        error_set(error, "warning: %s has no address for '%.200s', whose notice stays due",
                  run->options->contacts, registrar);
        say_untrusted(error->text);
        return true;
    }
    const struct wording *wording = wordings_get(run->wordings, contact->language, error);
    if (!wording)
        return false;
    struct buffer id = {0};
    for (int i = 0; i < ID_WORDS; i++)
        buffer_printf(&id, "%04x", random_u16(&run->random));
    struct letter letter = {
        .registrar = registrar,
        .name = contact->name ? contact->name : registrar,
        .from = &run->options->from,
        .to = contact->to,
        .to_count = contact->to_count,
        .as_of_s = run->tonight.as_of_s,
        .wording = wording,
        .id = buffer_text(&id),
    };
    letter_compose(&letter, &run->ledger);
    bool good = sql_ok(&run->ledger, error) && deliver(run, &letter, error);
    letter_free(&letter);
    buffer_free(&id);
    return good;
}

/* Each registrar is looked up anew, so that no query is open while the ledger commits. */
static bool write_to_all(struct run *run, struct error *error)
{
    const struct selection *selection = &run->options->selection;
    struct selection by_registrar = {.registrars = selection->registrars};
    sql_run(&run->ledger,
            "CREATE TEMP TABLE addressees (registrar TEXT COLLATE NOCASE PRIMARY KEY);"
            "INSERT INTO addressees SELECT registrar FROM due UNION SELECT registrar FROM repaired",
            NULL);
    for (const char *registrar = "";;) {
        sqlite3_stmt *row =
            sql_prepare(&run->ledger, "SELECT min(registrar) FROM addressees WHERE registrar > ?1",
                        SQL_VALUES(sql_text(registrar)));
        registrar = sql_next(&run->ledger, row) ? sql_column(row, 0) : "";
        registrar = arena_text(&run->arena, registrar, strlen(registrar));
        sqlite3_finalize(row);
        if (!*registrar)
            return sql_ok(&run->ledger, error);
        if (selection_takes_owners(&by_registrar, registrar, NULL) &&
            !write_to(run, registrar, error))
            return false;
    }
}

static bool sum_up(const struct run *run, struct error *error)
{
    const struct notify_options *o = run->options;
    const char *fate = o->dry_run    ? "would be written"
                       : o->sendmail ? "sent"
                                     : "written and not sent";
    if (run->mails)
        say("%s %s %s; domains with problems: %s, repaired: %s", figure_count(run->mails).text,
            run->mails == 1 ? "mail" : "mails", fate, figure_count(run->domains).text,
            figure_count(run->repaired).text);
    else if (!run->refused)
        say("no mail to write for the night of %s", figure_time(run->tonight.as_of_s, "%F").text);
    return !run->refused ||
           error_set(error, "mails that were refused: %" PRIu64 "; the next run tries again",
                     run->refused);
}

bool notify_run(const struct notify_options *options, struct wordings *wordings,
                struct error *error)
{
    struct run run = {.options = options, .wordings = wordings};
    struct stat status;
    bool is_new = !options->dry_run && lstat(options->ledger, &status) != 0 && errno == ENOENT;
    bool opened = wordings_get(wordings, NULL, error) &&
                  contacts_read(&run.contacts, options->contacts, error) &&
                  ledger_open(&run.ledger, options->ledger, options->dry_run, error);
    /* Another run may have made it meanwhile; now it is locked. */
    is_new = is_new && opened && !sql_scalar(&run.ledger, "SELECT count(*) FROM notices", NULL) &&
             !run.ledger.failed;
    bool accepted = opened && outbox_recover(&run.ledger, options->dry_run, error) &&
                    read_night(&run, error) && make_folder(&run, error);
    if (is_new && !accepted)
        unlink(options->ledger);
    bool good = accepted && decide(&run, error) && write_to_all(&run, error) && sum_up(&run, error);
    ledger_close(&run.ledger);
    contacts_free(&run.contacts);
    arena_free(&run.arena);
    free(run.folder);
    return good;
}
