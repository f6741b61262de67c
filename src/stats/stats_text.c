/* The statistics for a terminal. Names come last in a row, so that no length upsets the columns. */
#include <stdlib.h>

#include "catalogue/message.h"
#include "stats/stats.h"

static void add_share(struct buffer *out, struct share share)
{
    buffer_printf(out, "%11s of %-11s %6s  ", figure_count(share.domains).text,
                  figure_count(share.of).text, figure_percent(share.domains, share.of).text);
}

static void add_line(struct buffer *out, const char *text)
{
    text_for_terminal(out, text);
    buffer_add_char(out, '\n');
}

static void add_totals(struct buffer *out, const struct totals *totals)
{
    uint64_t known = totals_known(totals);
    buffer_printf(out, "%s domain%s", figure_count(totals->domains).text,
                  totals->domains == 1 ? "" : "s");
    if (totals->first_s)
        buffer_printf(out, ", tested from %s to %s UTC",
                      figure_time(totals->first_s, "%Y-%m-%d %H:%M").text,
                      figure_time(totals->last_s, "%Y-%m-%d %H:%M").text);
    buffer_add_text(out, "\n\nOutcomes\n");
    for (enum outcome outcome = 0; outcome < OUTCOME_UNKNOWN; outcome++) {
        add_share(out, (struct share){totals->outcomes[outcome], known});
        add_line(out, outcome_text(outcome));
    }
    if (known < totals->domains)
        buffer_printf(out, "%11s %23sunknown, and left out of every share\n",
                      figure_count(totals->domains - known).text, "");
    if (!known)
        return;
    buffer_printf(out, "\nGrades (mean score %.1f)\n", mean_score(totals->score_sum, known, 0));
    for (size_t i = 0; i < COUNT_OF(totals->grades); i++) {
        add_share(out, (struct share){totals->grades[i], known});
        buffer_printf(out, "%c\n", GRADES[i]);
    }
}

static void add_tags(struct buffer *out, const struct stats *stats)
{
    size_t count;
    const struct tag_count **tags = stats_tags(stats, &count);
    if (count)
        buffer_add_text(out, "\nFindings, of the domains on which the test case ran\n");
    for (size_t i = 0; i < count; i++) {
        add_share(out, stats_tag_share(stats, tags[i]));
        buffer_printf(out, "%-8s ", level_text(tags[i]->level));
        text_for_terminal(out, tags[i]->kind->testcase);
        buffer_add_char(out, ' ');
        add_line(out, tags[i]->kind->tag);
    }
    free(tags);
}

static void add_causes(struct buffer *out, const struct stats *stats, size_t top)
{
    size_t count;
    struct cause *causes = stats_causes(stats, &count);
    if (count)
        buffer_printf(out, "\nCauses: the repairs that would clear most domains\n%11s %11s\n",
                      "cleared", "affected");
    for (size_t i = 0; i < MIN_OF(top, count); i++) {
        const struct group *group = causes[i].group;
        buffer_printf(out, "%11s %11s%c %-8s ", figure_count(group->cleared).text,
                      figure_count(group->affected).text, group->undercount_max ? '+' : ' ',
                      cause_kind_text(causes[i].kind));
        text_for_terminal(out, group->name);
        buffer_add_text(out, ": ");
        text_for_terminal(out, causes[i].fault->tag);
        if (causes[i].fault_domains < group->affected)
            buffer_printf(out, " (%s), and others", figure_count(causes[i].fault_domains).text);
        buffer_add_char(out, '\n');
    }
    free(causes);
}

static void add_facts(struct buffer *out, const char *title, const struct totals *totals,
                      enum share_id first, enum share_id end)
{
    for (enum share_id id = first; id < end; id++) {
        if (!totals->shares[id].of)
            continue;
        buffer_add_text(out, title);
        title = "";
        add_share(out, totals->shares[id]);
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
        add_share(out, (struct share){stats->algorithms[i], stats->algorithms_of});
        buffer_printf(out, "%d %s\n", i, algorithm_mnemonic(i) ? algorithm_mnemonic(i) : "(other)");
    }
}

static void add_group(struct buffer *out, enum grouping by, const struct group *group)
{
    uint64_t known = group->domains - group->outcomes[OUTCOME_UNKNOWN];
    buffer_printf(out, "%11s%c %7s %7s %7s %7s  %s", figure_count(group->domains).text,
                  group->undercount_max ? '+' : ' ',
                  figure_percent(group->outcomes[OUTCOME_FAIL], known).text,
                  figure_percent(group->outcomes[OUTCOME_WARNING], known).text,
                  figure_percent(group->is_signed, group->signed_of).text,
                  figure_percent(group->ipv6, group->ipv6_of).text, by == BY_AS ? "AS" : "");
    text_for_terminal(out, group->name);
    buffer_add_text(out, group->label ? " " : "");
    add_line(out, group->label ? group->label : "");
}

static void add_groups(struct buffer *out, const char *title, const struct stats *stats,
                       enum grouping by, size_t top)
{
    size_t count = MIN_OF(top, stats->groups[by].table.count);
    const struct group **groups = groups_ranked(&stats->groups[by]);
    if (count)
        buffer_printf(out, "\n%s\n", title);
    if (count && by != BY_SOFTWARE)
        buffer_printf(out, "%11s  %7s %7s %7s %7s\n", "domains", "fail", "warning", "signed",
                      "IPv6");
    for (size_t i = 0; i < count; i++) {
        if (by == BY_SOFTWARE) {
            add_share(out, (struct share){groups[i]->domains, stats->software_of});
            add_line(out, groups[i]->name);
        } else {
            add_group(out, by, groups[i]);
        }
    }
    free(groups);
}

void stats_write_text(struct buffer *out, const struct stats *stats, size_t top)
{
    add_totals(out, &stats->totals);
    add_causes(out, stats, top);
    add_tags(out, stats);
    add_facts(out, "\nDNSSEC\n", &stats->totals, 0, SHARE_IPV6);
    add_algorithms(out, stats);
    add_facts(out, "\nIPv6 and SPF\n", &stats->totals, SHARE_IPV6, SHARE_COUNT);
    add_groups(out, "Server software", stats, BY_SOFTWARE, top);
    add_groups(out, "Largest operators", stats, BY_OPERATOR, top);
    add_groups(out, "Largest networks", stats, BY_AS, top);
    add_groups(out, "Most used addresses", stats, BY_ADDRESS, top);
}
