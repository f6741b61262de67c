/* The table of routes, and the files that are built into the program. No path reaches the disk. */
#include "web/routes.h"

#include <strings.h>

#include "web/guard.h"

#define HTML_TYPE "text/html; charset=utf-8"

#include "web_assets.h" /* assets[], from data/web */

static const char *type_of(const char *name)
{
    const char *suffix = strrchr(name, '.');
    return !strcmp(suffix, ".js")    ? "text/javascript; charset=utf-8"
           : !strcmp(suffix, ".css") ? "text/css; charset=utf-8"
           : !strcmp(suffix, ".svg") ? "image/svg+xml"
                                     : HTML_TYPE;
}

static bool no_such_path(struct call *call)
{
    return refuse(&call->refusal, HTTP_NOTFOUND, "not_found", "There is nothing at this address.");
}

static bool send_asset(struct call *call, int status, const char *name)
{
    for (const struct asset *asset = assets; asset < assets + COUNT_OF(assets); asset++) {
        if (!strcmp(asset->name, name)) {
            http_send_constant(call->request, status, type_of(name), asset->bytes, asset->size);
            return true;
        }
    }
    return no_such_path(call);
}

static bool get_asset(struct call *call)
{
    return send_asset(call, HTTP_OK, call->rest);
}

static bool get_icon(struct call *call)
{
    return send_asset(call, HTTP_OK, "icon.svg");
}

/* One document serves as every page; its script looks at the address. */
static bool get_page(struct call *call)
{
    return send_asset(call, HTTP_OK, "index.html");
}

static bool get_report(struct call *call)
{
    const struct result_files *results = call->results;
    http_allow_style(call->request, results->style_hash.data);
    http_send_constant(call->request, HTTP_OK, HTML_TYPE, results->report.data,
                       results->report.size);
    return true;
}

static const struct route {
    const char *path; /* a final '*' stands for any rest */
    route_fn *serve;
    bool post, needs_results;
} routes[] = {
    {"/", .serve = get_page},
    {"/tests/*", .serve = get_page},
    {"/results", .serve = get_page, .needs_results = true},
    {"/report", .serve = get_report, .needs_results = true},
    {"/static/*", .serve = get_asset},
    {"/favicon.ico", .serve = get_icon},
    {"/api/v1/info", .serve = api_info},
    {"/api/v1/tests", .serve = api_start_test, .post = true},
    {"/api/v1/tests/*", .serve = api_get_test},
    {"/api/v1/delegation", .serve = api_delegation, .post = true},
    {"/api/v1/results/stats", .serve = api_stats, .needs_results = true},
    {"/api/v1/results/morning", .serve = api_morning, .needs_results = true},
    {"/api/v1/results/record", .serve = api_record, .needs_results = true},
    {"/api/v1/results/domains", .serve = api_domains, .needs_results = true},
};

static const struct route *find_route(const char *path, const char **rest)
{
    for (const struct route *route = routes; route < routes + COUNT_OF(routes); route++) {
        size_t size = strcspn(route->path, "*");
        if (!strncmp(path, route->path, size) && (route->path[size] || !path[size])) {
            *rest = path + size;
            return route;
        }
    }
    return NULL;
}

static bool check_method(struct call *call, const struct route *route)
{
    const char *allowed = route->post ? "POST" : "GET, HEAD";
    if (evhttp_request_get_command(call->request) &
        (route->post ? EVHTTP_REQ_POST : EVHTTP_REQ_GET | EVHTTP_REQ_HEAD))
        return true;
    http_add_header(call->request, "Allow", allowed);
    return refuse(&call->refusal, HTTP_BADMETHOD, "bad_method", "This address takes %s.", allowed);
}

/* No form can send JSON, and another site's script needs a consent that is never given. */
static bool check_post(struct call *call)
{
    static const char json[] = "application/json";
    struct evhttp_request *request = call->request;
    const char *type = http_header(request, "Content-Type");
    if (!guard_is_same_site(call->tests->options, http_header(request, "Host"),
                            http_header(request, "Origin"), http_header(request, "Sec-Fetch-Site")))
        return refuse(&call->refusal, STATUS_FORBIDDEN, "cross_site",
                      "Pages of other sites may not start tests here.");
    if (!type || strcspn(type, "; ") != strlen(json) || strncasecmp(type, json, strlen(json)) != 0)
        return refuse(&call->refusal, STATUS_BAD_MEDIA_TYPE, "bad_media_type",
                      "Send the body with Content-Type: application/json.");
    return true;
}

/* A proxy may add a header line of its own after the client's. */
static const char *last_forwarded_for(struct evhttp_request *request)
{
    const char *value = NULL;
    for (const struct evkeyval *header = evhttp_request_get_input_headers(request)->tqh_first;
         header; header = header->next.tqe_next)
        if (!strcasecmp(header->key, "X-Forwarded-For"))
            value = header->value;
    return value;
}

static bool serve(struct call *call, const char *path, const char *query)
{
    const struct web_options *options = call->tests->options;
    struct evhttp_request *request = call->request;
    if (evhttp_parse_query_str(query ? query : "", &call->query) != 0 &&
        !strncmp(path, "/api/", strlen("/api/")))
        return refuse(&call->refusal, HTTP_BADREQUEST, "bad_request", "The query is malformed.");
    if (!guard_host_is_ours(options, http_header(request, "Host")))
        return refuse(&call->refusal, STATUS_MISDIRECTED, "unknown_host",
                      "This server does not go by that name. Its operator can add the name with "
                      "--allow-host.");
    const struct route *route = find_route(path, &call->rest);
    if (!route || (route->needs_results && !call->results)) {
        if (strncmp(path, "/api/", strlen("/api/")) != 0)
            return send_asset(call, HTTP_NOTFOUND, "index.html");
        return route ? refuse(&call->refusal, HTTP_NOTFOUND, "no_results",
                              "This server was given no result files.")
                     : no_such_path(call);
    }
    const struct sockaddr *peer =
        evhttp_connection_get_addr(evhttp_request_get_connection(request));
    call->client = guard_client(options, guard_peer(peer), last_forwarded_for(request));
    return check_method(call, route) && (!route->post || check_post(call)) && route->serve(call);
}

void routes_serve(struct call *call)
{
    const struct evhttp_uri *uri = evhttp_request_get_evhttp_uri(call->request);
    const char *path = uri ? evhttp_uri_get_path(uri) : NULL;
    if (!serve(call, path ? path : "", uri ? evhttp_uri_get_query(uri) : NULL))
        http_send_refusal(call->request, &call->refusal);
    evhttp_clear_headers(&call->query);
}
