/* Holds each domain of a zone file back until its run of NS records has ended. */
#include "scan/intake.h"

#include "dns/types.h"

struct intake {
    struct operators *operators;
    bool whole;
    bool (*each)(void *context, const struct input_domain *domain);
    void *context;
    bool held, stopped;
    dname owner[NAME_SIZE_MAX]; /* of the run */
    dname names[OPERATOR_NAMES_MAX][NAME_SIZE_MAX];
    size_t count;
};

static void release(void *context)
{
    struct intake *in = context;
    if (!in->held)
        return;
    in->held = false;
    const dname *names[OPERATOR_NAMES_MAX];
    for (size_t i = 0; i < in->count; i++)
        names[i] = in->names[i];
    const struct dns_operator *op =
        operators_take_names(in->operators, in->owner, names, in->count, in->whole);
    char text[NAME_TEXT_SIZE];
    name_to_text(in->owner, text);
    in->stopped |=
        !in->each(in->context, &(struct input_domain){in->owner, text, op ? op->number + 1 : 0});
}

static void take_record(void *context, const struct rr *rr)
{
    struct intake *in = context;
    if ((rr->type == TYPE_A || rr->type == TYPE_AAAA) && in->whole)
        operators_take_glue(in->operators, rr);
    if (rr->type != TYPE_NS)
        return;
    if (!name_equal(rr->owner, in->owner)) {
        release(in);
        memcpy(in->owner, rr->owner, name_size(rr->owner));
        in->count = 0;
    }
    if (in->count < OPERATOR_NAMES_MAX)
        memcpy(in->names[in->count++], rr->rdata, rr->size);
}

static bool take_domain(void *context, const struct input_domain *domain)
{
    struct intake *in = context;
    release(in);
    in->held = domain->name && in->count && name_equal(domain->name, in->owner);
    return !in->stopped && (in->held || in->each(in->context, domain));
}

bool intake_read(const char *const *paths, size_t count, const struct input_options *options,
                 struct operators *operators, bool whole,
                 bool (*each)(void *context, const struct input_domain *domain), void *context,
                 struct input_totals *totals, struct error *error)
{
    struct intake in = {.operators = operators, .whole = whole, .each = each, .context = context};
    struct input_options own = *options;
    own.on_record = take_record;
    own.idle = release;
    bool good = input_read(paths, count, &own, take_domain, &in, totals, error);
    release(&in);
    if (whole)
        operators_join(operators);
    return good;
}
