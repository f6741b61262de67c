/* Writes a letter as a MIME mail with a table, as JSON, and as a preview. */
#include "notify/formats.h"

#include <time.h>

#include "base/csv.h"
#include "base/json.h"
#include "catalogue/message.h"
#include "catalogue/problems.h"
#include "notify/mime.h"
#include "records/names.h"

/* Neither quoted-printable nor base64 can produce "=_". */
#define BOUNDARY "=_zonesweep"

/* Of the table and of the JSON alike. Their names are for programs, and so are not translated. */
enum column {
    DOMAIN,
    KIND,
    HARM,
    WHO,
    SINCE,
    DAYS,
    NOTICE,
    OPERATOR,
    SERVERS,
    EXPIRES,
    UNREGISTERED,
    COLUMNS,
};

static const char *const column_names[COLUMNS] = {
    "domain", "kind",     "harm",    "who",     "since",        "days",
    "notice", "operator", "servers", "expires", "unregistered",
};

static sqlite3_stmt *due_rows(const struct letter *letter, struct sql *sql, bool for_json)
{
    return sql_prepare(sql,
                       "SELECT domain, kind, harm, who, date(since, 'unixepoch'), age,"
                       "  CASE WHEN reminder THEN 'reminder' ELSE 'first' END, operator,"
                       "  CASE WHEN ?2 THEN servers"
                       "  ELSE (SELECT group_concat(value, ' ') FROM json_each(servers)) END,"
                       "  strftime('%Y-%m-%dT%H:%M:%SZ', nullif(expiry, 0), 'unixepoch'),"
                       "  CASE WHEN ?2 THEN names"
                       "  ELSE (SELECT group_concat(value, ' ') FROM json_each(names)) END"
                       "  FROM due WHERE registrar = ?1 ORDER BY harm DESC, kind, domain",
                       SQL_VALUES(sql_text(letter->registrar), sql_number(for_json)));
}

static const char *cell(sqlite3_stmt *row, enum column column)
{
    return column == HARM ? harm_text((enum harm)sqlite3_column_int(row, HARM))
                          : sql_column(row, (int)column);
}

static void flush(FILE *out, struct buffer *text)
{
    if (text->size)
        fwrite(text->data, 1, text->size, out);
    text->size = 0;
}

static void write_table(FILE *out, const struct letter *letter, struct sql *sql)
{
    struct buffer csv = {0}, encoded = {0}, scratch = {0};
    for (enum column i = 0; i < COLUMNS; i++)
        buffer_printf(&csv, "%s%s", column_names[i], i + 1 < COLUMNS ? "," : "\r\n");
    sqlite3_stmt *rows = due_rows(letter, sql, false);
    while (sql_next(sql, rows)) {
        for (enum column i = 0; i < COLUMNS; i++) {
            if (*cell(rows, i))
                csv_add_text(&csv, cell(rows, i), text_for_terminal, &scratch);
            buffer_add_text(&csv, i + 1 < COLUMNS ? "," : "\r\n");
        }
        mime_base64(&encoded, &csv, false);
        flush(out, &encoded);
    }
    sqlite3_finalize(rows);
    mime_base64(&encoded, &csv, true);
    flush(out, &encoded);
    buffer_free(&csv);
    buffer_free(&encoded);
    buffer_free(&scratch);
}

/* As BCP 47 writes it: "pt-BR". */
static void add_language(struct buffer *out, const struct letter *letter)
{
    const char *language = letter->wording->translation.language;
    for (const char *at = *language ? language : "en"; *at; at++)
        buffer_add(out, *at == '_' ? "-" : at, 1);
}

