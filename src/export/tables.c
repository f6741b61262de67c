/* The columns. New ones go at the end of their table, may be null, and are never removed. A new one
 * takes no name that another table of release 0.1.0 has, since that would break users' joins. */
#include "export/tables.h"

#include "catalogue/score.h"

static void add_word(struct buffer *out, const char *text, size_t size)
{
    buffer_add_text(out, out->size ? " " : "");
    buffer_add(out, text, size);
}

static const char *scan_id(struct row_source *source)
{
    return source->result->scan_id ? source->result->scan_id : source->digest;
}

static const char *domain(struct row_source *source)
{
    return source->result->domain;
}

static const char *position(struct row_source *source)
{
    return row_source_number(source, (int64_t)source->row + 1);
}

static bool is_graded(const struct result *result)
{
    return result->score >= 0 && !result->only_surveyed;
}

static const char *score(struct row_source *source)
{
    return is_graded(source->result) ? row_source_number(source, source->result->score) : NULL;
}

static const char *grade(struct row_source *source)
{
    return is_graded(source->result) ? grade_of(source->result->score) : NULL;
}

static const char *skipped(struct row_source *source)
{
    const struct jr_node *list = jr_get(source->result->json, "skipped");
    JR_EACH (item, list) {
        const struct jr_node *testcase = jr_get(item, "testcase");
        add_word(&source->text, testcase->text, testcase->size);
    }
    return buffer_text(&source->text);
}

static const char *algorithms(struct row_source *source)
{
    for (int i = 0; i <= UINT8_MAX; i++) {
        if (algorithm_in(source->result->algorithms, i)) {
            add_word(&source->text, "", 0);
            buffer_add_number(&source->text, i);
        }
    }
    return source->text.size ? buffer_text(&source->text) : NULL;
}

static const char *operator_name(struct row_source *source)
{
    return source->result->servers[source->row].operator_name;
}

static const char *shared_probe(struct row_source *source)
{
    const struct jr_node *message = source->result->messages[source->row].json;
    return jr_is(jr_get(message, "shared_probe"), JR_TRUE) ? "true" : "false";
}

static const char *night(struct row_source *source)
{
    return source->night;
}

static const char *registrar(struct row_source *source)
{
    return source->result->registrar;
}

static const char *main_operator(struct row_source *source)
{
    return source->result->operator_name;
}

static const char *diagnosed(struct row_source *source)
{
    return source->result->diagnosed ? "true" : "false";
}

static const char *confirmed(struct row_source *source)
{
    return source->row < source->result->problem_count && result_is_judged(source->result)
               ? "true"
               : "false";
}

static const char *worst_harm(struct row_source *source)
{
    enum harm harm = source->result->harm;
    if (!result_is_judged(source->result) || source->result->only_surveyed)
        return NULL;
    return harm == HARM_NONE ? "none" : harm_text(harm);
}

static const char *age_days(struct row_source *source)
{
    return row_source_number(source, source->result->problems[source->row].age_days);
}

