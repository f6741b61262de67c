/* The routes of the JSON API, as docs/web.md describes them. */
#pragma once

#include <event2/keyvalq_struct.h>

#include "web/searcher.h"
#include "web/tests.h"

/* One request that has passed the guards. */
struct call {
    struct evhttp_request *request;
    const char *rest; /* of the path, where the route takes any */
    struct evkeyvalq query;
    struct address client;
    struct tests *tests;
    const struct result_files *results; /* NULL without result files, as is the searcher */
    struct searcher *searcher;
    struct refusal refusal;
};

/* Answers the request, now or later; or returns false with the refusal filled in. */
typedef bool route_fn(struct call *call);

route_fn api_info, api_start_test, api_get_test, api_delegation;

/* These need result files. */
route_fn api_stats, api_morning, api_record, api_domains;
