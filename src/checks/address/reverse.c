/* The reverse lookups that ADDRESS02 and ADDRESS03 have in common. */
#include "checks/address/address.h"

void reverse_check(struct check *c, struct servers servers,
                   bool (*accept)(struct check *c, const struct server *server, struct section ptr),
                   enum tag success)
{
    size_t judged = 0, good = 0;
    SERVERS_EACH (server, servers) {
        dname name[NAME_SIZE_MAX];
        address_reverse_name(&server->address, NULL, name);
        const struct lookup *ptr = check_lookup(c, name, TYPE_PTR);
        if (c->waiting || ptr->reply->status == REPLY_WITHHELD)
            continue;
        judged++;
        if (!reply_answered(ptr->reply))
            REPORT(c, TAG_NO_RESPONSE_PTR_QUERY, arg_name("domain", name));
        else if (!reply_noerror(ptr->reply) || !ptr->records.count)
            REPORT(c, TAG_NAMESERVER_IP_WITHOUT_REVERSE, arg_address("ns_ip", &server->address),
                   arg_name("nsname", server->name));
        else
            good += !accept || accept(c, server, ptr->records);
    }
    if (c->waiting || !servers.count)
        return;
    if (!judged)
        check_skip(c, "no server of the reverse zones may be contacted");
    else if (good == judged)
        REPORT0(c, success);
}
