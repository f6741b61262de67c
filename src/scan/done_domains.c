/* Each domain of the input is a key on disk, whose value is one octet: whether it is done. */
#include "scan/done_domains.h"

#include <string.h>

static struct bytes key_of(const char *domain)
{
    return (struct bytes){domain, strlen(domain)};
}

static void store(struct done_domains *done, const char *domain, bool is_done)
{
    if (!done->map)
        done->map = disk_map_new("the list of finished domains");
    disk_map_put(done->map, key_of(domain), (struct bytes){&is_done, 1});
    disk_map_insist(done->map);
}

static bool is_stored_as(const struct done_domains *done, const char *domain, bool is_done)
{
    struct bytes value;
    if (!done->map)
        return false;
    bool found = disk_map_get(done->map, key_of(domain), &value);
    disk_map_insist(done->map);
    return found && *(const bool *)value.data == is_done;
}

void done_domains_add(struct done_domains *done, const char *domain)
{
    store(done, domain, false);
}

bool done_domains_claim(struct done_domains *done, const char *domain)
{
    if (!is_stored_as(done, domain, false))
        return false;
    store(done, domain, true);
    return done->any_done = true;
}

bool done_domains_has(const struct done_domains *done, const char *domain)
{
    return done->any_done && is_stored_as(done, domain, true);
}

void done_domains_free(struct done_domains *done)
{
    disk_map_free(done->map);
    *done = (struct done_domains){0};
}
