/* --survey: what a domain has adopted, beyond what the test plan asks. See docs/survey.md. */
#pragma once

#include "diagnosis/diagnosis.h"

/* What one address says of itself. */
struct server_traits {
    const struct server *server;
    const char *nsid; /* or NULL */
    bool cookies_known, cookies;
};

/* It lives in `c->kept`. A zeroed one was not taken. */
struct survey {
    const char *text; /* the record's member, as JSON */
    size_t size;
    bool too_many_spf_lookups;
    struct names unregistered; /* domains of mail hosts */
    struct server_traits *servers;
    size_t server_count;
};

/* Runs like a test case: the result means nothing while the run is waiting. On a steady night it
 * carries the earlier facts over. */
struct survey survey_take(struct check *c, int64_t as_of_s);

/* One with every fact unknown. It asks nothing. */
struct survey survey_unknown(struct check *c, int64_t as_of_s);

/* Adds spf_too_many_lookups and mail_domain_unregistered. */
void survey_diagnose(const struct survey *survey, struct diagnosis *d);

/* The record's member `survey`: null if it was not taken. */
void survey_write(const struct survey *survey, struct buffer *out);

/* server_traits.c: asks each address, once for the scan. */
void survey_ask_servers(struct check *c, struct survey *survey);

/* The members `nsid` and `cookies` of one of the record's `nameservers`; `server` may be NULL. */
void survey_write_server(const struct survey *survey, const struct server *server,
                         struct buffer *out);
