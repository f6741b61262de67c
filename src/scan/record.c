/* Writes a domain's record, as docs/record.md describes it. */
#include "base/json.h"
#include "config.h"
#include "input/registrars.h"
#include "scan/domain.h"

static const char *or_null(const char *text)
{
    return *text ? text : NULL;
}

/* A test that did not finish has no status and no problems. */
static struct diagnosis make_diagnosis(struct run *run, enum outcome outcome)
{
    const struct domain *domain = run->domain;
    struct diagnosis d = {.c = &run->check,
                          .findings = domain->findings,
                          .as_of_s = domain_as_of_s(domain),
                          .allow_private = domain->engine->setup.settings->allow_private,
                          .validates = domain->job.plan->selected[TESTCASE_ZONESWEEP01]};
    if (outcome == OUTCOME_UNKNOWN)
        return d;
    if (!plan_only_surveys(domain->job.plan)) /* then most servers were not asked */
        diagnose(&d);
    survey_diagnose(&domain->survey, &d);
    for (int kind = 0; kind < PROBLEM_KIND_COUNT; kind++)
        if (d.problems[kind])
            d.problems[kind]->since_s = ages_since_s(domain, kind);
    return d;
}

static void write_verdict(struct buffer *out, const struct domain *domain, enum outcome outcome,
                          const struct diagnosis *d)
{
    jw_string(jw_key(out, "outcome"), outcome_text(outcome));
    jw_string(jw_key(out, "reason"), domain->asker.failure);
    bool graded = outcome != OUTCOME_UNKNOWN && !plan_only_surveys(domain->job.plan);
    if (!graded)
        jw_null(jw_key(out, "score"));
    else
        jw_number(jw_key(out, "score"), diagnosis_score(d));
    jw_string(jw_key(out, "grade"), graded ? harm_grade(diagnosis_worst(d)) : NULL);
}

static void write_scan(struct buffer *out, const struct domain *domain)
{
    const struct scan_identity *identity = &domain->engine->setup.identity;
    jw_string(jw_key(out, "version"), PACKAGE_VERSION);
    jw_time(jw_key(out, "as_of"), domain_as_of_s(domain));
    jw_time(jw_key(out, "time"), domain->asker.started_ms / 1000);
    jw_string(jw_key(out, "scan_id"), identity->id);
    jw_string(jw_key(out, "settings"), or_null(identity->settings));
    jw_string(jw_key(out, "input"), or_null(identity->input));
    if (identity->size)
        jw_number(jw_key(out, "scan_size"), (int64_t)identity->size);
    else
        jw_null(jw_key(out, "scan_size"));
    if (*identity->seed) {
        jw_open(jw_key(out, "sample"), '{');
        buffer_printf(jw_key(out, "fraction"), "%.9g", identity->sample_fraction);
        jw_string(jw_key(out, "seed"), identity->seed);
        jw_close(out, '}');
    }
    jw_key(out, "shard");
    if (identity->shards) {
        buffer_add_char(out, '"');
        buffer_add_number(out, identity->shard);
        buffer_add_char(out, '/');
        buffer_add_number(out, identity->shards);
        buffer_add_char(out, '"');
    } else {
        jw_null(out);
    }
}

static void write_plan(struct buffer *out, const struct domain *domain)
{
    static const char *const sources[] = {
        [PARENT_ASKED] = "dns", [PARENT_GIVEN] = "given", [PARENT_INPUT] = "input"};
    const struct plan *plan = domain->job.plan;
    jw_string(jw_key(out, "level"), level_text(plan->lowest_written));
    if (memchr(plan->selected, false, sizeof plan->selected)) {
        jw_open(jw_key(out, "tests"), '[');
        for (int i = 0; i < TESTCASE_COUNT; i++)
            if (plan->selected[i])
                jw_string(out, testcases[i].name);
        jw_close(out, ']');
    } else {
        jw_null(jw_key(out, "tests"));
    }
    jw_string(jw_key(out, "parent_source"), sources[domain->discovery.zone.source]);
    jw_number(jw_key(out, "queries"), (int64_t)(domain->asker.queries - domain->asker.spared));
    jw_open(jw_key(out, "limits"), '[');
    for (size_t i = 0; i < domain->limit_count; i++)
        jw_string(out, domain->limits[i]);
    jw_close(out, ']');
}

static const char *why_not_contacted(const struct contact *contact)
{
    static const char *const reasons[] = {[WITHHELD_PRIVATE] = "private address",
                                          [WITHHELD_EXCLUDED] = "excluded",
                                          [WITHHELD_NO_ROUTE] = "no route"};
    if (contact->withheld == WITHHELD_FAMILY)
        return contact->address.family == FAMILY_IPV4 ? "IPv4 is off" : "IPv6 is off";
    return reasons[contact->withheld];
}

static void write_contact(struct buffer *out, const struct contact *contact)
{
    if (contact->answered || contact->silent)
        jw_bool(jw_key(out, "answered"), contact->answered);
    else
        jw_null(jw_key(out, "answered"));
    jw_string(jw_key(out, "not_contacted"), why_not_contacted(contact));
    uint32_t tenths = (contact->least_rtt_us + 99) / 100;
    if (tenths) {
        jw_number(jw_key(out, "rtt_ms"), tenths / 10);
        buffer_add(out, (char[]){'.', (char)('0' + tenths % 10)}, 2);
    } else {
        jw_null(jw_key(out, "rtt_ms"));
    }
}

