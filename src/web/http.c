/* Writes replies and refusals. */
#include "web/http.h"

#include <event2/buffer.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/json.h"

#define POLICY_HEADER "Content-Security-Policy"
#define POLICY                                                                                     \
    "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self'; "                  \
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'; "                                \
    "require-trusted-types-for 'script'; style-src 'self'"

bool refuse(struct refusal *refusal, int status, const char *code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(refusal->why.text, sizeof refusal->why.text, format, arguments);
    va_end(arguments);
    refusal->status = status;
    refusal->code = code;
    return false;
}

const char *http_header(struct evhttp_request *request, const char *name)
{
    return evhttp_find_header(evhttp_request_get_input_headers(request), name);
}

void http_add_header(struct evhttp_request *request, const char *name, const char *value)
{
    evhttp_add_header(evhttp_request_get_output_headers(request), name, value);
}

static void add_number_header(struct evhttp_request *request, const char *name, size_t number)
{
    char text[sizeof "18446744073709551615"];
    snprintf(text, sizeof text, "%zu", number);
    http_add_header(request, name, text);
}

void http_allow_style(struct evhttp_request *request, const char *hash)
{
    struct buffer policy = {0};
    buffer_printf(&policy, POLICY " '%s'", hash);
    http_add_header(request, POLICY_HEADER, buffer_text(&policy));
    buffer_free(&policy);
}

/* NULL leaves it to libevent. */
static const char *phrase_of(int status)
{
    return status == STATUS_TOO_MANY      ? "Too Many Requests"
           : status == STATUS_MISDIRECTED ? "Misdirected Request"
                                          : NULL;
}

/* The body is in the request's output buffer. */
static void send_reply(struct evhttp_request *request, int status, const char *type)
{
    struct evbuffer *body = evhttp_request_get_output_buffer(request);
    if (!evhttp_find_header(evhttp_request_get_output_headers(request), POLICY_HEADER))
        http_add_header(request, POLICY_HEADER, POLICY);
    http_add_header(request, "Content-Type", type);
    http_add_header(request, "X-Content-Type-Options", "nosniff");
    http_add_header(request, "Referrer-Policy", "same-origin");
    http_add_header(request, "Cross-Origin-Resource-Policy", "same-origin");
    http_add_header(request, "Cache-Control", "no-store");
    add_number_header(request, "Content-Length", evbuffer_get_length(body));
    if (evhttp_request_get_command(request) == EVHTTP_REQ_HEAD)
        evbuffer_drain(body, evbuffer_get_length(body));
    evhttp_send_reply(request, status, phrase_of(status), NULL);
}

void http_send_constant(struct evhttp_request *request, int status, const char *type,
                        const void *body, size_t size)
{
    evbuffer_add_reference(evhttp_request_get_output_buffer(request), body, size, NULL, NULL);
    send_reply(request, status, type);
}

void http_send_json(struct evhttp_request *request, int status, struct buffer *body)
{
    buffer_add_char(body, '\n');
    evbuffer_add(evhttp_request_get_output_buffer(request), body->data, body->size);
    buffer_free(body);
    send_reply(request, status, "application/json");
}

void http_send_refusal(struct evhttp_request *request, const struct refusal *refusal)
{
    struct buffer out = {0};
    jw_open(&out, '{');
    jw_open(jw_key(&out, "error"), '{');
    jw_string(jw_key(&out, "code"), refusal->code);
    jw_string(jw_key(&out, "message"), refusal->why.text);
    jw_string(jw_key(&out, "field"), refusal->field);
    buffer_add_text(&out, "}}");
    if (refusal->retry_s)
        add_number_header(request, "Retry-After", refusal->retry_s);
    http_send_json(request, refusal->status, &out);
}

void http_refuse(struct evhttp_request *request, int status, const char *code, const char *why)
{
    struct refusal refusal = {0};
    refuse(&refusal, status, code, "%s", why);
    http_send_refusal(request, &refusal);
}
