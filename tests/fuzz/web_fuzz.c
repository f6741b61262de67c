/* Feeds the same bytes to the web server's readers, as a body, a domain and a header. */
#include <jansson.h>
#include <stdlib.h>

#include "web/guard.h"
#include "web/test_request.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct settings settings = {0};
    struct test_request wanted = {0};
    struct refusal refusal = {0};
    plan_init(&settings.plan);
    if (test_request_read(&wanted, &settings, (const char *)data, size, &refusal)) {
        json_t *echo = json_loads(buffer_text(&wanted.json), 0, NULL);
        if (!echo)
            abort();
        json_decref(echo);
    }
    const char *text = arena_text(&wanted.arena, data, size);
    struct prefix everyone = {0};
    struct web_options options = {.proxies = &everyone, .proxy_count = 1};
    test_request_domain(text, wanted.name, &refusal);
    guard_host_is_ours(&options, text);
    guard_is_same_site(&options, "localhost", text, NULL);
    guard_client(&options, (struct address){0}, text);
    test_request_free(&wanted);
    return 0;
}
