/* The files that tell programs about a run: --summary and --metrics. docs/scanning.md has both. */
#include <inttypes.h>
#include <stdio.h>
#include <time.h>

#include "base/json.h"
#include "base/safe_file.h"
#include "scan/scan.h"

enum {
    INCIDENT_SAMPLES = 100 /* each is three time series */
};

static struct net_counters counters_of(const struct scan *scan)
{
    return scan->engine ? *engine_counters(scan->engine) : (struct net_counters){0};
}

static void add_count(struct buffer *out, const char *key, uint64_t count)
{
    jw_number(jw_key(out, key), (int64_t)count);
}

static void add_input(struct buffer *out, const struct input_totals *totals)
{
    jw_open(jw_key(out, "input"), '{');
    add_count(out, "domains", totals->domains);
    add_count(out, "bad_names", totals->bad_names);
    add_count(out, "bad_lines", totals->bad_lines);
    add_count(out, "excluded", totals->excluded);
    jw_close(out, '}');
}

static void add_conditions(struct buffer *out, const struct condition_counts *counts)
{
    jw_open(jw_key(out, "grades"), '{');
    for (enum harm harm = 0; harm < HARM_COUNT; harm++)
        add_count(out, harm_grade(harm), counts->harms[harm]);
    jw_close(out, '}');
    jw_open(jw_key(out, "harms"), '{');
    for (enum harm harm = 0; harm < HARM_COUNT; harm++)
        add_count(out, harm_text(harm), counts->harms[harm]);
    jw_close(out, '}');
    jw_open(jw_key(out, "status"), '{');
    jw_open(jw_key(out, "resolves"), '{');
    for (enum resolves each = RESOLVES_YES; each < RESOLVES_COUNT; each++)
        add_count(out, resolves_text(each), counts->resolves[each]);
    jw_close(out, '}');
    jw_open(jw_key(out, "dnssec"), '{');
    for (enum security each = SECURITY_SECURE; each < SECURITY_COUNT; each++)
        add_count(out, security_text(each), counts->securities[each]);
    jw_close(out, '}');
    jw_close(out, '}');
}

/* Of the domains that this run has tested. */
static void add_night(struct buffer *out, const struct scan *scan)
{
    add_count(out, "steady", scan->reasons[WHOLE_NO]);
    jw_open(jw_key(out, "whole_plan"), '{');
    for (int i = WHOLE_NO + 1; i < WHOLE_REASONS; i++)
        add_count(out, whole_reason_name(i), scan->reasons[i]);
    jw_close(out, '}');
}

static void add_incidents(struct buffer *out, const struct incidents *incidents)
{
    add_count(out, "put_aside", incidents->put_aside);
    add_count(out, "incident_count", incidents->count);
    jw_open(jw_key(out, "incidents"), '[');
    for (size_t i = 0; i < MIN_OF(incidents->count, INCIDENTS_KEPT); i++) {
        const struct incident *incident = &incidents->at[i];
        jw_open(out, '{');
        jw_string(jw_key(out, "operator"), incident_operator(incident));
        jw_time(jw_key(out, "from"), incident->from_ms / 1000);
        jw_time_or_null(jw_key(out, "to"), incident->to_ms / 1000);
        add_count(out, "domains", incident->domains);
        add_count(out, "unknown", incident->unknown);
        jw_string(jw_key(out, "result"), incident_result(incident));
        jw_close(out, '}');
    }
    jw_close(out, ']');
}

