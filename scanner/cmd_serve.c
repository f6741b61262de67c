/* `zonesweep serve`: the web interface and its JSON API. */
#include <event2/event.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "config/given.h"
#include "config/number.h"
#include "scanner/engine_options.h"
#include "scanner/result_options.h"
#include "web/guard.h"
#include "web/server.h"

enum {
    OUTAGE_WAIT_S = 10, /* someone is waiting, and no night's work is at stake */
    COUNT_MAX = 100000, /* far more than one core can serve */
};

static const struct cli_option own_options[] = {
    {"listen", 0, "ADDRESS:PORT", "Listen here (default 127.0.0.1:8053; port 0 picks one)."},
    {"allow-host", 0, "NAME", "Also answer requests made to this host name. Repeatable."},
    {"trust-proxy", 0, "PREFIX", "Believe X-Forwarded-For from these addresses. Repeatable."},
    {"max-tests", 0, "N", "Most tests at once (default 32)."},
    {"client-tests", 0, "N", "Most tests at once for one client (default 4; 0 for no limit)."},
    {"client-rate", 0, "N", "Most tests a minute for one client (default 30; 0 for no limit)."},
    {"keep-tests", 0, "N", "Finished tests that can still be read (default 1000)."},
    {"test-timeout", 0, "SECONDS", "Longest time for one test (default 180)."},
    {"public", 0, NULL, "Show only the totals of the results, and name no domain."},
    {0},
};

static bool read_listen(const char *text, struct web_options *options, struct error *error)
{
    char host[NAME_TEXT_SIZE];
    const char *port_text;
    unsigned port;
    if (!text)
        return true;
    if (!authority_split(text, host, &port_text) || !port_text ||
        !integer_from_text(port_text, 0, UINT16_MAX, &port) ||
        (strcmp(host, "localhost") != 0 && !address_from_text(host, &options->address)))
        return error_set(error,
                         "--listen takes ADDRESS:PORT, such as 127.0.0.1:8053 or "
                         "[::1]:8053, not '%.200s'",
                         text);
    options->port = (uint16_t)port;
    return true;
}

static bool read_hosts(const struct cli *cli, struct arena *arena, struct web_options *options,
                       struct error *error)
{
    const char *text;
    for (size_t i = 0; (text = cli_value_at(cli, "allow-host", i)); i++) {
        dname name[NAME_SIZE_MAX];
        char host[NAME_TEXT_SIZE];
        if (!given_host_name(text, name))
            return error_set(error, "--allow-host takes a host name, not '%.200s'", text);
        options->hosts = arena_extend(arena, options->hosts, i, sizeof(char *));
        options->hosts[options->host_count++] = arena_text(arena, host, name_to_text(name, host));
    }
    for (size_t i = 0; (text = cli_value_at(cli, "trust-proxy", i)); i++) {
        options->proxies = arena_extend(arena, options->proxies, i, sizeof(struct prefix));
        if (!prefix_from_text(text, &options->proxies[options->proxy_count++]))
            return error_set(error, "--trust-proxy takes an address or prefix, not '%.200s'", text);
    }
    return true;
}

static bool read_options(const struct cli *cli, struct settings *settings,
                         struct web_options *options, struct error *error)
{
    if (!settings_from_cli(cli, settings, error))
        return false;
    if (!cli_has(cli, "outage-wait"))
        settings->net.outage_s = OUTAGE_WAIT_S;
    options->public = cli_has(cli, "public");
    options->review_files = review_files_from_cli(cli, &settings->arena);
    return selection_from_cli_with(cli, &settings->providers, &options->selection, error) &&
           read_listen(cli_value(cli, "listen"), options, error) &&
           read_hosts(cli, &settings->arena, options, error) &&
           cli_integer(cli, "max-tests", 1, COUNT_MAX, &options->max_tests, error) &&
           cli_integer(cli, "client-tests", 0, COUNT_MAX, &options->client_tests, error) &&
           cli_integer(cli, "client-rate", 0, COUNT_MAX, &options->client_rate, error) &&
           cli_integer(cli, "keep-tests", 1, COUNT_MAX, &options->keep_tests, error) &&
           cli_integer(cli, "test-timeout", 1, DOMAIN_TIME_MAX_S, &options->test_timeout_s, error);
}

/* A proxy or a host name in front of a loopback address leads beyond it too. */
static void warn_of_exposure(const struct web_options *options)
{
    struct prefix loopback;
    prefix_from_text(options->address.family == FAMILY_IPV6 ? "::1/128" : "127.0.0.0/8", &loopback);
    if (!options->public && (!prefix_contains(&loopback, &options->address) ||
                             options->host_count || options->proxy_count))
        say("warning: the records can be read from beyond loopback, with no log-in, and with them "
            "the zone's names and the domains that can be taken over; --public shows totals only");
}

static void on_signal(evutil_socket_t number, short what, void *base)
{
    (void)number;
    (void)what;
    event_base_loopbreak(base);
}

static void serve_until_signal(struct event_base *base, const struct address *address,
                               uint16_t port)
{
    struct event *signals[] = {evsignal_new(base, SIGINT, on_signal, base),
                               evsignal_new(base, SIGTERM, on_signal, base)};
    bool ipv6 = address->family == FAMILY_IPV6;
    char text[ADDRESS_TEXT_SIZE];
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        evsignal_add(signals[i], NULL);
    address_to_text(address, text);
    printf("Listening on http://%s%s%s:%u/\n", ipv6 ? "[" : "", text, ipv6 ? "]" : "", port);
    fflush(stdout);
    event_base_dispatch(base);
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        event_free(signals[i]);
}

static int run(const struct cli *cli)
{
    struct settings settings = {0};
    struct web_options options = WEB_OPTIONS_DEFAULT;
    struct error error = {"cannot make an event loop"};
    struct event_base *base = event_base_new();
    struct web_server *server = NULL;
    size_t count;
    const char *const *results = cli_operands(cli, &count);
    if (base && read_options(cli, &settings, &options, &error))
        server = web_server_new(base, &settings, &options, results, count, &error);
    if (server && count)
        warn_of_exposure(&options);
    if (server)
        serve_until_signal(base, &options.address, web_server_port(server));
    int status = server ? EXIT_SUCCESS : cli_fail(&error);
    web_server_free(server);
    if (base)
        event_base_free(base);
    arena_free(&settings.arena);
    return status;
}

const struct command serve_command = {
    .name = "serve",
    .operands = "[RESULTS]...",
    .summary = "Serve the web interface and its JSON API.",
    .operands_max = SIZE_MAX,
    .options = {own_options, review_options, selection_options, engine_options},
    .run = run,
    .has_sockets = true,
};
