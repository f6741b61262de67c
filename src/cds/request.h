/* A record's request to change its DS records, and whether it is due. */
#pragma once

#include "catalogue/cds_words.h"
#include "records/result.h"

enum request_state {
    REQUEST_DUE,
    REQUEST_WAITING,
    REQUEST_REFUSED,
    REQUEST_STATE_COUNT,
};

extern const char *const request_state_names[REQUEST_STATE_COUNT];

/* What the registry asks of a request that the scan has accepted. */
struct due_rules {
    unsigned after_days;
    bool one_family;   /* it will do that only one address family was asked */
    struct table held; /* domains, as in records, whose DS records must stay as they are */
};

/* It borrows from the record. */
struct ds_request {
    const struct result *result;
    const struct jr_node *json, *old_ds, *new_ds; /* the last two are arrays of ds_text */
    enum cds_action action;
    enum request_state state;
    const char *reason, *advice; /* why it is not due, or NULL */
    int64_t due_s;               /* the day on which waiting ends, or 0 */
};

/* "KEYTAG ALGORITHM TYPE DIGEST", taken apart. */
struct ds_text {
    unsigned keytag, algorithm, digest_type;
    const char *digest;
};

bool ds_text_read(const char *text, struct ds_text *ds);

/* Fails on a `cds` that no scan writes. With no request, `action` is CDS_NONE or CDS_UNSETTLED.
 * The names and sets of a request that is due need no escaping in a script or in XML. */
bool ds_request_read(const struct result *result, const struct due_rules *rules,
                     struct ds_request *request, struct error *error);
