/* One question to one address, and what came of it. */
#pragma once

#include "dns/question.h"
#include "dns/reply.h"

struct exchange {
    struct question question;
    const struct reply *reply;          /* never NULL */
    const struct address *other_source; /* of a reply that came from the wrong address, or NULL */
    uint32_t rtt_us;                    /* 0: not measured */
    struct address address;
    uint8_t sends;
    bool away;   /* it is silent, and the address ignored everyone at some time meanwhile */
    bool shared; /* asked once for the scan, not for one domain */
    /* A shared exchange serves the tests that start in [from_ms, until_ms), since 1970. */
    int64_t from_ms, until_ms;
    uint32_t silence; /* it is silent, but that is no finding yet: the number of that silence */
};

/* What a probe of one address has shown, as other zones took it over under --share-probes. */
struct probe_verdict {
    struct probe_subject {
        struct address address;
        uint8_t testcase, variant;
    } subject;
    uint32_t value;
    const struct probe_verdict *next;
};

/* Exchanges of an earlier scan, in place of the network. */
struct exchange_source {
    /* For a test that started at `started_ms`; NULL where the question was not asked. The result
     * is copied at once. With `shared`, a shared exchange is preferred to the domain's own. */
    const struct exchange *(*find)(void *self, const struct address *address,
                                   const struct question *question, bool shared,
                                   int64_t started_ms);
    /* Sets the value, if the domain took that subject's verdict from others. */
    bool (*find_verdict)(void *self, struct probe_verdict *verdict);
    void *self;
};
