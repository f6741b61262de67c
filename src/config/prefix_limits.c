/* Reads the limits that hold for the addresses of a prefix, or for an operator. */
#include "config/prefix_limits.h"

#include "config/given.h"
#include "config/lines.h"
#include "config/number.h"

enum {
    AT_ONCE_MAX = 65535 /* as many as there are query IDs or ports */
};

static bool read_limit(char *word, struct prefix_limit *limit, struct error *error)
{
    char *value = strchr(word, '=');
    if (!value)
        return error_set(error, "expected rate=N, in-flight=N or tcp=N, not '%s'", word);
    *value++ = 0;
    if (!strcmp(word, "rate"))
        return number_from_text(value, 0, RATE_MAX, &limit->rate) ||
               error_set(error, "rate takes a number of queries a second, not '%s'", value);
    bool tcp = !strcmp(word, "tcp");
    if (!tcp && strcmp(word, "in-flight") != 0)
        return error_set(error, "there is no limit '%s', only rate, in-flight and tcp", word);
    return integer_from_text(value, 1, AT_ONCE_MAX, tcp ? &limit->tcp : &limit->in_flight) ||
           error_set(error, "%s takes a whole number from 1 to %d, not '%s'", word, AT_ONCE_MAX,
                     value);
}

static bool read_operator(struct settings *settings, const struct line *line, struct error *error)
{
    const char *word = line->words[0], *last_dot = strrchr(word, '.');
    dname name[NAME_SIZE_MAX];
    char text[NAME_TEXT_SIZE];
    /* A mistyped address must not pass for a domain. */
    if (!last_dot || strpbrk(word, ":/") || !word[strspn(word, "0123456789.")] ||
        !given_host_name(word, name))
        return error_set(error, "'%s' is not an address or a prefix, nor an operator's domain",
                         word);
    name_to_text(name, text);
    struct prefix_limit read = {.rate = -1};
    for (size_t i = 1; i < line->count; i++)
        if (!read_limit(line->words[i], &read, error))
            return false;
    if (line->count == 1 || read.in_flight)
        return error_set(error, "an operator takes rate=N or tcp=N after it");
    struct net_limits *net = &settings->net;
    const char *key = providers_operator(&settings->providers, text, text);
    if (strlen(key) < strlen(text) && !strcmp(text + strlen(text) - strlen(key), key))
        return error_set(error, "%s is a name of the operator %s; give that", text, key);
    for (size_t i = 0; i < net->operator_count; i++)
        if (!strcmp(net->operators[i].name, key))
            return error_set(error, "%s already has its limits", key);
    struct operator_limit *all =
        arena_extend(&settings->arena, net->operators, net->operator_count, sizeof *all);
    all[net->operator_count++] = (struct operator_limit){
        arena_text(&settings->arena, key, strlen(key)), read.rate, read.tcp};
    net->operators = all;
    return true;
}

static bool read_line(void *context, const struct line *line, struct error *error)
{
    struct settings *settings = context;
    struct net_limits *net = &settings->net;
    struct prefix_limit limit = {.rate = net->server_rate};
    if (!prefix_from_text(line->words[0], &limit.prefix))
        return read_operator(settings, line, error);
    if (line->count == 1)
        return error_set(error, "the prefix needs rate=N, in-flight=N or tcp=N after it");
    for (size_t i = 1; i < line->count; i++)
        if (!read_limit(line->words[i], &limit, error))
            return false;
    for (size_t i = 0; i < net->prefix_count; i++)
        if (!memcmp(&net->prefixes[i].prefix, &limit.prefix, sizeof limit.prefix))
            return error_set(error, "%s already has its limits", line->words[0]);
    struct prefix_limit *all =
        arena_extend(&settings->arena, net->prefixes, net->prefix_count, sizeof *all);
    all[net->prefix_count++] = limit;
    net->prefixes = all;
    return true;
}

bool prefix_limits_read(const char *path, struct settings *settings, struct error *error)
{
    return lines_read(path, read_line, settings, error);
}
