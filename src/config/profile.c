/* Reads a profile's keys into the settings; levels and test cases have files of their own. */
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "config/given.h"
#include "config/number.h"
#include "config/profile_parts.h"
#include "config/selection.h"

const struct profile_threshold profile_thresholds[PROFILE_THRESHOLDS] = {
    {"dnssec04", "DURATION_LONG", offsetof(struct thresholds, duration_long_s)},
    {"dnssec04", "REMAINING_LONG", offsetof(struct thresholds, remaining_long_s)},
    {"dnssec04", "REMAINING_SHORT", offsetof(struct thresholds, remaining_short_s)},
    {"zone02", "SOA_REFRESH_MINIMUM_VALUE", offsetof(struct thresholds, refresh_min_s)},
    {"zone04", "SOA_RETRY_MINIMUM_VALUE", offsetof(struct thresholds, retry_min_s)},
    {"zone05", "SOA_EXPIRE_MINIMUM_VALUE", offsetof(struct thresholds, expire_min_s)},
    {"zone06", "SOA_DEFAULT_TTL_MAXIMUM_VALUE", offsetof(struct thresholds, minimum_max_s)},
    {"zone06", "SOA_DEFAULT_TTL_MINIMUM_VALUE", offsetof(struct thresholds, minimum_min_s)},
};

bool profile_wrong(struct profile_reader *reader, const char *key, const char *what,
                   const json_t *value)
{
    char *text = value ? json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT) : NULL;
    error_set(reader->error, "%s must be %s, not %.80s", key, what, text ? text : "missing");
    free(text);
    return false;
}

static bool no_effect(struct profile_reader *reader, const char *key, const char *why)
{
    buffer_printf(&reader->notes->warnings, "%s has no effect: %s\n", key, why);
    return true;
}

static bool read_bool(struct profile_reader *reader, const char *key, json_t *value, bool *out)
{
    *out = json_is_true(value);
    return json_is_boolean(value) || profile_wrong(reader, key, "true or false", value);
}

/* Zonemaster also takes a number in quotes. */
static bool number_of(const json_t *value, double least, double most, double *number)
{
    if (json_is_string(value))
        return number_from_text(json_string_value(value), least, most, number);
    *number = json_number_value(value);
    return json_is_number(value) && *number >= least && *number <= most;
}

static bool read_count(struct profile_reader *reader, const char *key, json_t *value, uint32_t most,
                       uint32_t *count)
{
    double number;
    if (number_of(value, 1, most, &number) && number == (uint32_t)number) {
        *count = (uint32_t)number;
        return true;
    }
    char what[sizeof "a whole number from 1 to 4294967295"];
    snprintf(what, sizeof what, "a whole number from 1 to %u", most);
    return profile_wrong(reader, key, what, value);
}

/* The keys of the two families end in 4 and 6. */
static enum family family_of(const char *key)
{
    return key[strlen(key) - 1] == '4' ? FAMILY_IPV4 : FAMILY_IPV6;
}

static bool read_family(struct profile_reader *reader, const char *key, json_t *value)
{
    bool on, good = read_bool(reader, key, value, &on);
    reader->settings->plan.family_off[family_of(key)] = !on;
    return good;
}

static bool read_source(struct profile_reader *reader, const char *key, json_t *value)
{
    struct net_limits *net = &reader->settings->net;
    enum family family = family_of(key);
    const char *text = json_string_value(value);
    net->has_source[family] = text && *text;
    if (text && (!*text || (address_from_text(text, &net->source[family]) &&
                            net->source[family].family == family)))
        return true;
    return profile_wrong(reader, key, family == FAMILY_IPV4 ? "an IPv4 address" : "an IPv6 address",
                         value);
}

static bool read_no_network(struct profile_reader *reader, const char *key, json_t *value)
{
    return read_bool(reader, key, value, &reader->notes->no_network);
}

static bool read_retry(struct profile_reader *reader, const char *key, json_t *value)
{
    return read_count(reader, key, value, TRIES_MAX, &reader->settings->net.tries_least);
}

