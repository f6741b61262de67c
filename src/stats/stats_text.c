/* The statistics for a terminal. Names come last in a row, so that no length upsets the columns. */
#include <stdlib.h>

#include "catalogue/message.h"
#include "stats/research.h"

static void add_line(struct buffer *out, const char *text)
{
    text_for_terminal(out, text);
    buffer_add_char(out, '\n');
}

static void add_opening(struct buffer *out, const struct totals *totals)
{
    uint64_t judged = totals_only_surveyed(totals) ? 0 : totals_harmed(totals, HARM_NONE).of;
    totals_headline(out, totals);
    buffer_printf(out, "\n%s domain%s", figure_count(totals->domains).text,
                  totals->domains == 1 ? "" : "s");
    if (totals->first_s)
        buffer_printf(out, ", tested from %s to %s UTC",
                      figure_time(totals->first_s, "%Y-%m-%d %H:%M").text,
                      figure_time(totals->last_s, "%Y-%m-%d %H:%M").text);
    if (totals_sampled(totals) > 0)
        buffer_printf(out,
                      "\nA random sample of %.3g%% of the input. Each share has its 95%% interval.",
                      100 * totals_sampled(totals));
    buffer_add_text(out, judged ? "\n\nDomains by their worst problem\n" : "\n");
    for (int harm = HARM_DOWN; judged && harm >= HARM_NONE; harm--) {
        share_write_text(out, (struct share){totals->harms[harm], judged}, totals_sampled(totals));
        buffer_printf(out, "%s (grade %s)\n", harm_label(harm), harm_grade(harm));
    }
    if (judged && totals_undiagnosed(totals))
        buffer_printf(out, "%11s %23sfrom release 0.1.0, with no diagnosis\n",
                      figure_count(totals_undiagnosed(totals)).text, "");
    if (totals->outcomes[OUTCOME_UNKNOWN])
        buffer_printf(out, "%11s %23sunknown, and left out of every share\n",
                      figure_count(totals->outcomes[OUTCOME_UNKNOWN]).text, "");
}

static void add_problems(struct buffer *out, const struct stats *stats)
{
    const struct problem_count **problems = problem_counts_ranked(&stats->problems);
    if (stats->problems.count)
        buffer_add_text(out, "\nProblems, worst first (zonesweep explain KIND gives the repair)\n");
    for (size_t i = 0; i < stats->problems.count; i++) {
        share_write_text(
            out, (struct share){problems[i]->domains, totals_harmed(&stats->totals, HARM_NONE).of},
            totals_sampled(&stats->totals));
        buffer_printf(out, "%-8s ", harm_label(problems[i]->harm));
        add_line(out, problems[i]->kind);
    }
    free(problems);
}

static void add_outcomes(struct buffer *out, const struct totals *totals)
{
    uint64_t known = totals_known(totals);
    if (!known)
        return;
    buffer_printf(out, "\nOutcomes of the test plan (mean score %.1f)\n",
                  mean_score(totals->score_sum, known, 0));
    for (enum outcome outcome = 0; outcome < OUTCOME_UNKNOWN; outcome++) {
        share_write_text(out, (struct share){totals->outcomes[outcome], known},
                         totals_sampled(totals));
        add_line(out, outcome_text(outcome));
    }
    if (!totals_undiagnosed(totals))
        return;
    buffer_add_text(out, "\nGrades, which in release 0.1.0 do not follow harm\n");
    for (size_t i = 0; i < COUNT_OF(totals->grades); i++) {
        share_write_text(out, (struct share){totals->grades[i], known}, totals_sampled(totals));
        buffer_printf(out, "%c\n", GRADES[i]);
    }
}

static void add_tags(struct buffer *out, const struct stats *stats)
{
    size_t count;
    const struct tag_count **tags = stats_tags(stats, &count);
    const char *title = "\nFindings, of the domains on which the test case ran\n";
    for (size_t i = 0; i < count; i++) {
        if (stats_tag_is_adoption(tags[i]))
            continue;
        buffer_add_text(out, title);
        title = "";
        share_write_text(out, stats_tag_share(stats, tags[i]), totals_sampled(&stats->totals));
        buffer_printf(out, "%-8s ", level_text(tags[i]->level));
        text_for_terminal(out, tags[i]->kind->testcase);
        buffer_add_char(out, ' ');
        add_line(out, tags[i]->kind->tag);
    }
    free(tags);
}

static void add_cause(struct buffer *out, const struct cause *cause, bool by_harm)
{
    const struct group *group = cause->group;
    for (int harm = HARM_DOWN; by_harm && harm > HARM_NONE; harm--)
        buffer_printf(out, "%*s", harm == HARM_DOWN ? 11 : 9,
                      figure_count(group->caused[harm]).text);
    if (!by_harm)
        buffer_printf(out, "%11s %11s", figure_count(group->cleared).text,
                      figure_count(group->affected).text);
    buffer_printf(out, "%c %s ", group->undercount_max ? '+' : ' ', cause_kind_text(cause->kind));
    text_for_terminal(out, group->name);
    buffer_add_text(out, ": ");
    text_for_terminal(out, cause->problem ? cause->problem->kind : cause->fault->tag);
    if (group->fault_count > 1)
        buffer_printf(out, " (%s), and others", figure_count(cause->fault_domains).text);
    buffer_add_char(out, '\n');
}

