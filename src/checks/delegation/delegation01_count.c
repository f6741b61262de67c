/* DELEGATION01: the delegation and the zone each list two name servers, in each family. */
#include "checks/basic/withheld.h"
#include "checks/delegation/delegation.h"
#include "checks/tally.h"

enum {
    SERVERS_MIN = 2 /* RFC 1034 section 4.1 */
};

/* The tags for none, one, and enough. */
typedef enum tag count_tags[SERVERS_MIN + 1];

struct side_tags {
    count_tags names, ipv4, ipv6;
};

static const struct side_tags del_tags = {
    {TAG_NOT_ENOUGH_NS_DEL, TAG_NOT_ENOUGH_NS_DEL, TAG_ENOUGH_NS_DEL},
    {TAG_NO_IPV4_NS_DEL, TAG_NOT_ENOUGH_IPV4_NS_DEL, TAG_ENOUGH_IPV4_NS_DEL},
    {TAG_NO_IPV6_NS_DEL, TAG_NOT_ENOUGH_IPV6_NS_DEL, TAG_ENOUGH_IPV6_NS_DEL},
};

static const struct side_tags child_tags = {
    {TAG_NOT_ENOUGH_NS_CHILD, TAG_NOT_ENOUGH_NS_CHILD, TAG_ENOUGH_NS_CHILD},
    {TAG_NO_IPV4_NS_CHILD, TAG_NOT_ENOUGH_IPV4_NS_CHILD, TAG_ENOUGH_IPV4_NS_CHILD},
    {TAG_NO_IPV6_NS_CHILD, TAG_NOT_ENOUGH_IPV6_NS_CHILD, TAG_ENOUGH_IPV6_NS_CHILD},
};

static void count_family(struct check *c, struct servers servers, enum family family,
                         const count_tags tags)
{
    struct servers members = {0};
    size_t count = 0;
    SERVERS_EACH (server, servers) {
        if (server->address.family == family) {
            count += !servers_have_name(members, server->name);
            set_add(c, &members, server);
        }
    }
    REPORT(c, tags[MIN_OF(count, SERVERS_MIN)], arg_number("count", count),
           arg_number("minimum", SERVERS_MIN), arg_servers("ns_list", members));
}

static void count_side(struct check *c, struct names names, struct servers servers,
                       const struct side_tags *tags)
{
    REPORT(c, tags->names[MIN_OF(names.count, SERVERS_MIN)], arg_number("count", names.count),
           arg_number("minimum", SERVERS_MIN), arg_names("nsname_list", names));
    count_family(c, servers, FAMILY_IPV4, tags->ipv4);
    count_family(c, servers, FAMILY_IPV6, tags->ipv6);
}

void delegation01_run(struct check *c)
{
    count_side(c, c->zone->del_names, c->zone->del, &del_tags);
    if (!withheld_delegation(c))
        count_side(c, c->zone->child_names, c->zone->child, &child_tags);
}
