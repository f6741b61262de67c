/* What the operator decides about the web interface. */
#pragma once

#include "dns/address.h"
#include "report/review.h"

/* The arrays are borrowed. */
struct web_options {
    struct address address;
    uint16_t port;      /* 0 picks one */
    const char **hosts; /* names that the server goes by, besides localhost */
    size_t host_count;
    struct prefix *proxies; /* peers whose X-Forwarded-For is believed */
    size_t proxy_count;
    unsigned max_tests;    /* at once */
    unsigned client_tests; /* at once for one client; 0: no limit */
    unsigned client_rate;  /* started in a minute by one client; 0: no limit */
    unsigned keep_tests;   /* finished tests that can still be read */
    unsigned test_timeout_s;

    /* Of the result files. */
    struct selection selection; /* with the user's providers */
    struct review_files review_files;
    bool public; /* totals only */
};

#define WEB_OPTIONS_DEFAULT                                                                        \
    ((struct web_options){.address = {{127, 0, 0, 1}, FAMILY_IPV4},                                \
                          .port = 8053,                                                            \
                          .max_tests = 32,                                                         \
                          .client_tests = 4,                                                       \
                          .client_rate = 30,                                                       \
                          .keep_tests = 1000,                                                      \
                          .test_timeout_s = 180})
