/* Keeps what notices need of each record, picks the latest night, and looks for doubts. */
#include "notify/tonight.h"

#include "config/number.h"
#include "notify/scans.h"
#include "records/reader.h"

enum {
    DOWN_ONE_IN = 10, /* more new outages than this point to the scanner or the registry */
};

struct reading {
    struct sql *sql;
    const struct selection *selection;
    sqlite3_stmt *add_record, *add_problem, *add_unconfirmed;
    struct scans scans;
    struct buffer servers, names;
};

/* As JSON, valid until the buffer changes. */
static const char *list_of(struct buffer *out, const struct jr_node *list)
{
    out->size = 0;
    if (!jr_is(list, JR_ARRAY))
        return "[]";
    jr_write(out, list);
    return buffer_text(out);
}

/* When the signatures of a problem that warns of it run out; else 0. */
static int64_t deadline_of(const struct result_problem *problem)
{
    const char *text = jr_string(jr_get(problem->json, "expires"));
    int64_t time_s = 0;
    bool expiring = problem_kind_from_text(problem->kind) == PROBLEM_SIGNATURES_EXPIRING;
    return expiring && text && time_from_text(text, &time_s) ? time_s : 0;
}

static void add_problems(struct reading *r, const struct result *result, int64_t record)
{
    if (!result->problem_count)
        return;
    bool owners = selection_takes_owners(r->selection, result->registrar, result->operator_name);
    for (size_t i = 0; i < result->problem_count; i++) {
        const struct result_problem *problem = &result->problems[i];
        if (problem->harm < HARM_AT_RISK)
            continue;
        sql_repeat(
            r->sql, r->add_problem,
            SQL_VALUES(sql_number(record), sql_text(problem->kind), sql_number(problem->harm),
                       sql_text(problem->who), sql_number(problem->since_s),
                       sql_number(problem->age_days),
                       sql_text(list_of(&r->servers, problem->servers)),
                       sql_text(list_of(&r->names, jr_get(problem->json, "names"))),
                       sql_text(result->operator_name), sql_number(deadline_of(problem)),
                       sql_number(owners && selection_takes_problem(r->selection, problem))));
    }
}

static bool take(void *context, const struct result *result, size_t file, struct error *error)
{
    struct reading *r = context;
    scans_add(&r->scans, result, file);
    bool judged = result_is_judged(result), down = judged && result->harm == HARM_DOWN;
    bool fresh = down;
    for (size_t i = 0; i < result->problem_count; i++)
        fresh &= result->problems[i].harm != HARM_DOWN || !result->problems[i].age_days;
    bool settled = judged && !jr_is(jr_get(result->json, "tests"), JR_ARRAY);
    sql_repeat(r->sql, r->add_record,
               SQL_VALUES(sql_text(result->domain), sql_number(result->as_of_s),
                          sql_text(result->registrar), sql_number(judged), sql_number(settled),
                          sql_number(down), sql_number(fresh),
                          sql_number(!judged || result->harm >= HARM_AT_RISK)));
    int64_t record = sqlite3_last_insert_rowid(r->sql->db);
    if (!judged)
        return sql_ok(r->sql, error);
    add_problems(r, result, record);
    for (size_t i = 0; i < result->unconfirmed_count; i++)
        sql_repeat(r->sql, r->add_unconfirmed,
                   SQL_VALUES(sql_number(record),
                              sql_text(result->problems[result->problem_count + i].kind)));
    return sql_ok(r->sql, error);
}

/* Of several records of a domain within the night, the latest counts. */
static void pick_night(struct tonight *tonight, struct sql *sql)
{
    const struct sql_value *start = SQL_VALUES(sql_number(tonight->as_of_s - NIGHT_SPAN_S));
    sql_run(sql,
            "CREATE TEMP TABLE tonight AS"
            "  SELECT domain, max(as_of) AS as_of, rowid AS record, registrar, judged, settled,"
            "  down, fresh FROM records WHERE as_of > ?1 AND domain IN"
            "  (SELECT domain FROM records WHERE notable UNION SELECT domain FROM told)"
            "  GROUP BY domain;"
            "CREATE UNIQUE INDEX tonight_record ON tonight (record);"
            "CREATE UNIQUE INDEX tonight_domain ON tonight (domain);"
            "CREATE TEMP TABLE found AS"
            "  SELECT domain, problems.* FROM problems JOIN tonight USING (record);"
            "CREATE INDEX found_domain ON found (domain, kind)",
            start);
    tonight->domains = sql_scalar(
        sql, "SELECT count(*) FROM (SELECT 1 FROM records WHERE as_of > ?1 GROUP BY domain)",
        start);
}

/* The night before is the later of the ledger's and one among the results. Where that is not the
 * last day's, or left a domain unknown, only the age of the problems can tell what is new. */
