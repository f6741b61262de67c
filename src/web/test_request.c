/* Reads a visitor's JSON into a name, a plan and a delegation. */
#include "web/test_request.h"

#include <idn2.h>
#include <jansson.h>
#include <stdlib.h>
#include <strings.h>

#include "base/json.h"
#include "config/exclude.h"
#include "config/given.h"
#include "config/selection.h"
#include "dns/dnssec/records.h"
#include "dns/normalize.h"

static bool ends_with(const char *text, const char *end)
{
    size_t size = strlen(text), end_size = strlen(end);
    return size >= end_size && !strcasecmp(text + size - end_size, end);
}

/* Cuts a URL or a mail address down to its host, in place. */
static char *host_of(char *text)
{
    char *scheme_end = strstr(text, "://");
    bool is_url = scheme_end && scheme_end < text + strcspn(text, "/?#");
    struct address address;
    /* The names of classless reverse zones have a slash. */
    if (!is_url && (ends_with(text, ".arpa") || ends_with(text, ".arpa.")))
        return text;
    char *host = is_url ? scheme_end + strlen("://") : text;
    host[strcspn(host, "/?#")] = 0;
    char *at = strrchr(host, '@');
    host = at ? at + 1 : host;
    if (*host == '[') {
        host[strcspn(host, "]")] = 0;
        return host + 1;
    }
    char *colon = strrchr(host, ':');
    if (colon && !address_from_text(host, &address) && !colon[1 + strspn(colon + 1, "0123456789")])
        *colon = 0;
    /* Whoever pastes the address of a web site means the domain that holds it. */
    if (is_url && !strncasecmp(host, "www.", strlen("www."))) {
        const char *dot = strchr(host + strlen("www."), '.');
        host += dot && dot[1] ? strlen("www.") : 0;
    }
    return host;
}

bool test_request_domain(const char *text, dname name[NAME_SIZE_MAX], struct refusal *refusal)
{
    struct arena arena = {0};
    struct name_problem problem;
    struct address address;
    size_t size = strlen(text);
    while (size && strchr("\r\n", text[size - 1]))
        size--;
    size = name_trim(&text, size);
    const char *host = host_of(arena_text(&arena, text, size));
    bool good = true;
    if (address_from_text(host, &address))
        good = refuse(refusal, HTTP_BADREQUEST, "bad_name", "That is an IP address, not a domain.");
    else if (!name_normalize(host, name, &problem))
        good = refuse(refusal, HTTP_BADREQUEST, "bad_name", "That is not a domain name: %s.",
                      name_problem_text(&problem));
    arena_free(&arena);
    return good;
}

static bool bad_field(struct refusal *refusal, const char *field, const char *why)
{
    refusal->field = field;
    return refuse(refusal, HTTP_BADREQUEST, "bad_request", "%s: %s.", field, why);
}

static bool has_known_fields(json_t *root, struct refusal *refusal)
{
    static const char *const fields[] = {"domain", "nameservers", "ds",   "ipv4",
                                         "ipv6",   "tests",       "level"};
    const char *key;
    json_t *value;
    json_object_foreach (root, key, value) {
        size_t i = 0;
        while (i < COUNT_OF(fields) && strcmp(key, fields[i]) != 0)
            i++;
        if (i == COUNT_OF(fields))
            return refuse(refusal, HTTP_BADREQUEST, "bad_request", "There is no field '%.80s'.",
                          key);
    }
    return true;
}

/* Null counts as absent. */
static const json_t *field_of(const json_t *root, const char *field)
{
    const json_t *value = json_object_get(root, field);
    return json_is_null(value) ? NULL : value;
}

static bool read_name(struct test_request *wanted, const struct settings *settings,
                      const json_t *root, struct refusal *refusal)
{
    const char *text = json_string_value(field_of(root, "domain"));
    if (!text)
        return bad_field(refusal, "domain", "a string is needed");
    refusal->field = "domain";
    if (!test_request_domain(text, wanted->name, refusal))
        return false;
    if (exclude_has_domain(settings, wanted->name))
        return refuse(refusal, STATUS_FORBIDDEN, "excluded",
                      "This domain is excluded from testing on this server.");
    refusal->field = NULL;
    return true;
}

typedef bool item_fn(struct test_request *wanted, const char *text, size_t index,
                     struct error *error);

static bool add_ns(struct test_request *wanted, const char *text, size_t index, struct error *error)
{
    (void)index;
    return given_add_ns(&wanted->arena, &wanted->given, text, error);
}

static bool add_ds(struct test_request *wanted, const char *text, size_t index, struct error *error)
{
    (void)index;
    return given_add_ds(&wanted->arena, &wanted->given, wanted->name, text, error);
}

static bool add_test(struct test_request *wanted, const char *text, size_t index,
                     struct error *error)
{
    return selection_apply(&wanted->plan, text, index == 0, error);
}

static bool read_list(struct test_request *wanted, const json_t *root, const char *field,
                      item_fn *add, struct refusal *refusal)
{
    const json_t *list = field_of(root, field);
    struct error error;
    if (list && !json_is_array(list))
        return bad_field(refusal, field, "an array of strings is needed");
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *text = json_string_value(json_array_get(list, i));
        if (!text)
            return bad_field(refusal, field, "an array of strings is needed");
        if (!add(wanted, text, i, &error))
            return bad_field(refusal, field, error.text);
    }
    return true;
}

