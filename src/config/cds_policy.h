/* What a registry accepts in the DS sets that children ask for. A policy is a plain value. */
#pragma once

#include "base/buffer.h"

/* Numbers from IANA's registries, each once. */
struct cds_choice {
    uint8_t at[8]; /* more than we can compute of either kind */
    size_t count;
};

struct cds_policy {
    struct cds_choice digests; /* the one that is liked best comes first */
    struct cds_choice algorithms;
};

/* SHA-256, else SHA-384; and the algorithms that IANA's registry allows for signing. */
struct cds_policy cds_policy_default(void);

/* Read lists such as "2,4". Only what we can compute may be accepted. */
bool cds_policy_set_digests(struct cds_policy *policy, const char *list, struct error *error);
bool cds_policy_set_algorithms(struct cds_policy *policy, const char *list, struct error *error);

static inline bool cds_choice_has(const struct cds_choice *choice, uint8_t number)
{
    return memchr(choice->at, number, choice->count);
}

/* Adds the list as it is read. */
void cds_choice_describe(struct buffer *out, const struct cds_choice *choice);

bool cds_policy_is_default(const struct cds_policy *policy);
