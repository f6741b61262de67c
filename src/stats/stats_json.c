/* The statistics as one JSON object. */
#include <stdlib.h>

#include "base/json.h"
#include "stats/research.h"

static void put_count(struct buffer *out, const char *key, uint64_t count)
{
    jw_number(jw_key(out, key), (int64_t)count);
}

static void put_outcomes(struct buffer *out, const uint64_t outcomes[OUTCOME_COUNT],
                         uint64_t score_sum, const struct totals *totals)
{
    uint64_t domains = 0;
    jw_open(jw_key(out, "outcomes"), '{');
    for (enum outcome outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
        put_count(out, outcome_text(outcome), outcomes[outcome]);
        domains += outcomes[outcome];
    }
    jw_close(out, '}');
    double mean = mean_score(score_sum, domains, outcomes[OUTCOME_UNKNOWN]);
    if (mean < 0 || totals_only_surveyed(totals))
        jw_null(jw_key(out, "mean_score"));
    else
        buffer_printf(jw_key(out, "mean_score"), "%.2f", mean);
}

static void put_harms(struct buffer *out, const uint32_t harms[HARM_COUNT], enum harm least)
{
    jw_open(jw_key(out, "harms"), '{');
    for (int harm = HARM_DOWN; harm >= (int)least; harm--)
        put_count(out, harm_text(harm), harms[harm]);
    jw_close(out, '}');
}

static void put_algorithms(struct buffer *out, const struct stats *stats)
{
    jw_open(jw_key(out, "algorithms"), '[');
    for (int i = 0; i <= UINT8_MAX; i++) {
        if (!stats->algorithms[i])
            continue;
        jw_open(out, '{');
        jw_number(jw_key(out, "algorithm"), i);
        jw_string(jw_key(out, "name"), algorithm_mnemonic(i));
        share_write_members(out, (struct share){stats->algorithms[i], stats->algorithms_of},
                            totals_sampled(&stats->totals));
        jw_close(out, '}');
    }
    jw_close(out, ']');
}

/* Topics that share an object follow each other. */
static void put_topics(struct buffer *out, const struct totals *totals, const struct stats *stats)
{
    for (enum topic topic = 0; topic < TOPIC_COUNT; topic++) {
        const char *object = topic_names[topic].object;
        if (object && (!topic || !same_text(object, topic_names[topic - 1].object)))
            jw_open(jw_key(out, object), '{');
        for (enum share_id id = 0; id < SHARE_COUNT; id++)
            if (share_names[id].topic == topic)
                share_write_json(out, share_names[id].key, totals->shares[id],
                                 totals_sampled(totals));
        if (stats && topic == TOPIC_DENIAL)
            put_algorithms(out, stats);
        if (object &&
            (topic + 1 == TOPIC_COUNT || !same_text(object, topic_names[topic + 1].object)))
            jw_close(out, '}');
    }
}

/* These figures are bare counts elsewhere. */
static void put_sample(struct buffer *out, const struct totals *totals)
{
    double sampled = totals_sampled(totals);
    uint64_t judged = totals_harmed(totals, HARM_NONE).of;
    buffer_printf(jw_key(out, "sample_fraction"), "%.9g", sampled);
    jw_open(jw_key(out, "sample_shares"), '{');
    for (int harm = HARM_DOWN; harm >= HARM_NONE; harm--)
        share_write_json(out, harm_text(harm), (struct share){totals->harms[harm], judged},
                         sampled);
    for (enum outcome outcome = 0; outcome < OUTCOME_UNKNOWN; outcome++)
        share_write_json(out, outcome_text(outcome),
                         (struct share){totals->outcomes[outcome], totals_known(totals)}, sampled);
    jw_close(out, '}');
}

void totals_write_json(struct buffer *out, const struct totals *totals, const struct stats *stats)
{
    put_count(out, "domains", totals->domains);
    jw_open(jw_key(out, "harms"), '{');
    for (int harm = HARM_DOWN; harm >= HARM_NONE; harm--)
        put_count(out, harm_text(harm), totals->harms[harm]);
    jw_close(out, '}');
    put_count(out, "undiagnosed", totals_undiagnosed(totals));
    put_outcomes(out, totals->outcomes, totals->score_sum, totals);
    jw_open(jw_key(out, "grades"), '{');
    for (size_t i = 0; i < COUNT_OF(totals->grades); i++)
        put_count(out, (char[]){GRADES[i], '\0'}, totals->grades[i]);
    jw_close(out, '}');
    jw_time_or_null(jw_key(out, "first_time"), totals->first_s);
    jw_time_or_null(jw_key(out, "last_time"), totals->last_s);
    put_topics(out, totals, stats);
    adoption_write_json(out, &totals->adoption, totals_sampled(totals));
    if (totals_sampled(totals) > 0)
        put_sample(out, totals);
}

static void put_problems(struct buffer *out, const struct stats *stats, struct stats_view view)
{
    const struct problem_count **problems = problem_counts_ranked(&stats->problems);
    jw_open(jw_key(out, "problems"), '[');
    for (size_t i = 0; i < stats->problems.count; i++) {
        jw_open(out, '{');
        jw_string(jw_key(out, "kind"), problems[i]->kind);
        jw_string(jw_key(out, "harm"), harm_text(problems[i]->harm));
        jw_string(jw_key(out, "who"), problems[i]->who);
        jw_string(jw_key(out, "title"), problem_title(problems[i]->kind));
        share_write_members(
            out, (struct share){problems[i]->domains, totals_harmed(&stats->totals, HARM_NONE).of},
            totals_sampled(&stats->totals));
        put_count(out, "new", problems[i]->fresh);
        jw_number(jw_key(out, "oldest_days"), problems[i]->oldest_days);
        jw_string(jw_key(out, "example"), view.public ? NULL : problems[i]->example.data);
        jw_close(out, '}');
    }
    jw_close(out, ']');
    free(problems);
}

