/* `zonesweep plan`: who would get the load of a scan, and how long it would take. */
#include <stdio.h>
#include <time.h>

#include "records/earlier.h"
#include "report/plan_report.h"
#include "scan/intake.h"
#include "scanner/engine_options.h"
#include "scanner/input_options.h"
#include "scanner/since_options.h"

enum {
    TOP_OPERATORS = 20
};

static const struct cli_option plan_options[] = {
    {"json", 0, NULL, "Print one JSON object, with every operator."},
    {"top", 0, "N", "List this many operators (default 20)."},
    {"parent-from-input", 0, NULL, "As for scan."},
    {"share-probes", 0, NULL, "As for scan."},
    {"transfers", 0, "N", NULL}, /* so that a scan's options can be tried as they are */
    {0},
};

struct planning {
    struct settings settings;
    struct nights nights;
    struct plan_report report;
    int64_t as_of_s;
};

static bool count_domain(void *context, const struct input_domain *domain)
{
    struct planning *p = context;
    struct arena arena = {0};
    int64_t whole_plan_s;
    const struct jr_node *earlier =
        p->nights.earlier ? earlier_find(p->nights.earlier, domain->text, &arena) : NULL;
    p->report.whole_plan +=
        turn_decide(&p->nights, domain->text, earlier, p->as_of_s, &whole_plan_s) != WHOLE_NO;
    p->report.unattributed += !domain->operator_key;
    p->report.domains++;
    arena_free(&arena);
    return true;
}

static bool plan(const struct cli *cli, struct planning *p, struct buffer *out, struct error *error)
{
    struct settings *settings = &p->settings;
    struct input_options input;
    struct since_options since;
    unsigned top = TOP_OPERATORS;
    bool parent_from_input = cli_has(cli, "parent-from-input");
    if (!settings_from_cli(cli, settings, error) || !input_options_from_cli(cli, &input, error) ||
        !since_from_cli(cli, &settings->arena, &since, error) ||
        !cli_integer(cli, "top", 1, OPERATORS_MAX, &top, error))
        return false;
    settings->share_probes = cli_has(cli, "share-probes");
    settings->net.shards = MAX_OF(input.shards, 1);
    input.excluded = settings->excluded_domains;
    input.excluded_count = settings->excluded_domain_count;
    p->as_of_s = settings->plan.now_s ? settings->plan.now_s : time(NULL);
    p->report = (struct plan_report){settings, .operators = operators_new(settings)};
    size_t count;
    const char *const *paths = cli_operands(cli, &count);
    if (!nights_open(&p->nights, &since, settings, parent_from_input, error) ||
        !intake_read(paths, count, &input, p->report.operators, true, count_domain, p, NULL, error))
        return false;
    p->report.work =
        workload_of(settings, parent_from_input,
                    (double)p->report.whole_plan / (double)MAX_OF(p->report.domains, 1));
    if (cli_has(cli, "json"))
        plan_report_json(&p->report, out);
    else
        plan_report_text(&p->report, top, out);
    return true;
}

static int run(const struct cli *cli)
{
    struct planning planning = {0};
    struct buffer out = {0};
    struct error error;
    bool done = plan(cli, &planning, &out, &error);
    fputs(buffer_text(&out), stdout);
    buffer_free(&out);
    operators_free(planning.report.operators);
    earlier_free(planning.nights.earlier);
    arena_free(&planning.settings.arena);
    return done ? 0 : cli_fail(&error);
}

const struct command plan_command = {
    .name = "plan",
    .operands = "INPUT...",
    .summary = "Say who would get the load of a scan and how long it would take, and send nothing.",
    .operands_min = 1,
    .operands_max = SIZE_MAX,
    .options = {plan_options, since_cli_options, input_cli_options, engine_options},
    .run = run,
};
