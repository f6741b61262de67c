/* Writes the survey and concentration, as JSON and for a terminal. */
#include "stats/research.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/json.h"
#include "catalogue/message.h"

enum {
    LABEL_WIDTH = 30,
    CELL_WIDTH = 20,
    TEXT_COLUMNS_MAX = 3, /* side by side; further ones go below */
};

size_t survey_owner_columns(const struct stats *stats, struct stats_view view, enum grouping by,
                            struct survey_column columns[SURVEY_COLUMNS_MAX])
{
    size_t count, filled = 0;
    const struct group **groups = stats_groups(stats, view, by, false, &count);
    for (size_t i = 0; i < count && filled < SURVEY_COLUMNS_MAX; i++)
        if (groups[i]->adoption)
            columns[filled++] = (struct survey_column){
                groups[i]->label ? groups[i]->label : groups[i]->name,
                .adoption = groups[i]->adoption, .sampled = totals_sampled(&stats->totals)};
    free(groups);
    return filled;
}

size_t survey_night_columns(const struct history *history,
                            struct survey_column columns[SURVEY_COLUMNS_MAX])
{
    size_t surveyed = 0, filled = 0;
    for (size_t i = 0; history && i < history->night_count; i++)
        surveyed += history->nights[i]->totals.adoption.surveyed > 0;
    size_t wanted = surveyed < 2 ? 0 : MIN_OF(surveyed, SURVEY_COLUMNS_MAX);
    for (size_t i = 0, seen = 0; filled < wanted; i++) {
        const struct night *night = history->nights[i];
        if (night->totals.adoption.surveyed && seen++ == filled * (surveyed - 1) / (wanted - 1))
            columns[filled++] =
                (struct survey_column){NULL, figure_time(night->as_of_s, "%Y-%m-%d"),
                                       &night->totals.adoption, totals_sampled(&night->totals)};
    }
    return filled;
}

static void put_reliance(struct buffer *out, const struct stats *stats, struct stats_view view,
                         enum reliance reliance)
{
    struct share single = stats->concentration.single[reliance];
    double sampled = totals_sampled(&stats->totals);
    size_t count;
    const struct group **groups =
        concentration_ranked(&stats->concentration, reliance, view.top, view.public, &count);
    jw_open(jw_key(out, reliance_names[reliance].key), '{');
    share_write_json(out, "single", single, sampled);
    jw_open(jw_key(out, "largest"), '[');
    for (size_t i = 0; i < count; i++) {
        jw_open(out, '{');
        jw_string(jw_key(out, "name"), groups[i]->name);
        jw_string(jw_key(out, "label"), groups[i]->label);
        share_write_members(out, (struct share){groups[i]->domains, single.of}, sampled);
        jw_number(jw_key(out, "undercount_max"), groups[i]->undercount_max);
        jw_close(out, '}');
    }
    jw_close(out, ']');
    jw_close(out, '}');
    free(groups);
}

void research_write_json(struct buffer *out, const struct stats *stats, struct stats_view view)
{
    jw_open(jw_key(out, "concentration"), '{');
    for (enum reliance reliance = 0; reliance < RELIANCE_COUNT; reliance++)
        put_reliance(out, stats, view, reliance);
    share_write_json(out, "ipv6_only", concentration_ipv6_only(&stats->concentration),
                     totals_sampled(&stats->totals));
    jw_close(out, '}');
    method_write_json(out, &stats->method);
    if (!view.history || !stats->totals.adoption.surveyed)
        return;
    jw_open(jw_key(out, "survey_by_night"), '[');
    for (size_t i = 0; i < view.history->night_count; i++) {
        const struct night *night = view.history->nights[i];
        jw_open(out, '{');
        jw_time(jw_key(out, "as_of"), night->as_of_s);
        adoption_write_json(out, &night->totals.adoption, totals_sampled(&night->totals));
        jw_close(out, '}');
    }
    jw_close(out, ']');
}