static const struct column domain_columns[] = {
    {"scan_id", COLUMN_TEXT, .required = true, .compute = scan_id},
    {"domain", COLUMN_TEXT, .required = true},
    {"time", .type = COLUMN_TIME},
    {"outcome", COLUMN_TEXT, .required = true},
    {"reason", .type = COLUMN_TEXT},
    {"score", COLUMN_INTEGER, .compute = score},
    {"grade", COLUMN_TEXT, .compute = grade},
    {"settings", .type = COLUMN_TEXT},
    {"input", .type = COLUMN_TEXT},
    {"shard", .type = COLUMN_TEXT},
    {"level", .type = COLUMN_TEXT},
    {"tests", .type = COLUMN_TEXT},
    {"skipped", COLUMN_TEXT, .compute = skipped},
    {"parent_source", .type = COLUMN_TEXT},
    {"queries", .type = COLUMN_INTEGER},
    {"limits", .type = COLUMN_TEXT},
    {"ipv6", COLUMN_BOOLEAN, .within = {"facts"}},
    {"signed", COLUMN_BOOLEAN, .within = {"facts"}},
    {"ds", COLUMN_BOOLEAN, .within = {"facts"}},
    {"cds", COLUMN_BOOLEAN, .within = {"facts"}},
    {"algorithms", COLUMN_TEXT, .compute = algorithms},
    {"denial", COLUMN_TEXT, .within = {"facts"}},
    {"nsec3_iterations", COLUMN_INTEGER, .within = {"facts", "nsec3"}, "iterations"},
    {"nsec3_salt_length", COLUMN_INTEGER, .within = {"facts", "nsec3"}, "salt_length"},
    {"nsec3_opt_out", COLUMN_BOOLEAN, .within = {"facts", "nsec3"}, "opt_out"},
    {"signature_expiry", COLUMN_TIME, .within = {"facts"}},
    {"soa_mname", COLUMN_TEXT, .within = {"facts", "soa"}, "mname"},
    {"soa_rname", COLUMN_TEXT, .within = {"facts", "soa"}, "rname"},
    {"soa_serial", COLUMN_INTEGER, .within = {"facts", "soa"}, "serial"},
    {"soa_refresh", COLUMN_INTEGER, .within = {"facts", "soa"}, "refresh"},
    {"soa_retry", COLUMN_INTEGER, .within = {"facts", "soa"}, "retry"},
    {"soa_expire", COLUMN_INTEGER, .within = {"facts", "soa"}, "expire"},
    {"soa_minimum", COLUMN_INTEGER, .within = {"facts", "soa"}, "minimum"},
    {"mx", COLUMN_TEXT, .within = {"facts"}},
    {"spf", COLUMN_BOOLEAN, .within = {"facts"}},
    {"night", COLUMN_DATE, .compute = night, .first_added = true},
    {"as_of", .type = COLUMN_TIME},
    {"version", .type = COLUMN_TEXT},
    {"scan_size", .type = COLUMN_INTEGER},
    {"registrar", COLUMN_TEXT, .compute = registrar},
    {"main_operator", COLUMN_TEXT, .compute = main_operator},
    {"diagnosed", COLUMN_BOOLEAN, .compute = diagnosed},
    {"resolves", COLUMN_TEXT, .within = {"status"}},
    {"dnssec", COLUMN_TEXT, .within = {"status"}},
    {"harm", COLUMN_TEXT, .compute = worst_harm},
    {"previous_as_of", .type = COLUMN_TIME},
    {"whole_plan", .type = COLUMN_TIME},
    {"whole_plan_reason", .type = COLUMN_TEXT},
    {"carried", .type = COLUMN_TEXT},
    {"cds_action", COLUMN_TEXT, .within = {"cds"}, "action"},
    {"cds_reason", COLUMN_TEXT, .within = {"cds"}, "reason"},
    {"cds_since", COLUMN_TIME, .within = {"cds"}, "since"},
    {"cds_proof", COLUMN_TEXT, .within = {"cds"}, "proof"},
    {"cds_ds", COLUMN_TEXT, .within = {"cds"}, "ds", .commas = true},
    {"cds_old_ds", COLUMN_TEXT, .within = {"cds"}, "old_ds", .commas = true},
    {"survey_as_of", COLUMN_TIME, .within = {"survey"}, "as_of"},
    {"survey_apex_a", COLUMN_BOOLEAN, .within = {"survey"}, "apex_a"},
    {"survey_apex_aaaa", COLUMN_BOOLEAN, .within = {"survey"}, "apex_aaaa"},
    {"survey_https", COLUMN_BOOLEAN, .within = {"survey"}, "https"},
    {"survey_caa", COLUMN_TEXT, .within = {"survey"}, "caa"},
    {"survey_dmarc", COLUMN_TEXT, .within = {"survey"}, "dmarc"},
    {"survey_spf", COLUMN_TEXT, .within = {"survey"}, "spf"},
    {"survey_spf_all", COLUMN_TEXT, .within = {"survey"}, "spf_all"},
    {"survey_spf_lookups", COLUMN_INTEGER, .within = {"survey"}, "spf_lookups"},
    {"survey_mta_sts", COLUMN_BOOLEAN, .within = {"survey"}, "mta_sts"},
    {"survey_tls_rpt", COLUMN_BOOLEAN, .within = {"survey"}, "tls_rpt"},
    {"survey_dane", COLUMN_TEXT, .within = {"survey"}, "dane"},
    {"survey_zonemd", COLUMN_BOOLEAN, .within = {"survey"}, "zonemd"},
    {"survey_csync", COLUMN_BOOLEAN, .within = {"survey"}, "csync"},
    {"survey_unknown", COLUMN_TEXT, .within = {"survey"}, "unknown"},
    {"sample_fraction", COLUMN_REAL, .within = {"sample"}, "fraction"},
    {"sample_seed", COLUMN_TEXT, .within = {"sample"}, "seed"},
    {0},
};

