/* Reads the limits that hold for the addresses of a prefix. */
#include "config/prefix_limits.h"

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

static bool read_line(void *context, const struct line *line, struct error *error)
{
    struct settings *settings = context;
    struct net_limits *net = &settings->net;
    struct prefix_limit limit = {.rate = net->server_rate};
    if (!prefix_from_text(line->words[0], &limit.prefix))
        return error_set(error, "'%s' is not an address or a prefix", line->words[0]);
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
