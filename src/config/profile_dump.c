/* Writes the settings as a profile. */
#include <stdlib.h>

#include "config/profile_parts.h"

/* The object under this key, which is made where it is missing. */
static json_t *member(json_t *parent, const char *key)
{
    if (!json_object_get(parent, key))
        json_object_set_new(parent, key, json_object());
    return json_object_get(parent, key);
}

static void dump_resolver(const struct net_limits *net, json_t *resolver)
{
    json_t *defaults = member(resolver, "defaults");
    json_object_set_new(defaults, "timeout",
                        net->timeout_ms % 1000 ? json_real(net->timeout_ms / 1000.0)
                                               : json_integer(net->timeout_ms / 1000));
    if (net->tries || net->tries_least)
        json_object_set_new(defaults, "retry",
                            json_integer(net->tries ? net->tries : net->tries_least));
    for (int family = 0; family < FAMILY_COUNT; family++) {
        char text[ADDRESS_TEXT_SIZE] = "";
        if (net->has_source[family])
            address_to_text(&net->source[family], text);
        json_object_set_new(resolver, family == FAMILY_IPV4 ? "source4" : "source6",
                            json_string(text));
    }
}

static json_t *dump_asn(const dname *zone)
{
    char text[NAME_TEXT_SIZE];
    if (!zone)
        return json_pack("{ss}", "style", "RIPE");
    name_to_text(zone, text);
    return json_pack("{sss{s[s]}}", "style", "Cymru", "sources", "Cymru", text);
}

static json_t *dump_test_cases(const struct plan *plan)
{
    json_t *list = json_array();
    for (int i = 0; i < TESTCASE_COUNT; i++) {
        if (!plan->selected[i])
            continue;
        char *name = xstrdup(testcases[i].name);
        for (char *at = name; *at; at++)
            *at = (char)ascii_lower((uint8_t)*at);
        json_array_append_new(list, json_string(name));
        free(name);
    }
    return list;
}

/* A tag stands under its area, and under a test case too where it has another level there. */
static void dump_levels(const struct plan *plan, json_t *modules)
{
    for (int i = 0; i < CATALOGUE_ROWS; i++) {
        const struct testcase_info *testcase = &testcases[catalogue[i].testcase];
        const char *level = level_text(plan->levels[i]);
        json_t *tags = member(modules, testcase->area);
        const char *earlier = json_string_value(json_object_get(tags, catalogue[i].name));
        if (earlier && strcmp(earlier, level) != 0)
            tags = member(modules, testcase->name);
        json_object_set_new(tags, catalogue[i].name, json_string(level));
    }
}

static void dump_filter(const struct log_filter *filter, json_t *modules)
{
    const struct catalogue_row *row = &catalogue[filter->row];
    json_t *when = json_object();
    for (size_t i = 0; i < filter->condition_count; i++) {
        json_t *values = json_array();
        for (size_t k = 0; k < filter->conditions[i].value_count; k++)
            json_array_append_new(values, json_string(filter->conditions[i].values[k]));
        json_object_set_new(when, filter->conditions[i].arg, values);
    }
    json_t *tags = member(modules, testcases[row->testcase].name);
    if (!json_object_get(tags, row->name))
        json_object_set_new(tags, row->name, json_array());
    json_array_append_new(json_object_get(tags, row->name),
                          json_pack("{soss}", "when", when, "set", level_text(filter->level)));
}

void profile_dump(const struct settings *settings, struct buffer *out)
{
    const struct plan *plan = &settings->plan;
    json_t *root =
        json_pack("{s{sbsb}sosos{}}", "net", "ipv4", !plan->family_off[FAMILY_IPV4], "ipv6",
                  !plan->family_off[FAMILY_IPV6], "asn_db", dump_asn(plan->asn_zone), "test_cases",
                  dump_test_cases(plan), "logfilter");
    dump_resolver(&settings->net, member(root, "resolver"));
    dump_levels(plan, member(root, "test_levels"));
    for (size_t i = 0; i < plan->filter_count; i++)
        dump_filter(&plan->filters[i], member(root, "logfilter"));
    for (size_t i = 0; i < PROFILE_THRESHOLDS; i++) {
        const struct profile_threshold *threshold = &profile_thresholds[i];
        uint32_t seconds;
        memcpy(&seconds, (const char *)&plan->thresholds + threshold->offset, sizeof seconds);
        json_object_set_new(member(member(root, "test_cases_vars"), threshold->testcase),
                            threshold->name, json_integer(seconds));
    }
    char *text = json_dumps(root, JSON_INDENT(2) | JSON_SORT_KEYS | JSON_REAL_PRECISION(6));
    buffer_printf(out, "%s\n", text ? text : "{}");
    free(text);
    json_decref(root);
}