bool scan_write_summary(struct scan *scan, bool complete, struct error *error)
{
    const char *path = scan->options.summary;
    /* Before the run, it is written so that an earlier run's is not taken for this one's. */
    if (!path || (!scan->engine && !scan->stopped && !safe_file_is_replaceable(path)))
        return true;
    struct net_counters counters = counters_of(scan);
    struct buffer out = {0};
    jw_open(&out, '{');
    jw_bool(jw_key(&out, "complete"), complete);
    jw_string(jw_key(&out, "error"), scan->stopped ? scan->why.text : NULL);
    jw_string(jw_key(&out, "scan_id"), *scan->identity.id ? scan->identity.id : NULL);
    jw_string(jw_key(&out, "settings"), scan->identity.settings);
    if (scan->identity.shards)
        buffer_printf(jw_key(&out, "shard"), "\"%u/%u\"", scan->identity.shard,
                      scan->identity.shards);
    else
        jw_null(jw_key(&out, "shard"));
    jw_time(jw_key(&out, "started"), scan->started_s);
    buffer_printf(jw_key(&out, "seconds"), "%.3f", scan_clock_s() - scan->started_clock_s);
    add_count(&out, "domains", scan_records(scan));
    add_count(&out, "resumed", scan->resumed);
    if (scan->settings.registrars)
        add_count(&out, "without_registrar", scan->without_registrar);
    else
        jw_null(jw_key(&out, "without_registrar"));
    jw_open(jw_key(&out, "outcomes"), '{');
    for (int i = 0; i < OUTCOME_COUNT; i++)
        add_count(&out, outcome_text(i), scan->outcomes[i]);
    jw_close(&out, '}');
    add_conditions(&out, &scan->conditions);
    add_night(&out, scan);
    if (scan->input_ended)
        add_input(&out, &scan->totals);
    else
        jw_null(jw_key(&out, "input"));
    add_count(&out, "queries_udp", counters.queries_udp);
    add_count(&out, "queries_tcp", counters.queries_tcp);
    add_count(&out, "tcp_connections", counters.tcp_connections);
    add_count(&out, "resends", counters.resends);
    add_count(&out, "lost", counters.lost);
    add_count(&out, "unanswered", counters.silent);
    add_count(&out, "rate_cuts", counters.rate_cuts);
    add_incidents(&out, scheduler_incidents(scan->scheduler));
    buffer_add_text(&out, "}\n");
    return safe_file_save(path, &out, error);
}

struct metrics {
    struct buffer text;
    char shard[32]; /* a label, so that the shards on one machine do not clash */
};

static void add_sample(struct metrics *m, const char *name, const char *label, double value)
{
    buffer_printf(&m->text, "zonesweep_%s", name);
    if (*label || *m->shard)
        buffer_printf(&m->text, "{%s%s%s}", label, *label && *m->shard ? "," : "", m->shard);
    buffer_printf(&m->text, " %.15g\n", value);
}

static void add_help(struct metrics *m, const char *name, const char *help)
{
    buffer_printf(&m->text, "# HELP zonesweep_%s %s\n# TYPE zonesweep_%s %s\n", name, help, name,
                  strstr(name, "_total") ? "counter" : "gauge");
}

static void add_metric(struct metrics *m, const char *name, const char *help, double value)
{
    add_help(m, name, help);
    add_sample(m, name, "", value);
}

static void add_condition_metrics(struct metrics *m, const struct condition_counts *counts)
{
    char label[48];
    add_help(m, "domains_by_grade_total", "Records by grade, which stands for their worst harm.");
    for (enum harm harm = 0; harm < HARM_COUNT; harm++) {
        snprintf(label, sizeof label, "grade=\"%s\",harm=\"%s\"", harm_grade(harm),
                 harm_text(harm));
        add_sample(m, "domains_by_grade_total", label, (double)counts->harms[harm]);
    }
    add_help(m, "domains_by_resolves_total", "Records by status.resolves.");
    for (enum resolves each = RESOLVES_YES; each < RESOLVES_COUNT; each++) {
        snprintf(label, sizeof label, "resolves=\"%s\"", resolves_text(each));
        add_sample(m, "domains_by_resolves_total", label, (double)counts->resolves[each]);
    }
    add_help(m, "domains_by_dnssec_total", "Records by status.dnssec.");
    for (enum security each = SECURITY_SECURE; each < SECURITY_COUNT; each++) {
        snprintf(label, sizeof label, "dnssec=\"%s\"", security_text(each));
        add_sample(m, "domains_by_dnssec_total", label, (double)counts->securities[each]);
    }
}