static bool keep_to_offered_tests(struct plan *plan, const struct plan *offered,
                                  struct refusal *refusal)
{
    bool any = false;
    for (int i = 0; i < TESTCASE_COUNT; i++) {
        if (plan->named[i] && !offered->selected[i])
            return bad_field(refusal, "tests", "this server does not run all of these test cases");
        plan->selected[i] &= offered->selected[i];
        any |= plan->selected[i] && i != TESTCASE_BASIC00;
    }
    return any || bad_field(refusal, "tests", "no test case that this server runs is left");
}

static bool read_family(struct plan *plan, const json_t *root, const char *field,
                        enum family family, struct refusal *refusal)
{
    const json_t *value = field_of(root, field);
    if (value && !json_is_boolean(value))
        return bad_field(refusal, field, "true or false is needed");
    if (json_is_true(value) && plan->family_off[family])
        return bad_field(refusal, field, "it is off on this server");
    plan->family_off[family] |= json_is_false(value);
    return !plan->family_off[FAMILY_IPV4] || !plan->family_off[FAMILY_IPV6] ||
           bad_field(refusal, field, "with IPv4 and IPv6 both off, nothing can be tested");
}

static bool read_level(struct plan *plan, const json_t *root, struct refusal *refusal)
{
    const json_t *value = field_of(root, "level");
    struct error error = {"a string is needed"};
    return !value ||
           (json_is_string(value) &&
            selection_level(json_string_value(value), &plan->lowest_written, &error)) ||
           bad_field(refusal, "level", error.text);
}

void test_request_write_domain(struct buffer *out, const char *domain)
{
    char *unicode = NULL;
    dname name[NAME_SIZE_MAX];
    /* Only a spelling that leads back to the same name is shown. */
    bool decoded = strstr(domain, "xn--") && idn2_to_unicode_8z8z(domain, &unicode, 0) == IDN2_OK &&
                   name_normalize(unicode, name, NULL);
    char again[NAME_TEXT_SIZE] = "";
    if (decoded)
        name_to_text(name, again);
    jw_string(jw_key(out, "domain"), domain);
    jw_string(jw_key(out, "unicode"), decoded && !strcmp(again, domain) ? unicode : domain);
    idn2_free(unicode);
}

void test_request_write_delegation(struct buffer *out, const struct delegation *delegation)
{
    char text[NAME_TEXT_SIZE];
    jw_open(jw_key(out, "nameservers"), '[');
    NAMES_EACH (name, delegation->names) {
        if (!servers_have_name(delegation->glue, name))
            jw_bytes(out, text, name_to_text(name, text));
        SERVERS_EACH (server, delegation->glue)
            if (name_equal(server->name, name))
                jw_string(out, server->text);
    }
    jw_close(out, ']');
    jw_open(jw_key(out, "ds"), '[');
    RR_EACH (rr, delegation->ds, NULL, TYPE_DS) {
        struct ds ds = rr_ds(rr);
        jw_open(out, '"');
        buffer_printf(out, "%u,%u,%u,", ds.tag, ds.algorithm, ds.digest_type);
        for (size_t i = 0; i < ds.digest_size; i++)
            buffer_printf(out, "%02X", ds.digest[i]);
        jw_close(out, '"');
    }
    jw_close(out, ']');
}

static void write_request(struct test_request *wanted, const json_t *root)
{
    struct buffer *out = &wanted->json;
    const json_t *tests = field_of(root, "tests");
    char text[NAME_TEXT_SIZE];
    jw_open(out, '{');
    jw_bytes(jw_key(out, "domain"), text, name_to_text(wanted->name, text));
    test_request_write_delegation(out, &wanted->given);
    jw_bool(jw_key(out, "ipv4"), !wanted->plan.family_off[FAMILY_IPV4]);
    jw_bool(jw_key(out, "ipv6"), !wanted->plan.family_off[FAMILY_IPV6]);
    jw_open(jw_key(out, "tests"), '[');
    for (size_t i = 0; i < json_array_size(tests); i++)
        jw_string(out, json_string_value(json_array_get(tests, i)));
    jw_close(out, ']');
    jw_string(jw_key(out, "level"), level_text(wanted->plan.lowest_written));
    jw_close(out, '}');
}

bool test_request_read(struct test_request *wanted, const struct settings *settings,
                       const char *body, size_t size, struct refusal *refusal)
{
    if (size > TEST_REQUEST_SIZE_MAX)
        return refuse(refusal, HTTP_ENTITYTOOLARGE, "too_large",
                      "The request is larger than %d bytes.", TEST_REQUEST_SIZE_MAX);
    json_t *root = size ? json_loadb(body, size, JSON_REJECT_DUPLICATES, NULL) : NULL;
    wanted->plan = settings->plan;
    bool good = (json_is_object(root) || refuse(refusal, HTTP_BADREQUEST, "bad_request",
                                                "The body must be one JSON object.")) &&
                has_known_fields(root, refusal) && read_name(wanted, settings, root, refusal) &&
                read_list(wanted, root, "nameservers", add_ns, refusal) &&
                read_list(wanted, root, "ds", add_ds, refusal) &&
                read_list(wanted, root, "tests", add_test, refusal) &&
                keep_to_offered_tests(&wanted->plan, &settings->plan, refusal) &&
                read_family(&wanted->plan, root, "ipv4", FAMILY_IPV4, refusal) &&
                read_family(&wanted->plan, root, "ipv6", FAMILY_IPV6, refusal) &&
                read_level(&wanted->plan, root, refusal);
    if (good)
        write_request(wanted, root);
    json_decref(root);
    return good;
}

void test_request_free(struct test_request *wanted)
{
    buffer_free(&wanted->json);
    arena_free(&wanted->arena);
}
