/* A scan's ID, and the digest of its settings. That is stored in records, so it is made
 * from names, not from numbers that change with the catalogue, and the text stays as it is. */
#include <openssl/sha.h>
#include <stdio.h>
#include <time.h>

#include "base/buffer.h"
#include "base/random.h"
#include "config/identity.h"

static void describe_row(struct buffer *text, const char *kind, int row, enum level level)
{
    buffer_printf(text, "\n%s %s %s %s", kind, testcases[catalogue[row].testcase].name,
                  catalogue[row].name, level_text(level));
}

static void describe_filter(struct buffer *text, const struct log_filter *filter)
{
    describe_row(text, "filter", filter->row, filter->level);
    for (size_t i = 0; i < filter->condition_count; i++) {
        const struct filter_condition *condition = &filter->conditions[i];
        buffer_printf(text, " %s", condition->arg);
        for (size_t k = 0; k < condition->value_count; k++)
            buffer_printf(text, " %zu:%s", strlen(condition->values[k]), condition->values[k]);
    }
}

/* Our own test cases count only where they were named, or are all that is off. So the options of
 * release 0.1, which lacked them, keep their digests. */
static bool selection_shows(const struct plan *plan, int testcase)
{
    if (plan->named[testcase] || plan->selected[testcase])
        return plan->named[testcase];
    return testcase < TESTCASE_ZONESWEEP01 || !memchr(plan->selected, false, TESTCASE_ZONESWEEP01);
}

static void describe_plan(struct buffer *text, const struct plan *plan)
{
    const struct thresholds *limits = &plan->thresholds;
    for (int i = 0; i < TESTCASE_COUNT; i++)
        if (selection_shows(plan, i))
            buffer_printf(text, "\n%s %s", plan->selected[i] ? "named" : "off", testcases[i].name);
    for (int i = 0; i < CATALOGUE_ROWS; i++)
        if (plan->levels[i] != catalogue[i].level)
            describe_row(text, "level", i, plan->levels[i]);
    for (size_t i = 0; i < plan->filter_count; i++)
        describe_filter(text, &plan->filters[i]);
    buffer_printf(text, "\nwritten %s\nfamilies off %d %d\nnow %lld",
                  level_text(plan->lowest_written), plan->family_off[FAMILY_IPV4],
                  plan->family_off[FAMILY_IPV6], (long long)plan->now_s);
    buffer_printf(text, "\nthresholds %u %u %u %u %u %u %u %u", limits->remaining_short_s,
                  limits->remaining_long_s, limits->duration_long_s, limits->refresh_min_s,
                  limits->retry_min_s, limits->expire_min_s, limits->minimum_max_s,
                  limits->minimum_min_s);
}

void settings_digest(const struct settings *settings, bool parent_from_input, char hex[17])
{
    struct buffer text = {0};
    describe_plan(&text, &settings->plan);
    /* Not the database's path, which may differ between the machines of one scan. */
    char name[NAME_TEXT_SIZE] = "(none)";
    if (settings->plan.asn_zone)
        name_to_text(settings->plan.asn_zone, name);
    buffer_printf(&text, "\nasn %s\nprivate %d\nshared %d\ninput %d\nport %u",
                  settings->asn_db ? "(database)" : name, settings->allow_private,
                  settings->share_probes, parent_from_input, settings->net.port);
    SERVERS_EACH (root, settings->roots)
        buffer_printf(&text, "\nroot %s", root->text);
    for (size_t i = 0; i < settings->excluded_prefix_count; i++) {
        prefix_to_text(&settings->excluded_prefixes[i], name);
        buffer_printf(&text, "\nexcluded %s", name);
    }
    for (size_t i = 0; settings->anchors.source == ANCHORS_FILE && i < settings->anchors.ds.count;
         i++) {
        const struct rr *ds = &settings->anchors.ds.at[i];
        name_to_text(ds->owner, name);
        buffer_printf(&text, "\nanchor %s %u ", name, ds->size);
        buffer_add(&text, ds->rdata, ds->size);
    }
    if (!cds_policy_is_default(&settings->plan.cds)) {
        buffer_add_text(&text, "\ncds ");
        cds_choice_describe(&text, &settings->plan.cds.digests);
        buffer_add_char(&text, ' ');
        cds_choice_describe(&text, &settings->plan.cds.algorithms);
    }
    if (settings->plan.survey)
        buffer_add_text(&text, "\nsurvey");
    uint8_t digest[SHA256_DIGEST_LENGTH];
    SHA256((const uint8_t *)text.data, text.size, digest);
    snprintf(hex, 17, "%08x%08x", read_u32(digest), read_u32(digest + 4));
    buffer_free(&text);
}

void scan_identity_make_up(struct scan_identity *identity, int64_t now_s)
{
    struct random_source random = {0};
    struct tm parts = {0};
    gmtime_r(&(time_t){now_s}, &parts);
    size_t size = strftime(identity->id, sizeof identity->id, "%Y%m%dT%H%M%SZ", &parts);
    snprintf(identity->id + size, sizeof identity->id - size, "-%04x%04x%04x", random_u16(&random),
             random_u16(&random), random_u16(&random));
}

int64_t scan_identity_started_s(const struct scan_identity *identity)
{
    struct tm parts = {0};
    return strptime(identity->id, "%Y%m%dT%H%M%SZ", &parts) ? timegm(&parts) : 0;
}
