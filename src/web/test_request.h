/* The test that a visitor asks for. It can only narrow what the operator's settings allow. */
#pragma once

#include "config/settings.h"
#include "dns/delegation.h"
#include "web/http.h"

enum {
    TEST_REQUEST_SIZE_MAX =
        16 * 1024 /* bytes of JSON; holds the most name servers and DS records */
};

/* Start with a zeroed request, and free it also after a refusal. */
struct test_request {
    dname name[NAME_SIZE_MAX];
    struct plan plan;
    struct delegation given;
    struct buffer json; /* the request as it was understood */
    struct arena arena;
};

bool test_request_read(struct test_request *wanted, const struct settings *settings,
                       const char *body, size_t size, struct refusal *refusal);
void test_request_free(struct test_request *wanted);

/* The domain in what a person typed or pasted: a name, a URL or a mail address. */
bool test_request_domain(const char *text, dname name[NAME_SIZE_MAX], struct refusal *refusal);

/* These add members to an object: "domain" with its U-labels as "unicode"; and "nameservers" and
 * "ds", in the form that a request takes. */
void test_request_write_domain(struct buffer *out, const char *domain);
void test_request_write_delegation(struct buffer *out, const struct delegation *delegation);
