/* Replies, each with the headers that keep a browser strict. A reply ends its request. */
#pragma once

#include <event2/http.h>

#include "base/buffer.h"

/* The statuses that libevent has no name for. */
enum {
    STATUS_ACCEPTED = 202,
    STATUS_FORBIDDEN = 403,
    STATUS_BAD_MEDIA_TYPE = 415,
    STATUS_MISDIRECTED = 421,
    STATUS_TOO_MANY = 429,
    STATUS_TIMED_OUT = 504,
};

/* Why a request is not served. */
struct refusal {
    int status;
    const char *code;  /* for programs */
    const char *field; /* of the request, or NULL */
    unsigned retry_s;  /* or 0 */
    struct error why;  /* for people */
};

/* Returns false, as error_set does. */
bool refuse(struct refusal *refusal, int status, const char *code, const char *format, ...)
    PRINTF_LIKE(4);

/* NULL if the request lacks it. */
const char *http_header(struct evhttp_request *request, const char *name);
void http_add_header(struct evhttp_request *request, const char *name, const char *value);

/* Lets the reply have an inline style element with this hash ("sha256-..."). */
void http_allow_style(struct evhttp_request *request, const char *hash);

/* The body is not copied, so it must outlive the connection. */
void http_send_constant(struct evhttp_request *request, int status, const char *type,
                        const void *body, size_t size);

/* Frees the buffer. */
void http_send_json(struct evhttp_request *request, int status, struct buffer *body);

void http_send_refusal(struct evhttp_request *request, const struct refusal *refusal);
void http_refuse(struct evhttp_request *request, int status, const char *code, const char *why);
