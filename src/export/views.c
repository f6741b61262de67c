/* The views, in SQL that both PostgreSQL and DuckDB take. A migration replaces them in place, so
 * their columns too are only ever added at the end. */
#include "export/sql.h"

/* The facts of the view of adoption. A domain for which the condition is null is not counted. */
static const struct {
    const char *name, *condition;
} facts[] = {
    {"signed", "signed"},
    {"ds", "ds"},
    {"ipv6", "ipv6"},
    {"spf", "spf"},
    {"apex_a", "survey_apex_a"},
    {"apex_aaaa", "survey_apex_aaaa"},
    {"https", "survey_https"},
    {"caa", "survey_caa <> ''"},
    {"dmarc_reject", "survey_dmarc = 'reject'"},
    {"dmarc_quarantine", "survey_dmarc = 'quarantine'"},
    {"dmarc_none", "survey_dmarc = 'none'"},
    {"dmarc_invalid", "survey_dmarc = 'invalid'"},
    {"dmarc_absent", "survey_dmarc = 'absent'"},
    {"spf_valid", "survey_spf = 'valid'"},
    {"spf_fail", "survey_spf_all = '-'"},
    {"spf_softfail", "survey_spf_all = '~'"},
    {"spf_neutral", "survey_spf_all = '?'"},
    {"spf_pass", "survey_spf_all = '+'"},
    {"spf_too_many_lookups", "survey_spf_lookups > 10"},
    {"mta_sts", "survey_mta_sts"},
    {"tls_rpt", "survey_tls_rpt"},
    {"dane_all", "survey_dane = 'all'"},
    {"dane_some", "survey_dane = 'some'"},
    {"dane_none", "survey_dane = 'none'"},
    {"zonemd", "survey_zonemd"},
    {"csync", "survey_csync"},
};

/* A domain that was scanned twice in a night counts once: by the last test that finished. */
static void add_nightly(struct buffer *out)
{
    buffer_add_text(out, "SELECT DISTINCT ON (night, domain) * FROM " SQL_PREFIX "domains\n"
                         "ORDER BY night, domain, outcome = 'unknown', as_of DESC NULLS LAST,\n"
                         "    time DESC NULLS LAST, scan_id DESC");
}

static void add_latest(struct buffer *out)
{
    buffer_add_text(out, "SELECT * FROM " SQL_PREFIX "nightly\n"
                         "WHERE night = (SELECT max(night) FROM " SQL_PREFIX "scans)");
}

static void add_open_problems(struct buffer *out)
{
    buffer_add_text(out, "SELECT p.* FROM " SQL_PREFIX "problems p\n"
                         "JOIN " SQL_PREFIX "latest d USING (scan_id, domain)\n"
                         "WHERE p.night = (SELECT max(night) FROM " SQL_PREFIX "scans)");
}

/* As in `stats`, a domain counts for each operator that runs one of its servers. */
static void add_grouped(struct buffer *out)
{
    buffer_add_text(out,
                    "SELECT 'all' AS grouped_by, CAST(NULL AS text) AS name, d.* FROM " SQL_PREFIX
                    "nightly d\n"
                    "UNION ALL SELECT 'registrar', registrar, d.* FROM " SQL_PREFIX "nightly d\n"
                    "    WHERE registrar IS NOT NULL\n"
                    "UNION ALL SELECT 'operator', n.operator, d.* FROM " SQL_PREFIX "nightly d\n"
                    "    JOIN (SELECT DISTINCT night, scan_id, domain, operator FROM " SQL_PREFIX
                    "nameservers) n\n"
                    "    USING (night, scan_id, domain)");
}

static void add_scorecard(struct buffer *out)
{
    buffer_add_text(
        out, "SELECT night, grouped_by, name, count(*) AS domains, count(harm) AS judged,\n");
    for (enum harm harm = HARM_DOWN; harm > HARM_NONE; harm--)
        buffer_printf(out, "    count(*) FILTER (WHERE harm = '%s') AS %s,\n", harm_text(harm),
                      harm_text(harm));
    buffer_add_text(
        out, "    CAST(count(*) FILTER (WHERE harm IN ('down', 'degraded')) AS double precision)\n"
             "        / nullif(count(harm), 0) AS failing_share\n"
             "FROM " SQL_PREFIX "grouped GROUP BY night, grouped_by, name");
}

/* Counts every fact in one pass, and then turns the three lists into rows. */
static void add_adoption(struct buffer *out)
{
    buffer_add_text(out, "SELECT *, CAST(domains AS double precision) / tested AS share FROM (\n"
                         "SELECT night, grouped_by, name, unnest(ARRAY[");
    for (size_t i = 0; i < COUNT_OF(facts); i++)
        buffer_printf(out, "%s\n    '%s'", i ? "," : "", facts[i].name);
    buffer_add_text(out, "]) AS fact, unnest(ARRAY[");
    for (size_t i = 0; i < COUNT_OF(facts); i++)
        buffer_printf(out, "%s\n    count(*) FILTER (WHERE %s)", i ? "," : "", facts[i].condition);
    buffer_add_text(out, "]) AS domains, unnest(ARRAY[");
    for (size_t i = 0; i < COUNT_OF(facts); i++)
        buffer_printf(out, "%s\n    count(%s)", i ? "," : "", facts[i].condition);
    buffer_add_text(out, "]) AS tested\n"
                         "FROM " SQL_PREFIX "grouped WHERE outcome <> 'unknown'\n"
                         "GROUP BY night, grouped_by, name) counted WHERE tested > 0");
}

static const struct {
    const char *name;
    void (*add_query)(struct buffer *out);
} views[] = {
    {"nightly", add_nightly}, {"latest", add_latest},       {"open_problems", add_open_problems},
    {"grouped", add_grouped}, {"scorecard", add_scorecard}, {"adoption", add_adoption},
};

void sql_views(struct buffer *out)
{
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        buffer_printf(out, "CREATE OR REPLACE VIEW " SQL_PREFIX "%s AS\n", views[i].name);
        views[i].add_query(out);
        buffer_add_text(out, ";\n");
    }
}

void sql_view_names(struct buffer *out)
{
    for (size_t i = 0; i < COUNT_OF(views); i++)
        buffer_printf(out, "%s'" SQL_PREFIX "%s'", i ? ", " : "", views[i].name);
}
