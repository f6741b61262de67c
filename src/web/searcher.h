/* Runs searches one after another on a thread of their own, so that reading a large file never
 * keeps the loop from the DNS replies of running tests. */
#pragma once

#include "dns/address.h"
#include "web/result_files.h"

struct searcher;

/* From now on only the searcher may search the result files. */
struct searcher *searcher_new(struct event_base *base, struct result_files *results,
                              struct error *error);

/* The request is answered later; or refused now, where too many wait. */
void searcher_submit(struct searcher *searcher, const struct search *search,
                     const struct address *client, struct evhttp_request *request);

/* Waits for the search under way, and answers the rest. Takes NULL too. */
void searcher_free(struct searcher *searcher);
