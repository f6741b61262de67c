/* Typical costs, from the benchmark's zones, set against the budgets. */
#include "scan/estimate.h"

#include <stdio.h>

/* Most names have an address of each family. A scan measures what its own operators have. */
#define ADDRESSES_PER_NAME 2.0
#define ADDRESSES_PER_DOMAIN 5.0
#define PARENT_ADDRESSES 8.0

#define WHOLE_PER_ADDRESS 17.0
#define SHARING_PER_ADDRESS 10.0 /* with --share-probes */
#define STEADY_PER_ADDRESS 2.5
#define PER_PARENT_ADDRESS 2.0
#define STEADY_PER_PARENT_ADDRESS 0.5 /* the two questions go to one address of each family */
#define SURVEY_PER_DOMAIN 7.0         /* beyond the test plan's */
#define SURVEY_ALONE_PER_DOMAIN 12.0  /* and one to the parent */
#define CPU_S_PER_QUERY 5e-6
#define STEADY_CPU_S 7e-5 /* every test case runs, however few the queries */

struct workload workload_of(const struct settings *settings, bool parent_from_input,
                            double whole_share)
{
    double whole = settings->share_probes ? SHARING_PER_ADDRESS : WHOLE_PER_ADDRESS;
    struct workload work = {
        .per_address = whole_share * whole + (1 - whole_share) * STEADY_PER_ADDRESS,
        .per_parent_address = parent_from_input ? 0
                                                : whole_share * PER_PARENT_ADDRESS +
                                                      (1 - whole_share) * STEADY_PER_PARENT_ADDRESS,
    };
    if (plan_only_surveys(&settings->plan)) {
        work.per_address = (1 + whole_share * (SURVEY_ALONE_PER_DOMAIN - 1)) / ADDRESSES_PER_DOMAIN;
        work.per_parent_address = parent_from_input ? 0 : 1 / PARENT_ADDRESSES;
    } else if (settings->plan.survey) {
        work.per_address += whole_share * SURVEY_PER_DOMAIN / ADDRESSES_PER_DOMAIN;
    }
    work.in_all =
        work.per_address * ADDRESSES_PER_DOMAIN + work.per_parent_address * PARENT_ADDRESSES;
    work.cpu_s = work.in_all * CPU_S_PER_QUERY + (1 - whole_share) * STEADY_CPU_S;
    return work;
}

static double seconds_at(double queries, double rate, const struct net_limits *limits)
{
    return rate > 0 ? queries * limits->shards / rate : 0;
}

struct operator_load estimate_operator(const struct settings *settings, const struct workload *work,
                                       const struct dns_operator *op)
{
    const struct net_limits *limits = &settings->net;
    bool counted = op && op->domains;
    double addresses = counted ? ADDRESSES_PER_NAME * (double)op->names / (double)op->domains
                               : ADDRESSES_PER_DOMAIN;
    double busiest_share = counted ? (double)op->busiest_name / (double)op->domains : 1;
    double queries = addresses * work->per_address;
    double address_s = seconds_at(busiest_share * work->per_address, limits->server_rate, limits);
    double operator_s =
        seconds_at(queries, limits_of_operator(limits, op ? op->name : "").rate, limits);
    return (struct operator_load){queries, MAX_OF(address_s, operator_s), operator_s > address_s};
}

static void consider(struct estimate *estimate, double seconds, const char *cause,
                     const struct dns_operator *op)
{
    if (seconds > estimate->seconds)
        *estimate = (struct estimate){seconds, cause, op, estimate->operators_known};
}

struct estimate estimate_scan(const struct settings *settings, const struct workload *work,
                              struct operators *operators, uint64_t left, uint64_t all)
{
    const struct net_limits *limits = &settings->net;
    double count = (double)left, part = all ? count / (double)all : 0;
    struct estimate estimate = {count * work->cpu_s, "one core", NULL, false};
    consider(&estimate, limits->rate > 0 ? count * work->in_all / limits->rate : 0, "--rate", NULL);
    consider(&estimate, seconds_at(count * work->per_parent_address, limits->server_rate, limits),
             "--server-rate at the parent's servers", NULL);
    for (size_t i = 0, end = operators_count(operators); i < end; i++) {
        const struct dns_operator *op = operators_at(operators, i);
        if (op->joined || !op->domains)
            continue;
        struct operator_load load = estimate_operator(settings, work, op);
        estimate.operators_known = true;
        consider(&estimate, part * (double)op->domains * load.seconds,
                 load.by_operator_rate ? "--operator-rate" : "--server-rate", op);
    }
    if (left)
        estimate.seconds += 3e-3 * limits->timeout_ms; /* the last silent servers are waited for */
    return estimate;
}

const char *duration_text(double seconds, char text[DURATION_SIZE])
{
    if (seconds < 120)
        snprintf(text, DURATION_SIZE, "%.0f s", MAX_OF(seconds, 1));
    else if (seconds < 2 * 3600)
        snprintf(text, DURATION_SIZE, "%.0f min", seconds / 60);
    else if (seconds < 48 * 3600)
        snprintf(text, DURATION_SIZE, "%.1f h", seconds / 3600);
    else
        snprintf(text, DURATION_SIZE, "%.1f days", seconds / (24 * 3600));
    return text;
}
