/* AS data, once for each address: from the database, or else from the DNS service. */
#include "resolve/asn_db.h"
#include "resolve/cymru.h"
#include "resolve/resolver.h"

const struct origin *resolver_origin(struct resolver *resolver, const struct address *address)
{
    static const struct origin unavailable = {.status = ORIGIN_UNAVAILABLE};
    struct asker *asker = resolver->asker;
    struct fact_key key;
    fact_key_set(&key, FACT_ORIGIN, address, sizeof *address, NAME_ROOT);
    const struct origin *known = budget_recall(asker, &key);
    if (budget_is_spent(&asker->budget) && !asker->network->asn_db)
        return &unavailable;
    if (known)
        return known;

    struct arena *arena = &asker->knowledge->arena;
    struct learning learning = asker_start_learning(asker);
    struct bill bill = bill_open(asker);
    struct origin origin = unavailable;
    const struct lookup *txt = NULL;
    dname name[NAME_SIZE_MAX];
    if (asker->network->asn_db)
        asn_db_find(asker->network->asn_db, address, arena, &origin);
    else if (asker->plan->asn_zone && cymru_name(address, asker->plan->asn_zone, name))
        txt = resolver_lookup(&(struct resolver){.asker = asker}, name, TYPE_TXT);
    /* A service that stays away leaves domains without AS data, and not without an outcome. */
    if (asker->valid.silence &&
        transport_silence(asker->network->transport, asker->valid.silence).state == SILENCE_LOST)
        asker->valid.silence = 0;
    bill_close(asker, &bill);
    if (!asker_learnt(asker, &learning))
        return &unavailable;
    if (txt && txt->reply->status != REPLY_WITHHELD)
        cymru_read(txt, address, arena, &origin);
    struct origin *kept = arena_copy(arena, &origin, sizeof origin);
    budget_remember(asker, &learning, &bill, &key, kept);
    return kept;
}