static bool read_retrans(struct profile_reader *reader, const char *key, json_t *value)
{
    uint32_t seconds;
    return read_count(reader, key, value, UINT8_MAX, &seconds) &&
           no_effect(reader, key, "resends follow the measured round trips");
}

static bool read_timeout(struct profile_reader *reader, const char *key, json_t *value)
{
    double seconds;
    if (!number_of(value, TIMEOUT_MIN_S, TIMEOUT_MAX_S, &seconds))
        return profile_wrong(reader, key, "a number of seconds from 0.001 to 255", value);
    reader->settings->net.timeout_ms = milliseconds_of(seconds);
    return true;
}

/* A switch that needs no warning while it says what we do anyway. */
static bool read_fixed(struct profile_reader *reader, const char *key, json_t *value)
{
    bool on, ours = strstr(key, "fallback") != NULL;
    return read_bool(reader, key, value, &on) &&
           (on == ours || no_effect(reader, key, ours ? "it is always on" : "it is always off"));
}

static bool read_cache(struct profile_reader *reader, const char *key, json_t *value)
{
    if (!json_is_object(value))
        return profile_wrong(reader, key, "an object", value);
    return !json_object_size(value) || no_effect(reader, key, "each run has its own caches");
}

/* Whether the style is RIPE; else it is Cymru. */
static bool read_style(struct profile_reader *reader, const char *key, const char *text, bool *ripe)
{
    *ripe = !strcasecmp(text, "ripe");
    return *ripe || !strcasecmp(text, "cymru") ||
           error_set(reader->error, "%s knows only Cymru and RIPE, not '%.80s'", key, text);
}

static bool read_asn_style(struct profile_reader *reader, const char *key, json_t *value)
{
    bool ripe;
    if (!json_is_string(value))
        return profile_wrong(reader, key, "\"Cymru\" or \"RIPE\"", value);
    if (!read_style(reader, key, json_string_value(value), &ripe))
        return false;
    if (ripe) {
        reader->settings->plan.asn_zone = NULL;
        buffer_printf(&reader->notes->warnings,
                      "%s: RIPE is not supported, so AS data comes only from --asn-db\n", key);
    }
    return true;
}

static bool read_asn_zones(struct profile_reader *reader, const char *key, json_t *list, bool used)
{
    struct settings *settings = reader->settings;
    dname zone[NAME_SIZE_MAX] = {0};
    if (!json_array_size(list))
        return profile_wrong(reader, key, "a list of names for each style", list);
    for (size_t i = json_array_size(list); i--;) {
        const json_t *item = json_array_get(list, i);
        if (!json_is_string(item) || !given_host_name(json_string_value(item), zone))
            return profile_wrong(reader, key, "made of domain names", item);
    }
    if (!used)
        return true;
    settings->plan.asn_zone = name_copy(&settings->arena, zone);
    if (json_array_size(list) > 1)
        buffer_printf(&reader->notes->warnings, "%s: only the first Cymru source is used\n", key);
    return true;
}

static bool read_asn_sources(struct profile_reader *reader, const char *key, json_t *value)
{
    const char *style;
    json_t *list;
    bool ripe;
    if (!json_is_object(value))
        return profile_wrong(reader, key, "an object", value);
    json_object_foreach (value, style, list) {
        if (!read_style(reader, key, style, &ripe) ||
            !read_asn_zones(reader, key, list, !ripe && reader->settings->plan.asn_zone))
            return false;
    }
    return true;
}

