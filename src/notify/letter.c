/* Words the causes and the thanks, and fills the template with them. */
#include "notify/letter.h"

#include "catalogue/message.h"
#include "catalogue/problems.h"
#include "notify/template.h"
#include "records/names.h"

enum {
    NAMES_SHOWN = 3, /* the attachment has the rest */
};

enum field {
    REGISTRAR,
    SENDER,
    DATE,
    COUNT,
    CAUSES,
    REMINDERS,
    REPAIRED,
    EXAMPLES,
    MACHINE_TRANSLATION,
    FIELDS,
};

static const char *const field_names[FIELDS] = {
    "registrar",           "sender", "date", "count", "causes", "reminders", "repaired", "examples",
    "machine_translation",
};

static const char *const harm_lines[HARM_COUNT] = {
    [HARM_DOWN] = N_("Domains that are down: {value}"),
    [HARM_DEGRADED] = N_("Domains where some lookups fail or are slow: {value}"),
    [HARM_AT_RISK] = N_("Domains at risk: {value}"),
};

/* Adds a line whose only placeholder is {value}, unless that is empty. */
static void add_line(struct buffer *out, const struct translation *translation, const char *text,
                     const char *value)
{
    struct buffer line = {0};
    if (template_fill(&line, translate(translation, text),
                      (struct placeholder[]){{"value", value}, {0}}))
        buffer_printf(out, "\n- %s", buffer_text(&line));
    buffer_free(&line);
}

/* Adds the first few rows of a query, and ends it. */
static void add_names(struct buffer *out, struct sql *sql, sqlite3_stmt *rows)
{
    for (int i = 0; i <= NAMES_SHOWN && sql_next(sql, rows); i++) {
        buffer_add_text(out, i ? ", " : "");
        text_for_terminal(out, i < NAMES_SHOWN ? sql_column(rows, 0) : "…");
    }
    sqlite3_finalize(rows);
}

/* It will be pasted into a shell, and anything can stand in a name. */
static void add_command(struct buffer *out, const char *domain)
{
    struct buffer visible = {0};
    text_for_terminal(&visible, domain);
    domain = buffer_text(&visible);
    const char *quote =
        domain[strspn(domain, "abcdefghijklmnopqrstuvwxyz0123456789.-_")] ? "'" : "";
    buffer_printf(out, "zonesweep check %s%s", *domain == '-' ? "-- " : "", quote);
    for (; *domain; domain++)
        buffer_add(out, *domain == '\'' ? "'\\''" : domain, *domain == '\'' ? 4 : 1);
    buffer_add_text(out, quote);
    buffer_free(&visible);
}

/* `row` has the kind, the harm, the number of domains, one of them, and the first expiry. */
static void add_cause(struct buffer *out, const struct letter *letter, struct sql *sql,
                      sqlite3_stmt *row)
{
    const struct translation *t = &letter->wording->translation;
    int kind = problem_kind_from_text(sql_column(row, 0)), harm = sqlite3_column_int(row, 1);
    int64_t expiry_s = sqlite3_column_int64(row, 4);
    struct buffer servers = {0}, command = {0};
    add_names(&servers, sql,
              sql_prepare(sql,
                          "SELECT substr(value, 1, instr(value || '/', '/') - 1) AS name"
                          "  FROM due, json_each(servers) WHERE registrar = ?1 AND harm = ?2"
                          "  AND kind = ?3 GROUP BY name ORDER BY count(*) DESC, name",
                          SQL_VALUES(sql_text(letter->registrar), sql_number(harm),
                                     sql_text(sql_column(row, 0)))));
    add_command(&command, sql_column(row, 3));

    /* A kind of a later release has only its name. */
    text_for_terminal(out, kind < 0 ? sql_column(row, 0) : translate(t, problem_kinds[kind].title));
    add_line(out, t, harm_lines[harm], sql_column(row, 2));
    add_line(out, t, N_("First signature runs out: {value}"),
             expiry_s ? figure_time(expiry_s, "%F %H:%M UTC").text : NULL);
    add_line(out, t, N_("Servers: {value}"), buffer_text(&servers));
    if (kind >= 0) {
        /* The table's effect is that of the usual harm, and would play a worse one down. */
        if ((int)problem_kinds[kind].harm == harm)
            add_line(out, t, N_("Effect: {value}"), translate(t, problem_kinds[kind].effect));
        add_line(out, t, N_("Repair: {value}"), translate(t, problem_kinds[kind].repair));
    }
    add_line(out, t, N_("Check again: {value}"), buffer_text(&command));
    buffer_free(&servers);
    buffer_free(&command);
}