static void count_newly_down(struct tonight *tonight, struct sql *sql, int64_t ledger_s)
{
    int64_t given_s = sql_scalar(sql, "SELECT max(as_of) FROM records WHERE as_of <= ?1",
                                 SQL_VALUES(sql_number(tonight->as_of_s - NIGHT_SPAN_S)));
    int64_t before_s = MAX_OF(given_s, ledger_s);
    sql_run(sql, "CREATE TEMP TABLE before (domain TEXT PRIMARY KEY, certain)", NULL);
    sql_run(sql,
            given_s > ledger_s ? "INSERT OR IGNORE INTO before SELECT domain, judged FROM records"
                                 "  WHERE as_of > ?1 AND as_of <= ?2 AND (down OR NOT judged)"
                               : "INSERT INTO before SELECT * FROM last_down",
            SQL_VALUES(sql_number(given_s - NIGHT_SPAN_S), sql_number(given_s)));
    tonight->has_history |= before_s != 0;
    bool recent = tonight->as_of_s / DAY_S - before_s / DAY_S <= 1;
    if (tonight->has_history)
        tonight->newly_down =
            sql_scalar(sql,
                       "SELECT count(*) FROM tonight LEFT JOIN before USING (domain) WHERE down"
                       "  AND certain IS NOT 1 AND (fresh OR (?1 AND certain IS NULL))",
                       SQL_VALUES(sql_number(recent)));
}

static void judge(struct tonight *tonight, struct sql *sql)
{
    int64_t ledger_s = sql_scalar(sql, "SELECT as_of FROM last_night", NULL);
    pick_night(tonight, sql);
    count_newly_down(tonight, sql, ledger_s);
    if (*tonight->doubt.text)
        return;
    if (tonight->as_of_s <= ledger_s - NIGHT_SPAN_S)
        error_set(&tonight->doubt, "the scan is of %s, and the ledger has seen one of %s",
                  figure_time(tonight->as_of_s, "%F").text, figure_time(ledger_s, "%F").text);
    else if (tonight->newly_down * DOWN_ONE_IN > tonight->domains)
        error_set(&tonight->doubt,
                  "%s of %s domains (%s) went down since the night before, which is over a tenth: "
                  "the fault may be the scanner's or the registry's",
                  figure_count((uint64_t)tonight->newly_down).text,
                  figure_count((uint64_t)tonight->domains).text,
                  figure_percent((uint64_t)tonight->newly_down, (uint64_t)tonight->domains).text);
}

bool tonight_read(struct tonight *tonight, struct sql *ledger, const char *const *paths,
                  size_t count, const struct selection *selection, struct error *error)
{
    struct reading r = {.sql = ledger, .selection = selection, .scans.paths = paths};
    struct result_parser parser = {0};
    sql_run(ledger,
            "CREATE TEMP TABLE records (domain TEXT, as_of, registrar TEXT, judged, settled, down,"
            "  fresh, notable);"
            "CREATE TEMP TABLE problems (record INTEGER, kind TEXT, harm, who, since, age, servers,"
            "  names, operator, expiry, chosen);"
            "CREATE TEMP TABLE unconfirmed (record INTEGER, kind TEXT);"
            "CREATE INDEX unconfirmed_record ON unconfirmed (record);"
            "BEGIN",
            NULL);
    r.add_record = sql_prepare(ledger, "INSERT INTO records VALUES (?,?,?,?,?,?,?,?)", NULL);
    r.add_problem =
        sql_prepare(ledger, "INSERT INTO problems VALUES (?,?,?,?,?,?,?,?,?,?,?)", NULL);
    r.add_unconfirmed = sql_prepare(ledger, "INSERT INTO unconfirmed VALUES (?,?)", NULL);
    bool good = read_results(&parser, paths, count, take, &r, error) &&
                scans_judge(&r.scans, count, tonight, error);
    sqlite3_finalize(r.add_record);
    sqlite3_finalize(r.add_problem);
    sqlite3_finalize(r.add_unconfirmed);
    if (good)
        judge(tonight, ledger);
    sql_run(ledger, "COMMIT", NULL);
    scans_free(&r.scans);
    buffer_free(&r.servers);
    buffer_free(&r.names);
    result_parser_free(&parser);
    return good && sql_ok(ledger, error);
}

bool tonight_remember(const struct tonight *tonight, struct sql *ledger)
{
    return sql_run(ledger,
                   "BEGIN; DELETE FROM last_night; DELETE FROM last_down;"
                   "INSERT INTO last_night VALUES (?1);"
                   "INSERT INTO last_down SELECT domain, judged FROM tonight"
                   "  WHERE down OR NOT judged;"
                   "COMMIT",
                   SQL_VALUES(sql_number(tonight->as_of_s)));
}
