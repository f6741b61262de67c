/* A question, with everything that makes it differ from another on the wire. */
#pragma once

#include "dns/name.h"
#include "dns/types.h"

/* Has no padding, so it can be compared and hashed as bytes. */
struct question_form {
    uint16_t type;
    uint16_t class;
    uint16_t udp_size;    /* 0: no EDNS, and the next three are unused */
    uint16_t edns_flags;  /* EDNS_DO and the Z bits */
    uint16_t edns_option; /* the code of one option, or 0; it is empty, but for a cookie */
    uint8_t edns_version;
    bool rd;
    bool tcp;
    bool keep_truncated; /* do not ask again over TCP */
    uint16_t unused;
};

struct question {
    const dname *name; /* as spelt; borrowed */
    struct question_form form;
};

enum {
    EDNS_DO = 0x8000,
    EDNS_OPTION_NSID = 3,
    EDNS_OPTION_COOKIE = 10,
    CLIENT_COOKIE_SIZE = 8,
    HEADER_SIZE = 12,
    QUERY_SIZE_MAX = HEADER_SIZE + NAME_SIZE_MAX + 4 + 11 + 4 + CLIENT_COOKIE_SIZE,
};

/* It only shows whether a server answers with a cookie, and protects nothing. */
#define CLIENT_COOKIE "zonesurv"

/* The specification's "DNS Query": UDP, class IN, RD unset, no EDNS. */
static inline struct question question_dns(const dname *name, uint16_t type)
{
    return (struct question){name, {.type = type, .class = CLASS_IN}};
}

static inline struct question question_tcp(const dname *name, uint16_t type)
{
    return (struct question){name, {.type = type, .class = CLASS_IN, .tcp = true}};
}

/* The specification's "EDNS Query". */
static inline struct question question_edns(const dname *name, uint16_t type)
{
    return (struct question){name, {.type = type, .class = CLASS_IN, .udp_size = 512}};
}

/* The specification's "DNSSEC Query". */
static inline struct question question_dnssec(const dname *name, uint16_t type)
{
    return (struct question){
        name, {.type = type, .class = CLASS_IN, .udp_size = 1232, .edns_flags = EDNS_DO}};
}

size_t question_wire_size(const struct question *question);

/* Writes the query and returns its size. */
size_t question_to_wire(const struct question *question, uint16_t id, uint8_t wire[QUERY_SIZE_MAX]);

/* Whether a message is a response to this question, in any letter case. The ID is not looked at.
 * An error with no question section counts: servers without EDNS answer FORMERR that way. So
 * does a transfer without one, which old servers send. */
bool question_matches(const struct question *question, const uint8_t *wire, size_t size);
