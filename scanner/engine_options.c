/* Turns the shared options into settings. */
#include "scanner/engine_options.h"
#include "catalogue/message.h"

#include "config/exclude.h"
#include "config/hints.h"
#include "config/number.h"
#include "config/prefix_limits.h"
#include "config/profile.h"
#include "config/selection.h"

enum {
    OUTAGE_MAX_S = 7 * 24 * 3600 /* a week: as good as for ever */
};

const struct cli_option engine_options[] = {
    {"test", 0, "NAME", "Run only this test case (zone09) or area (dnssec). Repeatable."},
    {"survey", 0, NULL, "Also collect adoption facts: IPv6, HTTPS, CAA and mail security."},
    {"survey-only", 0, NULL, "Collect those facts, and leave out the test plan."},
    {"level", 0, "LEVEL",
     "Lowest level written: DEBUG, INFO, NOTICE (the default), WARNING, ERROR or CRITICAL."},
    {"profile", 0, "FILE", "Take levels, thresholds and more from a Zonemaster profile."},
    {"hints", 0, "FILE", "Use these root hints, in named.root form."},
    {"trust-anchor", 0, "FILE",
     "Validate from these DS or DNSKEY records (default: the root's; with --hints, its own keys)."},
    {"no-ipv4", 0, NULL, "Send nothing over IPv4."},
    {"no-ipv6", 0, NULL, "Send nothing over IPv6."},
    {"ipv4", 0, NULL, "Use IPv4 though the profile turns it off."},
    {"ipv6", 0, NULL, "Use IPv6 though the profile turns it off."},
    {"timeout", 0, "SECONDS", "Longest wait for one reply (default 3)."},
    {"tries", 0, "N", "Sends per question (default: as the measured loss calls for)."},
    {"rate", 0, "N", "Most queries a second in all (default 10000; 0 for no limit)."},
    {"server-rate", 0, "N", "Most queries a second to one address (default 200; 0 for no limit)."},
    {"operator-rate", 0, "N",
     "Most queries a second to one operator (default ten times --server-rate; 0 for no limit)."},
    {"limits", 0, "FILE", "Take limits for some prefixes and operators from this file."},
    {"providers", 0, "FILE", "Add to the table of providers that use many domains."},
    {"patience", 0, "SECONDS",
     "How long to wait for a server that falls silent (default 900; 0 for check, or with "
     "--tries)."},
    {"no-offload", 0, NULL, "Do not let the kernel or the network card cut UDP packets apart."},
    {"exclude", 0, "FILE", "Never test the domains or contact the prefixes in this file."},
    {"allow-private", 0, NULL, "Also query addresses that are not globally reachable."},
    {"sourceaddr4", 0, "ADDRESS", "Send IPv4 queries from this address."},
    {"sourceaddr6", 0, "ADDRESS", "Send IPv6 queries from this address."},
    {"port", 0, "PORT", "Query every name server on this port (default 53)."},
    {"outage-wait", 0, "SECONDS",
     "How long to wait when our own network fails (default 120; check 10)."},
    {"asn-db", 0, "FILE", "Take AS data from this MaxMind-format database."},
    {"cds-digests", 0, "LIST", "DS digest types to accept from CDS, best first (default 2,4)."},
    {"cds-algorithms", 0, "LIST", "Key algorithms to accept from CDS (default 8,10,13,14,15,16)."},
    {"now", 0, "TIME", "Judge signatures as at this RFC 3339 time."},
    {0},
};

static const struct {
    const char *on, *off, *source, *title;
} families[FAMILY_COUNT] = {
    [FAMILY_IPV4] = {"ipv4", "no-ipv4", "sourceaddr4", "IPv4"},
    [FAMILY_IPV6] = {"ipv6", "no-ipv6", "sourceaddr6", "IPv6"},
};

static void say_warnings(const char *path, struct buffer *warnings)
{
    for (const char *line = buffer_text(warnings); *line;) {
        int size = (int)strcspn(line, "\n");
        struct error warning;
        error_set(&warning, "%s: warning: %.*s", path, size, line);
        say_untrusted(warning.text);
        line += size + 1;
    }
}

static bool read_profile(const struct cli *cli, struct settings *settings, struct error *error)
{
    bool good = true, no_network = false;
    const char *path;
    for (size_t i = 0; good && (path = cli_value_at(cli, "profile", i)); i++) {
        struct profile_notes notes = {.no_network = no_network};
        good = profile_read(path, settings, &notes, error);
        if (good)
            say_warnings(path, &notes.warnings);
        buffer_free(&notes.warnings);
        no_network = notes.no_network;
    }
    if (good && no_network && !cli_has(cli, "replay") && !cli_has(cli, "restore"))
        return error_set(error, "the profile has no_network, so it needs --replay");
    return good;
}