static void add_causes(struct buffer *out, const struct letter *letter, struct sql *sql)
{
    sqlite3_stmt *rows = sql_prepare(
        sql,
        "SELECT kind, harm, count(DISTINCT domain) AS domains, min(domain), min(nullif(expiry, 0))"
        "  FROM due WHERE registrar = ?1 GROUP BY harm, kind ORDER BY harm DESC, domains DESC, "
        "kind",
        SQL_VALUES(sql_text(letter->registrar)));
    for (int number = 1; sql_next(sql, rows); number++) {
        buffer_printf(out, "%s%d. ", number > 1 ? "\n\n" : "", number);
        add_cause(out, letter, sql, rows);
    }
    sqlite3_finalize(rows);
}

/* Zero is no value, so that its paragraph is left out. */
static int64_t add_count(struct buffer *out, struct sql *sql, const char *query,
                         const struct sql_value *values)
{
    int64_t count = sql_scalar(sql, query, values);
    if (count)
        buffer_add_number(out, count);
    return count;
}

void letter_compose(struct letter *letter, struct sql *ledger)
{
    const struct translation *translation = &letter->wording->translation;
    const struct sql_value *own = SQL_VALUES(sql_text(letter->registrar));
    struct buffer fields[FIELDS] = {0};
    text_for_terminal(&fields[REGISTRAR], letter->name);
    text_for_terminal(&fields[SENDER],
                      *letter->from->name ? letter->from->name : letter->from->address);
    buffer_add_text(&fields[DATE], figure_time(letter->as_of_s, "%F").text);
    add_causes(&fields[CAUSES], letter, ledger);
    letter->domains = add_count(&fields[COUNT], ledger,
                                "SELECT count(DISTINCT domain) FROM due WHERE registrar = ?1", own);
    add_count(&fields[REMINDERS], ledger,
              "SELECT count(DISTINCT domain) FROM due WHERE registrar = ?1 AND reminder", own);
    letter->repaired =
        add_count(&fields[REPAIRED], ledger,
                  "SELECT count(DISTINCT domain) FROM repaired WHERE registrar = ?1", own);
    add_names(&fields[EXAMPLES], ledger,
              sql_prepare(ledger,
                          "SELECT DISTINCT domain FROM repaired WHERE registrar = ?1 ORDER BY 1",
                          own));
    if (translation->by_machine)
        buffer_add_text(&fields[MACHINE_TRANSLATION],
                        translate(translation, "This mail was translated by machine."));

    struct placeholder values[FIELDS + 1] = {0};
    for (int i = 0; i < FIELDS; i++)
        values[i] = (struct placeholder){field_names[i], buffer_text(&fields[i])};
    template_render(letter->wording->template.data, values, &letter->subject, &letter->body);
    buffer_text(&letter->subject);
    buffer_text(&letter->body);
    for (int i = 0; i < FIELDS; i++)
        buffer_free(&fields[i]);
}

/* Whether the barest mail, with nothing but these two fields and the constant ones, has a subject.
 */
static bool has_subject(const char *template, enum field first, enum field second)
{
    struct placeholder values[FIELDS + 1] = {0};
    struct buffer subject = {0}, body = {0};
    for (enum field i = 0; i < FIELDS; i++)
        values[i] =
            (struct placeholder){field_names[i], i <= DATE || i == first || i == second ? "x" : ""};
    template_render(template, values, &subject, &body);
    bool has = subject.size != 0;
    buffer_free(&subject);
    buffer_free(&body);
    return has;
}

bool letter_check_template(const char *template, struct error *error)
{
    struct placeholder known[FIELDS + 1] = {0};
    for (int i = 0; i < FIELDS; i++)
        known[i].name = field_names[i];
    if (!template_check(template, known, error))
        return false;
    if (!has_subject(template, COUNT, CAUSES))
        return error_set(error, "the template needs a line 'Subject: ...' for a mail on problems");
    return has_subject(template, REPAIRED, EXAMPLES) ||
           error_set(error, "the template needs a line 'Subject: ...' without {count}, for a mail "
                            "that only gives thanks");
}

void letter_free(struct letter *letter)
{
    buffer_free(&letter->subject);
    buffer_free(&letter->body);
}