static const struct column server_columns[] = {
    {"scan_id", COLUMN_TEXT, .required = true, .compute = scan_id},
    {"domain", COLUMN_TEXT, .required = true, .compute = domain},
    {"position", COLUMN_INTEGER, .required = true, .compute = position},
    {"name", COLUMN_TEXT, .required = true},
    {"address", .type = COLUMN_TEXT},
    {"operator", COLUMN_TEXT, .required = true, .compute = operator_name},
    {"parent", .type = COLUMN_BOOLEAN},
    {"child", .type = COLUMN_BOOLEAN},
    {"answered", .type = COLUMN_BOOLEAN},
    {"not_contacted", .type = COLUMN_TEXT},
    {"rtt_ms", .type = COLUMN_REAL},
    {"asn", .type = COLUMN_INTEGER},
    {"as_org", .type = COLUMN_TEXT},
    {"prefix", .type = COLUMN_TEXT},
    {"software", .type = COLUMN_TEXT},
    {"night", COLUMN_DATE, .compute = night, .first_added = true},
    {"nsid", .type = COLUMN_TEXT},
    {"cookies", .type = COLUMN_BOOLEAN},
    {0},
};

static const struct column message_columns[] = {
    {"scan_id", COLUMN_TEXT, .required = true, .compute = scan_id},
    {"domain", COLUMN_TEXT, .required = true, .compute = domain},
    {"position", COLUMN_INTEGER, .required = true, .compute = position},
    {"testcase", COLUMN_TEXT, .required = true},
    {"tag", COLUMN_TEXT, .required = true},
    {"level", COLUMN_TEXT, .required = true},
    {"args", .type = COLUMN_JSON},
    {"shared_probe", COLUMN_BOOLEAN, .required = true, .compute = shared_probe},
    {"night", COLUMN_DATE, .compute = night, .first_added = true},
    {0},
};

static const struct column problem_columns[] = {
    {"scan_id", COLUMN_TEXT, .required = true, .compute = scan_id},
    {"domain", COLUMN_TEXT, .required = true, .compute = domain},
    {"position", COLUMN_INTEGER, .required = true, .compute = position},
    {"night", COLUMN_DATE, .compute = night},
    {"registrar", COLUMN_TEXT, .compute = registrar},
    {"main_operator", COLUMN_TEXT, .compute = main_operator},
    {"kind", COLUMN_TEXT, .required = true},
    {"harm", COLUMN_TEXT, .required = true},
    {"who", COLUMN_TEXT, .required = true},
    {"since", .type = COLUMN_TIME},
    {"age_days", COLUMN_INTEGER, .required = true, .compute = age_days},
    {"confirmed", COLUMN_BOOLEAN, .required = true, .compute = confirmed},
    {"servers", .type = COLUMN_TEXT},
    {"tags", .type = COLUMN_TEXT},
    {"names", .type = COLUMN_TEXT},
    {"ds", COLUMN_TEXT, .commas = true},
    {"expires", .type = COLUMN_TIME},
    {"advice", .type = COLUMN_TEXT},
    {0},
};

