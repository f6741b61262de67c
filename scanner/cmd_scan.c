/* `zonesweep scan`: its options. */
#include "scan/scan.h"
#include "scanner/engine_options.h"
#include "scanner/input_options.h"
#include "scanner/since_options.h"

static const struct cli_option scan_options[] = {
    {"output", 'o', CLI_UPDATED, "Write the records here; a name that ends in .zst is compressed."},
    {"force", 0, NULL, "Replace files that already have content."},
    {"resume", 0, NULL, "Go on with an interrupted scan's output file."},
    {"parent-from-input", 0, NULL,
     "Take NS, glue and DS from the zone file, not from its servers."},
    {"share-probes", 0, NULL, "Probe EDNS, letter case and TCP on a few zones of each server."},
    {"registrars", 0, "FILE", "A table of domain and registrar, to fill each record's registrar."},
    {"transfers", 0, "N",
     "Refused zone transfers to ask of one address in ten minutes (default 3; 0 for no limit)."},
    {"record", 0, CLI_UPDATED, "Save every question and reply."},
    {"replay", 0, "FILE", "Run from a recording, and open no socket."},
    {"summary", 0, CLI_REPLACED, "Write one JSON object about the run."},
    {"metrics", 0, CLI_REPLACED, "Keep a Prometheus text file of the run up to date."},
    {"quiet", 'q', NULL, "Print only warnings and errors."},
    {0},
};

static bool refuse_pair(const struct cli *cli, const char *one, const char *other,
                        struct error *error)
{
    return !cli_has(cli, one) || !cli_has(cli, other) ||
           error_set(error, "--%s and --%s do not go together", one, other);
}

static bool read_options(const struct cli *cli, struct scan *scan, struct error *error)
{
    struct settings *settings = &scan->settings;
    if (!settings_from_cli(cli, settings, error) ||
        !input_options_from_cli(cli, &scan->input, error) ||
        !refuse_pair(cli, "resume", "force", error) || !refuse_pair(cli, "record", "replay", error))
        return false;
    if (cli_has(cli, "resume") && !cli_has(cli, "output"))
        return error_set(error, "--resume needs -o FILE");
    settings->share_probes = cli_has(cli, "share-probes");
    struct net_limits *net = &settings->net;
    if (!cli_has(cli, "patience") && !cli_has(cli, "tries"))
        net->patience_s = SCAN_PATIENCE_S;
    net->transfers = net->server_rate > 0 ? SCAN_TRANSFERS : 0;
    if (!cli_integer(cli, "transfers", 0, UINT16_MAX, &net->transfers, error))
        return false;
    scan->options = (struct scan_options){
        .output = cli_value(cli, "output"),
        .registrars = cli_value(cli, "registrars"),
        .record = cli_value(cli, "record"),
        .replay = cli_value(cli, "replay"),
        .summary = cli_value(cli, "summary"),
        .metrics = cli_value(cli, "metrics"),
        .mode = cli_has(cli, "resume")  ? OUTPUT_RESUME
                : cli_has(cli, "force") ? OUTPUT_FORCE
                                        : OUTPUT_NEW,
        .parent_from_input = cli_has(cli, "parent-from-input"),
        .quiet = cli_has(cli, "quiet"),
        .family_chosen = {cli_has(cli, "ipv4") || cli_has(cli, "no-ipv4"),
                          cli_has(cli, "ipv6") || cli_has(cli, "no-ipv6")},
    };
    scan->options.inputs = cli_operands(cli, &scan->options.input_count);
    return since_from_cli(cli, &settings->arena, &scan->options.since, error);
}

static int run_scan(const struct cli *cli)
{
    struct scan scan = {0};
    struct error error;
    bool done = read_options(cli, &scan, &error) && scan_run(&scan, &error);
    arena_free(&scan.settings.arena);
    return done ? 0 : cli_fail(&error);
}

const struct command scan_command = {
    .name = "scan",
    .operands = "INPUT...",
    .summary = "Test every domain of zone files or lists, and write one record for each.",
    .operands_min = 1,
    .operands_max = SIZE_MAX,
    .options = {scan_options, since_cli_options, input_cli_options, engine_options},
    .run = run_scan,
    .has_sockets = true,
};