static void put_kind(struct buffer *out, const struct kind *kind)
{
    jw_string(jw_key(out, "testcase"), kind ? kind->testcase : "");
    jw_string(jw_key(out, "tag"), kind ? kind->tag : "");
}

static void put_tags(struct buffer *out, const struct stats *stats, struct stats_view view)
{
    size_t count;
    const struct tag_count **tags = stats_tags(stats, &count);
    jw_open(jw_key(out, "tags"), '[');
    for (size_t i = 0; i < count; i++) {
        jw_open(out, '{');
        put_kind(out, tags[i]->kind);
        jw_string(jw_key(out, "level"), level_text(tags[i]->level));
        put_count(out, "domains", tags[i]->domains);
        put_count(out, "unknown", tags[i]->unknown);
        put_count(out, "of", stats_tag_share(stats, tags[i]).of);
        share_write_interval(out, stats_tag_share(stats, tags[i]), totals_sampled(&stats->totals));
        jw_string(jw_key(out, "example"), view.public ? NULL : tags[i]->example.data);
        jw_close(out, '}');
    }
    jw_close(out, ']');
    free(tags);
}

static void put_group(struct buffer *out, const struct stats *stats, enum grouping by,
                      const struct group *group)
{
    if (by == BY_SOFTWARE) {
        jw_string(jw_key(out, "software"), group->name);
        share_write_members(out, (struct share){group->domains, stats->software_of},
                            totals_sampled(&stats->totals));
        return;
    }
    if (by == BY_CDS_REFUSAL) {
        jw_string(jw_key(out, "reason"), group->name);
        put_count(out, "domains", group->domains);
        return;
    }
    if (by == BY_AS) {
        buffer_add_text(jw_key(out, "asn"), group->name);
        jw_string(jw_key(out, "as_org"), group->label);
    } else {
        jw_string(
            jw_key(out, by == BY_REGISTRAR ? "registrar" : cause_kind_text((enum cause_kind)by)),
            group->name);
    }
    if (by == BY_OPERATOR)
        jw_string(jw_key(out, "provider"), group->label);
    uint64_t outcomes[OUTCOME_COUNT];
    for (int i = 0; i < OUTCOME_COUNT; i++)
        outcomes[i] = group->outcomes[i];
    put_count(out, "domains", group->domains);
    put_harms(out, group->harms, HARM_NONE);
    put_outcomes(out, outcomes, group->score_sum, &stats->totals);
    share_write_json(out, "signed", (struct share){group->is_signed, group->signed_of},
                     totals_sampled(&stats->totals));
    share_write_json(out, "ipv6", (struct share){group->ipv6, group->ipv6_of},
                     totals_sampled(&stats->totals));
    adoption_write_json(out, group->adoption, totals_sampled(&stats->totals));
}

static void put_groups(struct buffer *out, const char *key, const struct stats *stats,
                       enum grouping by, struct stats_view view)
{
    size_t count;
    const struct group **groups = stats_groups(stats, view, by, false, &count);
    jw_open(jw_key(out, key), '[');
    for (size_t i = 0; i < count; i++) {
        jw_open(out, '{');
        put_group(out, stats, by, groups[i]);
        put_count(out, "undercount_max", groups[i]->undercount_max);
        jw_close(out, '}');
    }
    jw_close(out, ']');
    free(groups);
}

static void put_causes(struct buffer *out, const struct stats *stats, struct stats_view view)
{
    size_t count;
    struct cause *causes = stats_causes(stats, &count);
    jw_open(jw_key(out, "causes"), '[');
    for (size_t i = 0; i < MIN_OF(view.top, count) && !view.public; i++) {
        const struct problem_count *problem = causes[i].problem;
        jw_open(out, '{');
        jw_string(jw_key(out, "kind"), cause_kind_text(causes[i].kind));
        jw_string(jw_key(out, "name"), causes[i].group->name);
        jw_string(jw_key(out, "problem"), problem ? problem->kind : NULL);
        jw_string(jw_key(out, "harm"), problem ? harm_text(problem->harm) : NULL);
        jw_string(jw_key(out, "who"), problem ? problem->who : NULL);
        put_harms(out, causes[i].group->caused, HARM_FLAWED);
        put_count(out, "cleared", causes[i].group->cleared);
        put_count(out, "affected", causes[i].group->affected);
        put_count(out, "undercount_max", causes[i].group->undercount_max);
        put_kind(out, causes[i].fault);
        put_count(out, "tag_domains", causes[i].fault_domains);
        jw_close(out, '}');
    }
    jw_close(out, ']');
    free(causes);
}

void stats_write_json(struct buffer *out, const struct stats *stats, struct stats_view view)
{
    jw_open(out, '{');
    totals_write_json(out, &stats->totals, stats);
    put_problems(out, stats, view);
    put_causes(out, stats, view);
    put_tags(out, stats, view);
    put_groups(out, "cds_refusals", stats, BY_CDS_REFUSAL, view);
    put_groups(out, "software", stats, BY_SOFTWARE, view);
    put_groups(out, "by_registrar", stats, BY_REGISTRAR, view);
    put_groups(out, "by_as", stats, BY_AS, view);
    put_groups(out, "by_operator", stats, BY_OPERATOR, view);
    put_groups(out, "by_server", stats, BY_SERVER, view);
    put_groups(out, "by_address", stats, BY_ADDRESS, view);
    research_write_json(out, stats, view);
    jw_close(out, '}');
}