static void add_heads(struct buffer *out, const struct survey_column *columns, size_t count)
{
    struct buffer name = {0};
    buffer_printf(out, "  %*s", LABEL_WIDTH, "");
    for (size_t i = 0; i < count; i++) {
        name.size = 0;
        text_for_terminal(&name, columns[i].name ? columns[i].name : columns[i].date.text);
        buffer_printf(out, " %*s", CELL_WIDTH, buffer_text(&name));
    }
    buffer_add_char(out, '\n');
    buffer_free(&name);
}

static void add_cell(struct buffer *out, struct share share)
{
    char cell[3 * FIGURE_SIZE];
    snprintf(cell, sizeof cell, "%s of %s", figure_percent(share.domains, share.of).text,
             figure_count(share.of).text);
    buffer_printf(out, " %*s", CELL_WIDTH, share.of ? cell : "-");
}

static void add_table(struct buffer *out, const char *title, const struct survey_column *columns,
                      size_t count)
{
    for (size_t first = 0; first < count; first += TEXT_COLUMNS_MAX) {
        size_t end = MIN_OF(count, first + TEXT_COLUMNS_MAX);
        buffer_printf(out, "\n%s%s\n", title, first ? ", continued" : "");
        add_heads(out, columns + first, end - first);
        ADOPTION_EACH (row) {
            buffer_printf(out, "  %-*s", LABEL_WIDTH, row.label);
            for (size_t i = first; i < end; i++)
                add_cell(out, adoption_share(columns[i].adoption, &row));
            buffer_add_char(out, '\n');
        }
    }
}

static void add_survey(struct buffer *out, const struct stats *stats, struct stats_view view)
{
    struct survey_column columns[SURVEY_COLUMNS_MAX];
    buffer_add_text(out, "\nSurvey, of the domains for which the fact is known and applies\n");
    ADOPTION_EACH (row) {
        share_write_text(out, adoption_share(&stats->totals.adoption, &row),
                         totals_sampled(&stats->totals));
        buffer_printf(out, "%s\n", row.label);
    }
    add_table(out, "Survey by operator", columns,
              survey_owner_columns(stats, view, BY_OPERATOR, columns));
    add_table(out, "Survey by registrar", columns,
              survey_owner_columns(stats, view, BY_REGISTRAR, columns));
    add_table(out, "Survey by night", columns, survey_night_columns(view.history, columns));
}

static void add_reliance(struct buffer *out, const struct stats *stats, struct stats_view view,
                         enum reliance reliance)
{
    struct share single = stats->concentration.single[reliance];
    double sampled = totals_sampled(&stats->totals);
    if (!single.of)
        return;
    size_t count;
    const struct group **groups =
        concentration_ranked(&stats->concentration, reliance, view.top, view.public, &count);
    buffer_printf(out, "\nWorking domains that would be down if one %s failed\n",
                  reliance_names[reliance].noun);
    share_write_text(out, single, sampled);
    buffer_printf(out, "have a single %s\n", reliance_names[reliance].noun);
    for (size_t i = 0; i < count; i++) {
        share_write_text(out, (struct share){groups[i]->domains, single.of}, sampled);
        buffer_add_text(out, reliance == RELIANCE_AS ? "  AS" : "  ");
        text_for_terminal(out, groups[i]->name);
        buffer_add_text(out, groups[i]->label ? " " : "");
        text_for_terminal(out, groups[i]->label ? groups[i]->label : "");
        buffer_add_char(out, '\n');
    }
    free(groups);
}

void research_write_text(struct buffer *out, const struct stats *stats, struct stats_view view)
{
    if (stats->totals.adoption.surveyed)
        add_survey(out, stats, view);
    for (enum reliance reliance = 0; reliance < RELIANCE_COUNT; reliance++)
        add_reliance(out, stats, view, reliance);
    if (!concentration_ipv6_only(&stats->concentration).of)
        return;
    buffer_add_text(out, "\nWorking domains that an IPv6-only resolver can reach, at most\n");
    share_write_text(out, concentration_ipv6_only(&stats->concentration),
                     totals_sampled(&stats->totals));
    buffer_add_text(out, "have a delegated server that answers over IPv6\n");
}
