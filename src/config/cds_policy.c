/* Reads the lists of --cds-digests and --cds-algorithms. */
#include "config/cds_policy.h"

#include "config/number.h"

static const struct cds_choice computed_digests = {{1, 2, 4}, 3};
static const struct cds_choice computed_algorithms = {{5, 7, 8, 10, 13, 14, 15, 16}, 8};

struct cds_policy cds_policy_default(void)
{
    return (struct cds_policy){{{2, 4}, 2}, {{8, 10, 13, 14, 15, 16}, 6}};
}

void cds_choice_describe(struct buffer *out, const struct cds_choice *choice)
{
    for (size_t i = 0; i < choice->count; i++)
        buffer_printf(out, i ? ",%u" : "%u", choice->at[i]);
}

static bool read_choice(struct cds_choice *choice, const char *list, const struct cds_choice *known,
                        struct error *error)
{
    struct cds_choice read = {0};
    for (const char *item = list;; item++) {
        char text[4] = {0};
        size_t size = strcspn(item, ",");
        unsigned number;
        if (size < sizeof text)
            memcpy(text, item, size);
        if (!integer_from_text(text, 0, UINT8_MAX, &number) ||
            !cds_choice_has(known, (uint8_t)number))
            break;
        if (!cds_choice_has(&read, (uint8_t)number))
            read.at[read.count++] = (uint8_t)number;
        item += size;
        if (!*item) {
            *choice = read;
            return true;
        }
    }
    struct buffer numbers = {0};
    cds_choice_describe(&numbers, known);
    error_set(error, "takes some of %s, not '%s'", buffer_text(&numbers), list);
    buffer_free(&numbers);
    return false;
}

bool cds_policy_set_digests(struct cds_policy *policy, const char *list, struct error *error)
{
    return read_choice(&policy->digests, list, &computed_digests, error);
}

bool cds_policy_set_algorithms(struct cds_policy *policy, const char *list, struct error *error)
{
    return read_choice(&policy->algorithms, list, &computed_algorithms, error);
}

static bool same_choice(const struct cds_choice *a, const struct cds_choice *b)
{
    return a->count == b->count && !memcmp(a->at, b->at, a->count);
}

bool cds_policy_is_default(const struct cds_policy *policy)
{
    struct cds_policy usual = cds_policy_default();
    return same_choice(&policy->digests, &usual.digests) &&
           same_choice(&policy->algorithms, &usual.algorithms);
}