static bool read_plan(const struct cli *cli, struct plan *plan, struct error *error)
{
    struct error cause;
    const char *text;
    for (size_t i = 0; (text = cli_value_at(cli, "test", i)); i++)
        if (!selection_apply(plan, text, i == 0, &cause))
            return error_set(error, "--test: %s", cause.text);
    plan->survey = cli_has(cli, "survey") || cli_has(cli, "survey-only");
    if (cli_has(cli, "survey-only")) {
        if (cli_has(cli, "test"))
            return error_set(error, "--survey-only and --test do not go together");
        selection_apply(plan, "basic00", true, &cause);
    }
    text = cli_value(cli, "level");
    if (text && !selection_level(text, &plan->lowest_written, &cause))
        return error_set(error, "--level: %s", cause.text);
    text = cli_value(cli, "cds-digests");
    if (text && !cds_policy_set_digests(&plan->cds, text, &cause))
        return error_set(error, "--cds-digests %s", cause.text);
    text = cli_value(cli, "cds-algorithms");
    if (text && !cds_policy_set_algorithms(&plan->cds, text, &cause))
        return error_set(error, "--cds-algorithms %s", cause.text);
    text = cli_value(cli, "now");
    if (text && !time_from_text(text, &plan->now_s))
        return error_set(error, "--now takes a time such as 2025-06-30T12:00:00Z, not '%s'", text);
    return true;
}

static bool read_families(const struct cli *cli, struct settings *settings, struct error *error)
{
    bool *family_off = settings->plan.family_off;
    for (int i = 0; i < FAMILY_COUNT; i++) {
        size_t on = cli_place(cli, families[i].on), off = cli_place(cli, families[i].off);
        if (on || off)
            family_off[i] = off > on;
        const char *text = cli_value(cli, families[i].source);
        struct address *source = &settings->net.source[i];
        if (text && (!address_from_text(text, source) || source->family != i))
            return error_set(error, "--%s takes an %s address, not '%s'", families[i].source,
                             families[i].title, text);
        settings->net.has_source[i] |= text != NULL;
    }
    return !family_off[FAMILY_IPV4] || !family_off[FAMILY_IPV6] ||
           error_set(error, "IPv4 and IPv6 are both off, so nothing can be tested");
}

static bool read_net(const struct cli *cli, struct net_limits *net, struct error *error)
{
    double timeout_s = net->timeout_ms / 1000.0;
    unsigned port = net->port;
    bool good = cli_number(cli, "timeout", TIMEOUT_MIN_S, TIMEOUT_MAX_S, &timeout_s, error) &&
                cli_integer(cli, "tries", 1, TRIES_MAX, &net->tries, error) &&
                cli_number(cli, "rate", 0, RATE_MAX, &net->rate, error) &&
                cli_number(cli, "server-rate", 0, RATE_MAX, &net->server_rate, error) &&
                cli_number(cli, "operator-rate", 0, RATE_MAX, &net->operator_rate, error) &&
                cli_integer(cli, "patience", 0, OUTAGE_MAX_S, &net->patience_s, error) &&
                cli_integer(cli, "port", 1, UINT16_MAX, &port, error) &&
                cli_integer(cli, "outage-wait", 0, OUTAGE_MAX_S, &net->outage_s, error);
    net->timeout_ms = milliseconds_of(timeout_s);
    net->port = (uint16_t)port;
    net->no_segmentation = cli_has(cli, "no-offload");
    return good;
}

static bool read_files(const struct cli *cli, struct settings *settings, struct error *error)
{
    const char *path;
    for (size_t i = 0; (path = cli_value_at(cli, "exclude", i)); i++)
        if (!exclude_read(path, settings, error))
            return false;
    for (size_t i = 0; (path = cli_value_at(cli, "providers", i)); i++)
        if (!providers_read(path, &settings->arena, &settings->providers, error))
            return false;
    for (size_t i = 0; (path = cli_value_at(cli, "limits", i)); i++)
        if (!prefix_limits_read(path, settings, error))
            return false;
    const char *hints = cli_value(cli, "hints"), *anchors = cli_value(cli, "trust-anchor");
    if (hints && !anchors)
        settings->anchors.source = ANCHORS_ROOT_KEYS;
    else if (!anchors_read(anchors, &settings->arena, &settings->anchors, error))
        return false;
    return hints_read(hints, settings, error);
}

bool settings_from_cli(const struct cli *cli, struct settings *settings, struct error *error)
{
    *settings = (struct settings){.net = NET_LIMITS_DEFAULT,
                                  .allow_private = cli_has(cli, "allow-private"),
                                  .asn_db = cli_value(cli, "asn-db")};
    plan_init(&settings->plan);
    return read_profile(cli, settings, error) && read_plan(cli, &settings->plan, error) &&
           read_families(cli, settings, error) && read_net(cli, &settings->net, error) &&
           read_files(cli, settings, error);
}