void letter_write_mail(FILE *out, const struct letter *letter, struct sql *ledger)
{
    struct buffer text = {0};
    mime_address_header(&text, "From", letter->from, 1);
    mime_address_header(&text, "To", letter->to, letter->to_count);
    mime_header(&text, "Subject", letter->subject.data);
    buffer_printf(&text, "Date: %s\nMessage-ID: <%s%s>\n",
                  figure_time(time(NULL), "%a, %d %b %Y %T +0000").text, letter->id,
                  strchr(letter->from->address, '@'));
    buffer_add_text(&text, "Auto-Submitted: auto-generated\nMIME-Version: 1.0\nContent-Language: ");
    add_language(&text, letter);
    if (letter->domains)
        buffer_add_text(&text, "\nContent-Type: multipart/mixed; boundary=\"" BOUNDARY "\"\n\n"
                               "--" BOUNDARY);
    buffer_add_text(&text, "\nContent-Type: text/plain; charset=utf-8\n"
                           "Content-Transfer-Encoding: quoted-printable\n\n");
    mime_quoted_printable(&text, letter->body.data);
    flush(out, &text);
    buffer_free(&text);
    if (!letter->domains)
        return;
    fprintf(out,
            "\n--" BOUNDARY "\nContent-Type: text/csv; charset=utf-8; header=present\n"
            "Content-Disposition: attachment; filename=\"domains-%s.csv\"\n"
            "Content-Transfer-Encoding: base64\n\n",
            figure_time(letter->as_of_s, "%F").text);
    write_table(out, letter, ledger);
    fputs("\n--" BOUNDARY "--\n", out);
}

/* Writes the rows as objects, and ends the query. Its columns are the first of `enum column`. */
static void write_json_rows(FILE *out, struct sql *sql, sqlite3_stmt *rows)
{
    struct buffer text = {0};
    for (bool first = true; sql_next(sql, rows); first = false) {
        buffer_add_text(&text, first ? "{" : ",{");
        for (enum column i = 0; i < COLUMNS && (int)i < sqlite3_column_count(rows); i++) {
            jw_key(&text, column_names[i]);
            if (i == DAYS || i == SERVERS || i == UNREGISTERED)
                buffer_add_text(&text, cell(rows, i));
            else
                jw_string(&text, *cell(rows, i) ? cell(rows, i) : NULL);
        }
        jw_close(&text, '}');
        flush(out, &text);
    }
    sqlite3_finalize(rows);
    buffer_free(&text);
}

void letter_write_json(FILE *out, const struct letter *letter, struct sql *ledger, const char *file,
                       const char *state)
{
    struct buffer text = {0};
    jw_open(&text, '{');
    jw_string(jw_key(&text, "id"), letter->id);
    jw_string(jw_key(&text, "registrar"), letter->registrar);
    jw_open(jw_key(&text, "to"), '[');
    for (size_t i = 0; i < letter->to_count; i++)
        jw_string(&text, letter->to[i].address);
    jw_close(&text, ']');
    jw_time(jw_key(&text, "as_of"), letter->as_of_s);
    jw_string(jw_key(&text, "state"), state);
    jw_string(jw_key(&text, "file"), file);
    jw_open(jw_key(&text, "language"), '"');
    add_language(&text, letter);
    jw_close(&text, '"');
    jw_string(jw_key(&text, "subject"), letter->subject.data);
    jw_string(jw_key(&text, "body"), letter->body.data);
    jw_open(jw_key(&text, "problems"), '[');
    flush(out, &text);
    buffer_free(&text);
    write_json_rows(out, ledger, due_rows(letter, ledger, true));
    fputs("],\"repaired\":[", out);
    write_json_rows(
        out, ledger,
        sql_prepare(ledger, "SELECT domain, kind FROM repaired WHERE registrar = ?1 ORDER BY 1, 2",
                    SQL_VALUES(sql_text(letter->registrar))));
    fputs("]}\n", out);
}

void letter_write_preview(FILE *out, const struct letter *letter)
{
    for (size_t i = 0; i < letter->to_count; i++)
        fprintf(out, "%s%s", i ? ", " : "To: ", letter->to[i].address);
    fprintf(out, "\nSubject: %s\n\n%s\n", letter->subject.data, letter->body.data);
}