static const struct {
    const char *key;
    bool (*read)(struct profile_reader *reader, const char *key, json_t *value);
} properties[] = {
    {"asn_db.sources", read_asn_sources},
    {"asn_db.style", read_asn_style},
    {"cache", read_cache},
    {"logfilter", profile_read_filters},
    {"net.ipv4", read_family},
    {"net.ipv6", read_family},
    {"no_network", read_no_network},
    {"resolver.defaults.debug", read_fixed},
    {"resolver.defaults.fallback", read_fixed},
    {"resolver.defaults.igntc", read_fixed},
    {"resolver.defaults.recurse", read_fixed},
    {"resolver.defaults.retrans", read_retrans},
    {"resolver.defaults.retry", read_retry},
    {"resolver.defaults.timeout", read_timeout},
    {"resolver.defaults.usevc", read_fixed},
    {"resolver.source4", read_source},
    {"resolver.source6", read_source},
    {"test_cases", profile_read_cases},
    {"test_levels", profile_read_levels},
};

/* The properties are numbered, and the thresholds come after them. */
enum {
    KNOWN_KEYS = COUNT_OF(properties) + PROFILE_THRESHOLDS
};

static void known_key(size_t index, char key[PROFILE_KEY_SIZE])
{
    if (index < COUNT_OF(properties)) {
        snprintf(key, PROFILE_KEY_SIZE, "%s", properties[index].key);
        return;
    }
    const struct profile_threshold *threshold = &profile_thresholds[index - COUNT_OF(properties)];
    snprintf(key, PROFILE_KEY_SIZE, "test_cases_vars.%s.%s", threshold->testcase, threshold->name);
}

static bool read_known(struct profile_reader *reader, size_t index, const char *key, json_t *value)
{
    if (index < COUNT_OF(properties))
        return properties[index].read(reader, key, value);
    char *base = (char *)&reader->settings->plan.thresholds;
    size_t offset = profile_thresholds[index - COUNT_OF(properties)].offset;
    return read_count(reader, key, value, UINT32_MAX, (uint32_t *)(base + offset));
}

/* The objects still to read. Only the stems of known keys get in, so there are few. */
struct pending {
    struct {
        char key[PROFILE_KEY_SIZE];
        json_t *object;
    } at[2 * KNOWN_KEYS];
    size_t count;
};

static bool read_member(struct profile_reader *reader, const char *key, json_t *value,
                        struct pending *pending)
{
    char known[KNOWN_KEYS][PROFILE_KEY_SIZE];
    struct suggestion near = {.typed = key};
    size_t size = strlen(key);
    for (size_t i = 0; i < KNOWN_KEYS; i++) {
        known_key(i, known[i]);
        if (!strcmp(known[i], key))
            return read_known(reader, i, key, value);
        if (!strncmp(known[i], key, size) && known[i][size] == '.') {
            if (!json_is_object(value) || pending->count == COUNT_OF(pending->at))
                return profile_wrong(reader, key, "an object", value);
            memcpy(pending->at[pending->count].key, key, size + 1);
            pending->at[pending->count++].object = value;
            return true;
        }
        suggest_offer(&near, known[i]);
    }
    struct error why = {"there is no such key"};
    suggest_in_error(&near, "", &why);
    return no_effect(reader, key, why.text);
}

static bool read_objects(struct profile_reader *reader, json_t *root)
{
    struct pending pending = {.at = {{"", root}}, .count = 1};
    if (!json_is_object(root))
        return profile_wrong(reader, "a profile", "an object", root);
    for (size_t i = 0; i < pending.count; i++) {
        const char *name;
        json_t *value;
        json_object_foreach (pending.at[i].object, name, value) {
            char key[PROFILE_KEY_SIZE];
            snprintf(key, sizeof key, "%.90s%s%.90s", pending.at[i].key, i ? "." : "", name);
            if (!read_member(reader, key, value, &pending))
                return false;
        }
    }
    return true;
}

bool profile_read(const char *path, struct settings *settings, struct profile_notes *notes,
                  struct error *error)
{
    json_t *root = profile_load(path, error);
    if (!root)
        return false;
    struct error cause;
    struct profile_reader reader = {settings, notes, &cause};
    bool good = read_objects(&reader, root);
    if (!good)
        error_set(error, "%s: %s", path, cause.text);
    json_decref(root);
    return good;
}
