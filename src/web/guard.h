/* Who is asking, and whether another site has put a visitor's browser up to it. */
#pragma once

#include <sys/socket.h>

#include "web/options.h"

/* Splits HOST, HOST:PORT or [HOST]:PORT. *port is NULL where there is none. */
bool authority_split(const char *authority, char host[NAME_TEXT_SIZE], const char **port);

/* Whether a Host header names this server. A name that the operator did not list may be another
 * site's, pointed here to get round the browser's same-origin rule (DNS rebinding). */
bool guard_host_is_ours(const struct web_options *options, const char *authority);

/* Judges the headers Origin and Sec-Fetch-Site. Programs send neither (NULL). */
bool guard_is_same_site(const struct web_options *options, const char *authority,
                        const char *origin, const char *fetch_site);

/* IPv4 that is mapped into IPv6 comes out as IPv4. */
struct address guard_peer(const struct sockaddr *peer);

/* What the limits count as one client: an IPv4 address, or the /64 of an IPv6 address.
 * `forwarded` is X-Forwarded-For, or NULL. */
struct address guard_client(const struct web_options *options, struct address peer,
                            const char *forwarded);