static void add_traffic(struct metrics *m, const struct net_counters *c, double seconds)
{
    add_help(m, "queries_total", "Queries sent, with resends.");
    add_sample(m, "queries_total", "transport=\"udp\"", (double)c->queries_udp);
    add_sample(m, "queries_total", "transport=\"tcp\"", (double)c->queries_tcp);
    add_metric(m, "queries_per_second", "Queries a second, over the run.",
               (double)(c->queries_udp + c->queries_tcp) / seconds);
    add_metric(m, "queries_in_flight", "Queries that wait for a reply.", (double)c->in_flight);
    add_metric(m, "replies_total", "Replies accepted.", (double)c->replies);
    add_metric(m, "resends_total", "Queries that were sent again.", (double)c->resends);
    add_metric(m, "lost_total", "Questions answered only when sent again.", (double)c->lost);
    add_metric(m, "loss_ratio", "Share of the answered questions that were lost at first.",
               c->replies ? (double)c->lost / (double)c->replies : 0);
    add_metric(m, "unanswered_total", "Questions that were given up.", (double)c->silent);
    add_metric(m, "rate_cuts_total", "Times that an address's rate was lowered.",
               (double)c->rate_cuts);
}

static void add_incident_samples(struct metrics *m, const struct incidents *incidents,
                                 const char *name, const char *help,
                                 double (*value)(const struct incident *))
{
    add_help(m, name, help);
    for (size_t i = 0; i < MIN_OF(incidents->count, INCIDENT_SAMPLES); i++) {
        struct buffer labels = {0};
        /* A name has its odd bytes as \DDD, and JSON escapes that as Prometheus does. */
        struct buffer quoted = {0};
        jw_string(&quoted, incident_operator(&incidents->at[i]));
        buffer_printf(&labels, "incident=\"%zu\",operator=%s,result=\"%s\"", i + 1,
                      buffer_text(&quoted), incident_result(&incidents->at[i]));
        add_sample(m, name, buffer_text(&labels), value(&incidents->at[i]));
        buffer_free(&labels);
        buffer_free(&quoted);
    }
}

static double start_of(const struct incident *incident)
{
    return (double)incident->from_ms / 1000;
}

static double end_of(const struct incident *incident)
{
    return (double)incident->to_ms / 1000;
}

static double domains_of(const struct incident *incident)
{
    return (double)incident->domains;
}

static void add_silences(struct metrics *m, const struct incidents *incidents)
{
    add_metric(m, "domains_aside", "Domains that wait for a silent server.",
               (double)incidents->waiting);
    add_metric(m, "put_aside_total", "Times that a domain was put aside.",
               (double)incidents->put_aside);
    add_metric(m, "incidents_total", "Times that an operator fell silent.",
               (double)incidents->count);
    add_incident_samples(m, incidents, "incident_start_time_seconds", "When it fell silent.",
                         start_of);
    add_incident_samples(m, incidents, "incident_end_time_seconds",
                         "When that ended; 0 while it lasts.", end_of);
    add_incident_samples(m, incidents, "incident_domains", "Domains that it put aside.",
                         domains_of);
}

bool scan_write_metrics(struct scan *scan, bool running, bool complete, struct error *error)
{
    const char *path = scan->options.metrics;
    if (!path)
        return true;
    struct metrics m = {0};
    if (scan->identity.shards)
        snprintf(m.shard, sizeof m.shard, "shard=\"%u/%u\"", scan->identity.shard,
                 scan->identity.shards);
    double seconds = MAX_OF(scan_clock_s() - scan->started_clock_s, 0.001);
    add_metric(&m, "running", "1 while the scan runs.", running);
    add_metric(&m, "complete", "1 once every domain has its record.", complete);
    add_metric(&m, "start_time_seconds", "When the run began.", (double)scan->started_s);
    add_metric(&m, "update_time_seconds", "When this file was written.", (double)time(NULL));
    if (scan->input_ended)
        add_metric(&m, "input_domains", "Domains in the input.", (double)scan->totals.domains);
    add_help(&m, "domains_total", "Records in the output, with those that were resumed.");
    for (int i = 0; i < OUTCOME_COUNT; i++) {
        char label[32];
        snprintf(label, sizeof label, "outcome=\"%s\"", outcome_text(i));
        add_sample(&m, "domains_total", label, (double)scan->outcomes[i]);
    }
    add_condition_metrics(&m, &scan->conditions);
    add_metric(&m, "domains_active", "Domains under test.",
               running ? (double)engine_active(scan->engine) : 0);
    add_metric(&m, "domains_per_second", "Records a second, over the run.",
               (double)(scan_records(scan) - scan->resumed) / seconds);
    struct net_counters counters = counters_of(scan);
    add_traffic(&m, &counters, seconds);
    add_silences(&m, scheduler_incidents(scan->scheduler));
    return safe_file_save(path, &m.text, error);
}
