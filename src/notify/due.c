/* The rules for a notice, a reminder and a thank-you, as one statement each. */
#include "notify/due.h"

#include "catalogue/problems.h"

enum {
    FORGET_DAYS = 365, /* a domain that has left the zone has no repair to wait for */
};

/* All statements take these values: ?1 tonight, ?2 --after, ?3 --remind, ?4 the kind that cannot
 * wait, and ?5 FORGET_DAYS. */

/* What has lasted, and was not told to this registrar, or so long ago that a reminder is due. */
static const char find_due[] =
    "CREATE TEMP TABLE due (registrar TEXT COLLATE NOCASE, domain TEXT, kind TEXT, harm, who,"
    "  since, age, servers, names, operator, expiry, reminder);"
    "INSERT INTO due SELECT tonight.registrar, domain, kind, harm, who, since, age, servers,"
    "  names, operator, expiry, notices.id IS NOT NULL"
    "  FROM found JOIN tonight USING (domain) LEFT JOIN told USING (domain, kind)"
    "  LEFT JOIN notices ON notices.id = notice AND notices.registrar = tonight.registrar"
    "  WHERE chosen AND (age >= ?2 OR kind = ?4) AND (notices.id IS NULL OR"
    "  (?3 AND julianday(date(?1, 'unixepoch')) - julianday(notices.date) >= ?3));"
    "CREATE INDEX due_registrar ON due (registrar, harm, kind)";

/* A problem that is no longer seen is not repaired while it may be hidden: behind an outage, or
 * behind one that came after the notice, as when a silent server has turned lame. Nor is it where
 * the scan could not look for it. A domain that has moved to another registrar earns the old one no
 * thanks. */
static const char find_repaired[] =
    "CREATE TEMP TABLE repaired (registrar TEXT COLLATE NOCASE, domain TEXT, kind TEXT);"
    "INSERT INTO repaired SELECT tonight.registrar, told.domain, told.kind"
    "  FROM told JOIN tonight USING (domain) JOIN notices ON notices.id = notice"
    "  WHERE settled AND NOT down AND notices.registrar = tonight.registrar AND NOT EXISTS"
    "  (SELECT 1 FROM found WHERE found.domain = told.domain AND"
    "  (found.kind = told.kind OR date(since, 'unixepoch') > notices.date)) AND NOT EXISTS"
    "  (SELECT 1 FROM unconfirmed WHERE record = tonight.record AND kind = told.kind);"
    "CREATE INDEX repaired_registrar ON repaired (registrar, domain)";

static const char forget[] =
    "DELETE FROM told WHERE domain NOT IN (SELECT domain FROM tonight) AND notice IN"
    "  (SELECT id FROM notices WHERE julianday(?1, 'unixepoch') - julianday(date) > ?5)";

bool due_decide(struct sql *ledger, int64_t as_of_s, struct due_rules rules, struct due_held *held)
{
    const struct sql_value *values = SQL_VALUES(
        sql_number(as_of_s), sql_number(rules.after_days), sql_number(rules.remind_days),
        sql_text(problem_kinds[PROBLEM_SIGNATURES_EXPIRING].name), sql_number(FORGET_DAYS));
    sql_run(ledger, find_due, values);
    sql_run(ledger, find_repaired, values);
    sql_run(ledger, forget, values);
    held->registry =
        sql_scalar(ledger, "SELECT count(DISTINCT domain) FROM due WHERE who = 'registry'", NULL);
    sql_run(ledger, "DELETE FROM due WHERE who = 'registry'", NULL);
    held->no_registrar = sql_scalar(
        ledger, "SELECT count(DISTINCT domain) FROM due WHERE ifnull(registrar, '') = ''", NULL);
    return sql_run(ledger, "DELETE FROM due WHERE ifnull(registrar, '') = ''", NULL);
}
