/* Judges the headers that say where a request comes from. */
#include "web/guard.h"

#include <netinet/in.h>
#include <stdio.h>
#include <strings.h>

enum {
    SUBSCRIBER_BITS = 64, /* one IPv6 subscriber has at least this network */
    MAPPED_PREFIX_SIZE = 12,
};

bool authority_split(const char *authority, char host[NAME_TEXT_SIZE], const char **port)
{
    bool bracket = *authority == '[';
    const char *start = authority + bracket;
    size_t size = strcspn(start, bracket ? "]" : ":");
    if (size >= NAME_TEXT_SIZE || (bracket && !start[size]))
        return false;
    memcpy(host, start, size);
    host[size] = 0;
    const char *rest = start + size + bracket;
    *port = *rest ? rest + 1 : NULL;
    return !*rest || (*rest == ':' && rest[1] && !rest[1 + strspn(rest + 1, "0123456789")]);
}

static bool is_listed(const struct web_options *options, char *host)
{
    size_t size = strlen(host);
    if (size && host[size - 1] == '.')
        host[size - 1] = 0;
    for (size_t i = 0; i < options->host_count; i++)
        if (!strcasecmp(host, options->hosts[i]))
            return true;
    return false;
}

bool guard_host_is_ours(const struct web_options *options, const char *authority)
{
    char host[NAME_TEXT_SIZE];
    const char *port;
    struct address address;
    return authority && authority_split(authority, host, &port) &&
           (address_from_text(host, &address) || is_listed(options, host) ||
            !strcasecmp(host, "localhost"));
}

bool guard_is_same_site(const struct web_options *options, const char *authority,
                        const char *origin, const char *fetch_site)
{
    char host[NAME_TEXT_SIZE];
    const char *port;
    if (fetch_site)
        return !strcmp(fetch_site, "same-origin") || !strcmp(fetch_site, "none");
    if (!origin)
        return true;
    const char *from = strstr(origin, "://");
    if (!from)
        return false;
    from += strlen("://");
    /* A proxy may have put its own Host in place of the browser's. */
    return !strcasecmp(from, authority) ||
           (authority_split(from, host, &port) && is_listed(options, host));
}

static struct address unmapped(struct address address)
{
    static const uint8_t mapped[MAPPED_PREFIX_SIZE] = {[10] = 0xff, [11] = 0xff};
    if (address.family == FAMILY_IPV6 && !memcmp(address.octets, mapped, sizeof mapped))
        return address_from_octets(address.octets + sizeof mapped, sizeof(struct in_addr));
    return address;
}

struct address guard_peer(const struct sockaddr *peer)
{
    if (peer && peer->sa_family == AF_INET6) {
        const struct in6_addr *ipv6 = &((const struct sockaddr_in6 *)peer)->sin6_addr;
        return unmapped(address_from_octets(ipv6->s6_addr, sizeof *ipv6));
    }
    struct in_addr ipv4 = peer ? ((const struct sockaddr_in *)peer)->sin_addr : (struct in_addr){0};
    return address_from_octets((const uint8_t *)&ipv4, sizeof ipv4);
}

static bool is_proxy(const struct web_options *options, const struct address *address)
{
    for (size_t i = 0; i < options->proxy_count; i++)
        if (prefix_contains(&options->proxies[i], address))
            return true;
    return false;
}

struct address guard_client(const struct web_options *options, struct address peer,
                            const char *forwarded)
{
    /* Each proxy adds its peer at the end; what stands before that is the client's own claim. */
    for (size_t end = forwarded ? strlen(forwarded) : 0; end && is_proxy(options, &peer);) {
        const char *comma = memrchr(forwarded, ',', end);
        const char *start = comma ? comma + 1 : forwarded;
        char text[ADDRESS_TEXT_SIZE];
        struct address hop;
        start += strspn(start, " \t");
        snprintf(text, sizeof text, "%.*s", (int)strcspn(start, ", \t"), start);
        if (!address_from_text(text, &hop))
            break;
        peer = unmapped(hop);
        end = comma ? (size_t)(comma - forwarded) : 0;
    }
    return peer.family == FAMILY_IPV6 ? prefix_of(&peer, SUBSCRIBER_BITS).address : peer;
}