static void add_causes(struct buffer *out, const struct stats *stats, size_t top)
{
    size_t count;
    struct cause *causes = stats_causes(stats, &count);
    bool by_harm = count && causes[0].problem;
    if (by_harm)
        buffer_printf(out, "\nWhom to call first\n%11s%9s%9s%9s\n", "down", "degraded", "at risk",
                      "flawed");
    else if (count)
        buffer_printf(out, "\nCauses: the repairs that would clear most domains\n%11s %11s\n",
                      "cleared", "affected");
    for (size_t i = 0; i < MIN_OF(top, count) && by_harm == (causes[i].problem != NULL); i++)
        add_cause(out, &causes[i], by_harm);
    free(causes);
}

static void add_topic(struct buffer *out, const struct totals *totals, enum topic topic)
{
    bool first = true;
    for (enum share_id id = 0; id < SHARE_COUNT; id++) {
        if (share_names[id].topic != topic || !totals->shares[id].of)
            continue;
        if (first)
            buffer_printf(out, "\n%s\n", topic_names[topic].title);
        first = false;
        share_write_text(out, totals->shares[id], totals_sampled(totals));
        add_line(out, share_names[id].label);
    }
}

static void add_algorithms(struct buffer *out, const struct stats *stats)
{
    if (stats->algorithms_of)
        buffer_add_text(out, "\nAlgorithms\n");
    for (int i = 0; i <= UINT8_MAX; i++) {
        if (!stats->algorithms[i])
            continue;
        share_write_text(out, (struct share){stats->algorithms[i], stats->algorithms_of},
                         totals_sampled(&stats->totals));
        buffer_printf(out, "%d %s\n", i, algorithm_mnemonic(i) ? algorithm_mnemonic(i) : "(other)");
    }
}

static void add_group(struct buffer *out, enum grouping by, const struct group *group, bool by_harm)
{
    uint64_t known = group->domains - group->outcomes[OUTCOME_UNKNOWN];
    uint64_t judged = harms_failing(group->harms).of;
    buffer_printf(out, "%11s%c", figure_count(group->domains).text,
                  group->undercount_max ? '+' : ' ');
    for (int harm = HARM_DOWN; by_harm && harm >= HARM_AT_RISK; harm--)
        buffer_printf(out, " %8s", figure_percent(group->harms[harm], judged).text);
    if (!by_harm)
        buffer_printf(out, " %8s %8s", figure_percent(group->outcomes[OUTCOME_FAIL], known).text,
                      figure_percent(group->outcomes[OUTCOME_WARNING], known).text);
    buffer_printf(out, " %7s %7s  %s", figure_percent(group->is_signed, group->signed_of).text,
                  figure_percent(group->ipv6, group->ipv6_of).text, by == BY_AS ? "AS" : "");
    text_for_terminal(out, group->name);
    buffer_add_text(out, group->label ? " " : "");
    add_line(out, group->label ? group->label : "");
}

static void add_groups(struct buffer *out, const char *title, const struct stats *stats,
                       enum grouping by, struct stats_view view)
{
    size_t count;
    bool by_harm = totals_harmed(&stats->totals, HARM_NONE).of;
    bool plain = by == BY_SOFTWARE || by == BY_CDS_REFUSAL;
    const struct group **groups = stats_groups(stats, view, by, by == BY_REGISTRAR, &count);
    uint64_t of =
        by == BY_SOFTWARE ? stats->software_of : stats->totals.shares[SHARE_CDS_REFUSED].domains;
    if (count)
        buffer_printf(out, "\n%s\n", title);
    if (count && !plain)
        buffer_printf(out, "    domains  %s  signed    IPv6\n",
                      by_harm ? "    down degraded  at risk" : "    fail  warning");
    for (size_t i = 0; i < count; i++) {
        if (plain) {
            share_write_text(out, (struct share){groups[i]->domains, of},
                             totals_sampled(&stats->totals));
            add_line(out, groups[i]->name);
        } else {
            add_group(out, by, groups[i], by_harm);
        }
    }
    free(groups);
}

void stats_write_text(struct buffer *out, const struct stats *stats, struct stats_view view)
{
    add_opening(out, &stats->totals);
    if (totals_only_surveyed(&stats->totals)) {
        add_problems(out, stats);
        research_write_text(out, stats, view);
        return;
    }
    if (!view.public)
        add_causes(out, stats, view.top);
    add_problems(out, stats);
    add_groups(out, "Registrars, those with most domains down first", stats, BY_REGISTRAR, view);
    add_groups(out, "Largest operators", stats, BY_OPERATOR, view);
    for (enum topic topic = 0; topic < TOPIC_COUNT; topic++) {
        add_topic(out, &stats->totals, topic);
        if (topic == TOPIC_DENIAL)
            add_algorithms(out, stats);
        if (topic == TOPIC_CDS)
            add_groups(out, "Why they are refused", stats, BY_CDS_REFUSAL, view);
    }
    research_write_text(out, stats, view);
    add_outcomes(out, &stats->totals);
    add_tags(out, stats);
    add_groups(out, "Server software", stats, BY_SOFTWARE, view);
    add_groups(out, "Largest networks", stats, BY_AS, view);
    add_groups(out, "Most used addresses", stats, BY_ADDRESS, view);
}