static const struct column scan_columns[] = {
    {"scan_id", COLUMN_TEXT, .required = true, .total = {TOTAL_MIN, "scan_id"}},
    {"night", COLUMN_DATE, .total = {TOTAL_MIN, "night"}},
    {"as_of", COLUMN_TIME, .total = {TOTAL_MIN, "as_of"}},
    {"version", COLUMN_TEXT, .total = {TOTAL_MIN, "version"}},
    {"settings", COLUMN_TEXT, .total = {TOTAL_MIN, "settings"}},
    {"input", COLUMN_TEXT, .total = {TOTAL_MIN, "input"}},
    {"shard", COLUMN_TEXT, .total = {TOTAL_MIN, "shard"}},
    {"level", COLUMN_TEXT, .total = {TOTAL_MIN, "level"}},
    {"tests", COLUMN_TEXT, .total = {TOTAL_MIN, "tests"}},
    {"parent_source", COLUMN_TEXT, .total = {TOTAL_MIN, "parent_source"}},
    {"scan_size", COLUMN_INTEGER, .total = {TOTAL_MIN, "scan_size"}},
    {"sample_fraction", COLUMN_REAL, .total = {TOTAL_MIN, "sample_fraction"}},
    {"sample_seed", COLUMN_TEXT, .total = {TOTAL_MIN, "sample_seed"}},
    {"first_time", COLUMN_TIME, .total = {TOTAL_MIN, "time"}},
    {"last_time", COLUMN_TIME, .total = {TOTAL_MAX, "time"}},
    {"queries", COLUMN_INTEGER, .total = {TOTAL_SUM, "queries"}},
    {"domains", COLUMN_INTEGER, .total = {TOTAL_COUNT, "domain"}},
    {"pass", COLUMN_INTEGER, .total = {TOTAL_COUNT, "outcome", "pass"}},
    {"warning", COLUMN_INTEGER, .total = {TOTAL_COUNT, "outcome", "warning"}},
    {"fail", COLUMN_INTEGER, .total = {TOTAL_COUNT, "outcome", "fail"}},
    {"unknown", COLUMN_INTEGER, .total = {TOTAL_COUNT, "outcome", "unknown"}},
    {"judged", COLUMN_INTEGER, .total = {TOTAL_COUNT, "harm"}},
    {"down", COLUMN_INTEGER, .total = {TOTAL_COUNT, "harm", "down"}},
    {"degraded", COLUMN_INTEGER, .total = {TOTAL_COUNT, "harm", "degraded"}},
    {"at_risk", COLUMN_INTEGER, .total = {TOTAL_COUNT, "harm", "at_risk"}},
    {"flawed", COLUMN_INTEGER, .total = {TOTAL_COUNT, "harm", "flawed"}},
    {"signed", COLUMN_INTEGER, .total = {TOTAL_COUNT, "signed", "true"}},
    {"secure", COLUMN_INTEGER, .total = {TOTAL_COUNT, "dnssec", "secure"}},
    {"bogus", COLUMN_INTEGER, .total = {TOTAL_COUNT, "dnssec", "bogus"}},
    {"whole_plans", COLUMN_INTEGER, .total = {TOTAL_COUNT, "whole_plan_reason"}},
    {"cds_bootstrap", COLUMN_INTEGER, .total = {TOTAL_COUNT, "cds_action", "bootstrap"}},
    {"cds_update", COLUMN_INTEGER, .total = {TOTAL_COUNT, "cds_action", "update"}},
    {"cds_delete", COLUMN_INTEGER, .total = {TOTAL_COUNT, "cds_action", "delete"}},
    {"cds_refused", COLUMN_INTEGER, .total = {TOTAL_COUNT, "cds_action", "refused"}},
    {0},
};

const struct flat_table flat_tables[TABLE_COUNT] = {
    {"domains", "scan_id, domain", domain_columns},
    {"nameservers", "scan_id, domain, position", server_columns},
    {"messages", "scan_id, domain, position", message_columns},
    {"problems", "scan_id, domain, position", problem_columns},
    {"scans", "scan_id", scan_columns},
};
