/* A count for each client, over a minute that all clients share. */
#include "web/quota.h"

enum {
    PERIOD_S = 60
};

struct usage {
    struct address client;
    unsigned count;
};

unsigned quota_take(struct quota *quota, const struct address *client, unsigned most, int64_t now_s)
{
    if (now_s >= quota->until_s) {
        quota_free(quota);
        quota->until_s = now_s + PERIOD_S;
    }
    struct usage *usage = table_get(&quota->counts, client, sizeof *client);
    if (!usage) {
        usage = arena_copy(&quota->arena, &(struct usage){.client = *client}, sizeof *usage);
        table_put(&quota->counts, &usage->client, sizeof *client, usage);
    }
    if (usage->count >= most)
        return (unsigned)(quota->until_s - now_s);
    usage->count++;
    return 0;
}

void quota_free(struct quota *quota)
{
    table_free(&quota->counts);
    arena_free(&quota->arena);
    *quota = (struct quota){0};
}
