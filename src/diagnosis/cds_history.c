/* What a request takes over from the last night: its age, and the newest signal so far. */
#include <openssl/sha.h>
#include <stdio.h>

#include "base/json_read.h"
#include "config/number.h"
#include "diagnosis/cds_case.h"

enum {
    /* Scans that start near midnight UTC may skip a date without skipping a night. */
    NIGHT_APART_MAX_S = 30 * 3600,
};

static int64_t read_time(const struct jr_node *node)
{
    int64_t time_s;
    return jr_string(node) && time_from_text(node->text, &time_s) ? time_s : 0;
}

static struct cds_digest read_digest(const struct jr_node *node)
{
    struct cds_digest digest = {0};
    if (jr_string(node) && node->size < sizeof digest.text)
        memcpy(digest.text, node->text, node->size);
    return digest;
}

struct cds_decision cds_read_earlier(const struct check *c)
{
    const struct jr_node *earlier = jr_get(c->earlier, "cds");
    if (!earlier)
        return (struct cds_decision){0};
    const struct jr_node *newest = jr_get(earlier, "newest");
    return (struct cds_decision){
        .action = CDS_WORD(cds_action_names, jr_string(jr_get(earlier, "action"))),
        .proof = CDS_WORD(cds_proof_names, jr_string(jr_get(earlier, "proof"))),
        .asked = CDS_WORD(cds_asked_names, jr_string(jr_get(earlier, "asked"))),
        .since_s = read_time(jr_get(earlier, "since")),
        .seen_s = read_time(jr_get(earlier, "seen")),
        .request = read_digest(jr_get(earlier, "request")),
        .newest = {read_time(jr_get(newest, "signed")), read_digest(jr_get(newest, "keys")),
                   read_digest(jr_get(newest, "replaced"))},
    };
}

/* Whoever could make two requests with one digest could swap them after the waiting time. */
static struct cds_digest digest_and_free(struct buffer *data)
{
    uint8_t octets[SHA256_DIGEST_LENGTH];
    struct cds_digest digest;
    SHA256((const uint8_t *)data->data, data->size, octets);
    snprintf(digest.text, sizeof digest.text, "%08x%08x%08x%08x", read_u32(octets),
             read_u32(octets + 4), read_u32(octets + 8), read_u32(octets + 12));
    buffer_free(data);
    return digest;
}

static void add_set(struct buffer *data, const struct rrset *set)
{
    RECORDS_EACH (rr, set) {
        buffer_add_number(data, rr->size);
        buffer_add_char(data, ':');
        buffer_add(data, rr->rdata, rr->size);
    }
    buffer_add_char(data, ';');
}

static struct cds_digest digest_of_keys(const struct cds_decision *decision)
{
    struct buffer data = {0};
    add_set(&data, &decision->new_ds);
    return digest_and_free(&data);
}

static struct cds_digest digest_of_request(const struct cds_case *k)
{
    struct buffer data = {0};
    add_set(&data, &k->decision->old_ds);
    add_set(&data, &k->decision->new_ds);
    NAMES_EACH (name, k->c->zone->del_names)
        buffer_add(&data, name, name_size(name));
    SERVERS_EACH (server, k->c->zone->glue)
        buffer_add(&data, server->text, server->text_size + 1U);
    return digest_and_free(&data);
}

static bool same_digest(struct cds_digest a, struct cds_digest b)
{
    return !strcmp(a.text, b.text);
}

/* RFC 7344 section 6.2. Some signers date all signatures of a week alike, so an equal inception
 * passes, unless it would bring back the very set that was replaced. */
bool cds_is_newest(struct cds_case *k)
{
    const struct cds_newest *newest = &k->decision->newest;
    struct cds_digest keys = digest_of_keys(k->decision);
    if (k->signed_s > newest->signed_s || same_digest(keys, newest->keys))
        return true;
    return k->signed_s == newest->signed_s && !same_digest(keys, newest->replaced);
}

/* An unproven first set must have been seen in the same way on every night. */
static bool still_stands(const struct cds_decision *earlier, const struct cds_decision *tonight)
{
    if (earlier->action != tonight->action || !same_digest(earlier->request, tonight->request) ||
        !earlier->since_s || earlier->since_s > earlier->seen_s ||
        earlier->seen_s > tonight->seen_s)
        return false;
    if (tonight->action != CDS_BOOTSTRAP)
        return true;
    bool no_night_missed = tonight->seen_s / DAY_S - earlier->seen_s / DAY_S <= 1 ||
                           tonight->seen_s - earlier->seen_s <= NIGHT_APART_MAX_S;
    return no_night_missed && earlier->proof && earlier->asked >= tonight->asked;
}

void cds_remember(struct cds_case *k, const struct cds_decision *earlier)
{
    struct cds_decision *decision = k->decision;
    if (decision->action != CDS_NONE) {
        decision->request = digest_of_request(k);
        decision->since_s = still_stands(earlier, decision) ? earlier->since_s : decision->seen_s;
    }
    if (decision->action == CDS_REFUSED || k->signed_s <= 0 || !cds_is_newest(k))
        return;
    struct cds_newest *newest = &decision->newest;
    struct cds_digest keys = digest_of_keys(decision);
    if (!same_digest(keys, newest->keys))
        newest->replaced = newest->keys;
    newest->keys = keys;
    newest->signed_s = MAX_OF(newest->signed_s, k->signed_s);
}
