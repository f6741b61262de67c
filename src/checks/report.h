/* How a check reports:
 *
 *     REPORT(c, TAG_B02_UNEXPECTED_RCODE, arg_server("ns", server), arg_rcode("rcode", r->rcode));
 *     REPORT0(c, TAG_ONE_SOA);
 *
 * The arguments are evaluated only if the message is written. Their names and types must be the
 * catalogue's. Lists come out sorted and without repeats; so does a test case's list of messages
 * lose its repeats. */
#pragma once

#include "catalogue/catalogue.h"
#include "dns/server.h"

struct check;

struct arg {
    const char *name;
    enum arg_kind {
        ARG_NUMBER,
        ARG_BYTES,
        ARG_NAME,
        ARG_ADDRESS,
        ARG_TYPE,
        ARG_RCODE,
        ARG_SERVER,
        ARG_SERVERS,
        ARG_SERVER_IPS,
        ARG_SERVER_NAMES,
        ARG_NAMES,
        ARG_NUMBERS,
    } kind;
    const void *data;
    int64_t number; /* or the size or count of `data` */
};

static inline struct arg arg_number(const char *name, int64_t number)
{
    return (struct arg){name, ARG_NUMBER, NULL, number};
}

/* Any bytes. */
static inline struct arg arg_bytes(const char *name, const void *bytes, size_t size)
{
    return (struct arg){name, ARG_BYTES, bytes, (int64_t)size};
}

static inline struct arg arg_text(const char *name, const char *text)
{
    return arg_bytes(name, text, strlen(text));
}

static inline struct arg arg_name(const char *name, const dname *value)
{
    return (struct arg){name, ARG_NAME, value, 0};
}

static inline struct arg arg_address(const char *name, const struct address *address)
{
    return (struct arg){name, ARG_ADDRESS, address, 0};
}

static inline struct arg arg_type(const char *name, uint16_t type)
{
    return (struct arg){name, ARG_TYPE, NULL, type};
}

static inline struct arg arg_rcode(const char *name, uint16_t rcode)
{
    return (struct arg){name, ARG_RCODE, NULL, rcode};
}

/* NAME/ADDRESS. */
static inline struct arg arg_server(const char *name, const struct server *server)
{
    return (struct arg){name, ARG_SERVER, server, 0};
}

static inline struct arg arg_servers(const char *name, struct servers servers)
{
    return (struct arg){name, ARG_SERVERS, servers.at, (int64_t)servers.count};
}

/* The addresses alone. */
static inline struct arg arg_server_ips(const char *name, struct servers servers)
{
    return (struct arg){name, ARG_SERVER_IPS, servers.at, (int64_t)servers.count};
}

/* The names alone. */
static inline struct arg arg_server_names(const char *name, struct servers servers)
{
    return (struct arg){name, ARG_SERVER_NAMES, servers.at, (int64_t)servers.count};
}

static inline struct arg arg_names(const char *name, struct names names)
{
    return (struct arg){name, ARG_NAMES, names.at, (int64_t)names.count};
}

static inline struct arg arg_numbers(const char *name, const uint32_t *numbers, size_t count)
{
    return (struct arg){name, ARG_NUMBERS, numbers, (int64_t)count};
}

/* Counts the tag towards the outcome, and says whether report_write must follow. */
bool report_begin(struct check *c, enum tag tag);
void report_write(struct check *c, enum tag tag, const struct arg *args, size_t count);

#define REPORT(c, which, ...)                                                                      \
    do {                                                                                           \
        enum tag report_tag = (which);                                                             \
        if (report_begin(c, report_tag)) {                                                         \
            const struct arg report_args[] = {__VA_ARGS__};                                        \
            report_write(c, report_tag, report_args, COUNT_OF(report_args));                       \
        }                                                                                          \
    } while (0)

#define REPORT0(c, tag) (report_begin(c, tag) ? report_write(c, tag, NULL, 0) : (void)0)
