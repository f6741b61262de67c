/* Runs the rules, keeps the problems, and writes them. */
#include "base/json.h"
#include "diagnosis/rules.h"
#include "dns/dnssec/records.h"

static void diagnose_cds(struct diagnosis *d)
{
    d->cds = cds_decide(d->c, d->as_of_s);
    if (d->cds.action != CDS_REFUSED)
        return;
    struct problem *problem = diagnosis_add(d, PROBLEM_CDS_REFUSED, d->cds.servers);
    problem->advice = d->cds.advice;
    if (d->cds.reason == CDS_PARENT_UNCLEAR)
        problem->who = WHO_REGISTRY;
}

void diagnose(struct diagnosis *d)
{
    if (d->c->zone->name) {
        diagnose_servers(d);
        diagnose_dnssec(d);
    }
    diagnose_cds(d);
    explain_tags(d);
}

struct problem *diagnosis_add(struct diagnosis *d, enum problem_kind kind, struct servers servers)
{
    struct problem *problem = d->problems[kind];
    if (!problem) {
        problem = d->problems[kind] = arena_alloc(d->c->scratch, sizeof *problem);
        *problem = (struct problem){problem_kinds[kind].harm, problem_kinds[kind].who,
                                    .since_s = d->as_of_s};
    }
    servers_add_all(d->c->scratch, &problem->servers, servers);
    return problem;
}

enum harm diagnosis_worst(const struct diagnosis *d)
{
    enum harm worst = HARM_NONE;
    for (int kind = 0; kind < PROBLEM_KIND_COUNT; kind++)
        if (d->problems[kind])
            worst = MAX_OF(worst, d->problems[kind]->harm);
    return worst;
}

int diagnosis_score(const struct diagnosis *d)
{
    static const struct {
        int best, least, penalty;
    } ranges[HARM_COUNT] = {[HARM_NONE] = {100, 100, 0},
                            [HARM_FLAWED] = {89, 81, 1},
                            [HARM_AT_RISK] = {80, 65, 4},
                            [HARM_DEGRADED] = {64, 50, 7},
                            [HARM_DOWN] = {0, 0, 0}};
    enum harm worst = diagnosis_worst(d);
    int score = ranges[worst].best + ranges[worst].penalty;
    for (int kind = 0; kind < PROBLEM_KIND_COUNT; kind++)
        if (d->problems[kind])
            score -= ranges[d->problems[kind]->harm].penalty;
    return MAX_OF(score, ranges[worst].least);
}

static void write_names(struct buffer *out, struct names names)
{
    char text[NAME_TEXT_SIZE];
    NAMES_EACH (name, names)
        jw_bytes(out, text, name_to_text(name, text));
}

static void write_tags(struct buffer *out, const struct diagnosis *d, const struct problem *problem)
{
    /* In the order of the catalogue, and not in that in which the test cases ended. */
    const char **names = arena_zero(d->c->scratch, TAG_COUNT * sizeof *names);
    for (const struct finding *finding = d->findings; finding; finding = finding->next)
        names[catalogue[finding->row].tag] = catalogue[finding->row].name;
    for (size_t word = 0; word < COUNT_OF(problem->tags); word++) {
        for (uint64_t bits = problem->tags[word]; bits; bits &= bits - 1) {
            const char *name = names[64 * word + (size_t)__builtin_ctzll(bits)];
            if (name)
                jw_string(out, name);
        }
    }
}

static void write_details(struct buffer *out, const struct problem *problem)
{
    if (problem->names.count) {
        jw_open(jw_key(out, "names"), '[');
        write_names(out, problem->names);
        jw_close(out, ']');
    }
    if (problem->ds.count)
        ds_set_write(jw_key(out, "ds"), problem->ds);
    if (problem->advice)
        jw_string(jw_key(out, "advice"), problem->advice);
    if (problem->expires_s)
        jw_time(jw_key(out, "expires"), problem->expires_s);
}

static void write_problem(struct buffer *out, const struct diagnosis *d, int kind)
{
    const struct problem *problem = d->problems[kind];
    jw_open(out, '{');
    jw_string(jw_key(out, "kind"), problem_kinds[kind].name);
    jw_string(jw_key(out, "harm"), harm_text(problem->harm));
    jw_string(jw_key(out, "who"), who_text(problem->who));
    jw_open(jw_key(out, "servers"), '[');
    SERVERS_EACH (server, problem->servers)
        jw_bytes(out, server->text, server->text_size);
    write_names(out, problem->hosts);
    jw_close(out, ']');
    jw_open(jw_key(out, "tags"), '[');
    write_tags(out, d, problem);
    jw_close(out, ']');
    jw_time(jw_key(out, "since"), problem->since_s);
    write_details(out, problem);
    jw_close(out, '}');
}

void diagnosis_write(const struct diagnosis *d, struct buffer *out)
{
    jw_open(jw_key(out, "status"), '{');
    jw_string(jw_key(out, "resolves"), resolves_text(d->resolves));
    jw_string(jw_key(out, "dnssec"), security_text(d->security));
    jw_close(out, '}');
    jw_open(jw_key(out, "problems"), '[');
    for (enum harm harm = diagnosis_worst(d); harm > HARM_NONE; harm--)
        for (int kind = 0; kind < PROBLEM_KIND_COUNT; kind++)
            if (d->problems[kind] && d->problems[kind]->harm == harm)
                write_problem(out, d, kind);
    jw_close(out, ']');
    struct cds_decision cds = d->cds.action ? d->cds : cds_unsettled(d->c);
    cds_write(jw_key(out, "cds"), &cds);
}