static void open_nameserver(struct buffer *out, const dname *name, const char *address, bool parent,
                            bool child)
{
    char text[NAME_TEXT_SIZE];
    jw_open(out, '{');
    jw_bytes(jw_key(out, "name"), text, name_to_text(name, text));
    jw_string(jw_key(out, "address"), address);
    jw_bool(jw_key(out, "parent"), parent);
    jw_bool(jw_key(out, "child"), child);
}

static void write_nameservers(struct buffer *out, struct run *run)
{
    const struct zone_view *zone = run->check.zone;
    jw_open(jw_key(out, "nameservers"), '[');
    struct servers servers = zone->all.count ? zone->all : zone->del;
    SERVERS_EACH (server, servers) {
        open_nameserver(out, server->name, server->address_text, servers_have(zone->del, server),
                        servers_have(zone->child, server));
        write_contact(out, asker_contact(&run->domain->asker, &server->address));
        for (size_t i = 0; i < COUNT_OF(check_areas); i++)
            if (check_areas[i]->server_facts)
                check_areas[i]->server_facts(&run->check, server, out);
        if (run->check.plan->survey)
            survey_write_server(&run->domain->survey, server, out);
        jw_close(out, '}');
    }
    NAMES_EACH (name, zone->all_names) {
        if (servers_have_name(servers, name))
            continue;
        open_nameserver(out, name, NULL, names_have(zone->del_names, name),
                        names_have(zone->child_names, name));
        buffer_add_text(out, ",\"answered\":null,\"not_contacted\":null,\"rtt_ms\":null,"
                             "\"asn\":null,\"as_org\":null,\"prefix\":null,\"software\":null");
        if (run->check.plan->survey)
            survey_write_server(&run->domain->survey, NULL, out);
        jw_close(out, '}');
    }
    jw_close(out, ']');
}

static void write_facts(struct buffer *out, struct run *run)
{
    jw_open(jw_key(out, "facts"), '{');
    struct zone_view nothing = {.name = NAME_ROOT};
    if (!run->check.zone->name)
        run->check.zone = &nothing;
    for (size_t i = 0; i < COUNT_OF(check_areas); i++)
        if (check_areas[i]->facts)
            check_areas[i]->facts(&run->check, out);
    run->check.zone = &run->domain->discovery.zone;
    jw_close(out, '}');
}

static void write_testcases(struct buffer *out, const struct domain *domain)
{
    jw_open(jw_key(out, "skipped"), '[');
    for (int i = 0; i < TESTCASE_COUNT; i++) {
        if (domain->testcases[i].status != TESTCASE_SKIPPED)
            continue;
        jw_open(out, '{');
        buffer_add_text(out, "\"testcase\":\"");
        buffer_add_text(out, testcases[i].name);
        buffer_add_text(out, "\",\"reason\":");
        jw_string(out, domain->testcases[i].text);
        jw_close(out, '}');
    }
    jw_close(out, ']');
    jw_open(jw_key(out, "messages"), '[');
    for (int i = 0; i < TESTCASE_COUNT; i++)
        if (domain->testcases[i].size)
            jw_raw(out, domain->testcases[i].text, domain->testcases[i].size);
    jw_close(out, ']');
}

static enum outcome outcome_of(const struct domain *domain)
{
    uint8_t worst = LEVEL_DEBUG;
    for (int i = 0; i < TESTCASE_COUNT; i++)
        worst = MAX_OF(worst, domain->worst[i]);
    if (domain->asker.failure)
        return OUTCOME_UNKNOWN;
    return worst >= LEVEL_ERROR     ? OUTCOME_FAIL
           : worst == LEVEL_WARNING ? OUTCOME_WARNING
                                    : OUTCOME_PASS;
}

bool record_write(struct domain *domain, struct job_result *result)
{
    struct buffer *out = &domain->engine->record;
    struct run run;
    run_begin(&run, domain, TESTCASE_BASIC00);
    result->outcome = outcome_of(domain);
    struct diagnosis diagnosis = make_diagnosis(&run, result->outcome);
    if (!run.check.waiting && !steady_problems_hold(domain, &diagnosis))
        return domain_start_again(domain);
    result->condition =
        (struct condition){result->outcome != OUTCOME_UNKNOWN, diagnosis_worst(&diagnosis),
                           diagnosis.resolves, diagnosis.security};
    out->size = 0;
    buffer_add_text(out, "{\"schema\":1");
    jw_string(jw_key(out, "domain"), domain->job.text);
    write_verdict(out, domain, result->outcome, &diagnosis);
    jw_string(jw_key(out, "registrar"),
              registrars_find(domain->engine->setup.settings->registrars, domain->job.name));
    write_scan(out, domain);
    write_plan(out, domain);
    diagnosis_write(&diagnosis, out);
    jw_string(jw_key(out, "operator"), domain->operator_name);
    write_nameservers(out, &run);
    write_facts(out, &run);
    survey_write(&domain->survey, out);
    write_testcases(out, domain);
    ages_write_unconfirmed(out, domain, &diagnosis);
    steady_write(out, domain);
    buffer_add_text(out, "}\n");
    return !run.check.waiting || result->outcome == OUTCOME_UNKNOWN;
}
