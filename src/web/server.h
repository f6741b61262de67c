/* The web interface and its API, with an engine of its own on the caller's loop. */
#pragma once

#include "config/settings.h"
#include "web/options.h"

struct web_server;
struct event_base;

/* All that it is given must outlive the server. It reads the result files before it returns. */
struct web_server *web_server_new(struct event_base *base, const struct settings *settings,
                                  const struct web_options *options, const char *const *results,
                                  size_t result_count, struct error *error);

/* The port that it listens on. */
uint16_t web_server_port(const struct web_server *server);

/* Stop the loop first. Takes NULL too. */
void web_server_free(struct web_server *server);
