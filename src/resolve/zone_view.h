/* What is known of a zone before its checks run: the results of MethodsV2.
 * It lives as long as the domain's test. A set that the methods leave undefined is empty. */
#pragma once

#include "dns/delegation.h"

enum parent_source {
    PARENT_ASKED, /* the parent's servers; a normal test */
    PARENT_GIVEN, /* --ns; an undelegated test */
    PARENT_INPUT, /* --parent-from-input: the parent's own data, so no DS means that it has none */
};

/* What one server on the way down from the root said (Basic01, step 6). */
struct parent_finding {
    enum parent_says {
        PARENT_DELEGATES,
        PARENT_AA_SOA,
        PARENT_AA_NXDOMAIN,
        PARENT_AA_CNAME,
        PARENT_CNAME_REFERRAL,
        PARENT_AA_DNAME,
        PARENT_AA_NODATA,
        PARENT_SERVER_ERROR, /* the only one that does not put the server in "Parent Found" */
    } says;
    const struct server *server;
    const dname *zone; /* the parent zone; for an error, the name that was asked for */
    const dname *dname_target;
    uint16_t type; /* of the question that gave the error */
};

struct zone_view {
    const dname *name;
    enum parent_source source;

    const struct parent_finding *parent_findings; /* one for each name of an address */
    size_t parent_finding_count;
    struct servers parent;     /* Get-Parent-NS-Names-and-IPs; empty unless PARENT_ASKED */
    struct servers parent_ips; /* the first of each address */
    struct section given_ds;   /* from --ds or from the input */

    struct names del_names; /* Get-Del-NS-Names */
    struct servers glue;    /* every address the parent gave for those, in bailiwick or not */
    struct servers del;     /* Get-Del-NS-Names-and-IPs */

    struct names child_names; /* Get-Zone-NS-Names */
    struct servers child;     /* Get-Zone-NS-Names-and-IPs */

    struct names all_names;
    struct servers all;     /* `del` and `child` */
    struct servers all_ips; /* the first of each address */
};
