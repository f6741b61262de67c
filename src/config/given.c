/* Reads name servers and DS records as users write them. */
#include "config/given.h"

#include <openssl/crypto.h>

#include "config/number.h"
#include "dns/normalize.h"

enum {
    DS_HEAD_SIZE = 4,      /* key tag, algorithm and digest type */
    DIGEST_SIZE_MAX = 128, /* twice the longest digest in the registry */
};

bool given_host_name(const char *text, dname name[NAME_SIZE_MAX])
{
    if (!name_normalize(text, name, NULL) || name_is_root(name))
        return false;
    const dname *last = name_suffix(name, 1);
    return strspn((const char *)last + 1, "0123456789-/") < last[0];
}

bool given_add_ns(struct arena *arena, struct delegation *given, const char *text,
                  struct error *error)
{
    const char *slash = strchrnul(text, '/');
    const char *host = arena_text(arena, text, (size_t)(slash - text));
    dname name[NAME_SIZE_MAX];
    struct address address;
    if (address_from_text(host, &address))
        return error_set(error, "a name server needs a name, as in ns1.example.org/%s", host);
    if (!given_host_name(host, name))
        return error_set(error, "'%.300s' is not the name of a name server", host);
    if (*slash && !address_from_text(slash + 1, &address))
        return error_set(error, "'%.300s' is not an IPv4 or IPv6 address", slash + 1);
    names_add(arena, &given->names, name_copy(arena, name));
    if (*slash)
        servers_add(arena, &given->glue, server_new(arena, name, &address));
    return (given->names.count <= GIVEN_MAX && given->glue.count <= GIVEN_MAX) ||
           error_set(error, "at most %d name servers and addresses can be given", GIVEN_MAX);
}

/* Blanks may stand within it, as dig prints them. Returns its size, or 0. */
static size_t read_digest(const char *text, uint8_t digest[DIGEST_SIZE_MAX])
{
    size_t digits = 0;
    for (; *text; text++) {
        if (*text == ' ' || *text == '\t')
            continue;
        int value = OPENSSL_hexchar2int((unsigned char)*text);
        if (value < 0 || digits / 2 == DIGEST_SIZE_MAX)
            return 0;
        digest[digits / 2] = (uint8_t)(digits % 2 ? digest[digits / 2] | value : value << 4);
        digits++;
    }
    return digits % 2 ? 0 : digits / 2;
}

static bool read_ds_head(char **rest, uint8_t head[DS_HEAD_SIZE], struct error *error)
{
    static const struct {
        const char *name;
        unsigned most;
    } fields[] = {{"key tag", UINT16_MAX}, {"algorithm", UINT8_MAX}, {"digest type", UINT8_MAX}};
    unsigned numbers[COUNT_OF(fields)];
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        *rest += strspn(*rest, " \t");
        const char *word = strsep(rest, ", \t");
        if (!*rest)
            return error_set(error, "a DS record is written KEYTAG,ALGORITHM,TYPE,DIGEST");
        if (!integer_from_text(word, 0, fields[i].most, &numbers[i]))
            return error_set(error, "the %s is a number from 0 to %u, not '%.80s'", fields[i].name,
                             fields[i].most, word);
    }
    write_u16(head, (uint16_t)numbers[0]);
    head[2] = (uint8_t)numbers[1];
    head[3] = (uint8_t)numbers[2];
    return true;
}

bool given_add_ds(struct arena *arena, struct delegation *given, const dname *zone,
                  const char *text, struct error *error)
{
    uint8_t *rdata = arena_zero(arena, DS_HEAD_SIZE + DIGEST_SIZE_MAX);
    char *rest = arena_text(arena, text, strlen(text));
    if (!read_ds_head(&rest, rdata, error))
        return false;
    size_t size = read_digest(rest, rdata + DS_HEAD_SIZE);
    if (!size)
        return error_set(error, "the digest must be 1 to %d pairs of hexadecimal digits",
                         DIGEST_SIZE_MAX);
    struct rr ds = {.owner = name_copy(arena, zone),
                    .rdata = rdata,
                    .type = TYPE_DS,
                    .class = CLASS_IN,
                    .size = (uint16_t)(DS_HEAD_SIZE + size)};
    RR_EACH (other, given->ds, NULL, TYPE_DS)
        if (!rr_compare_rdata(other, &ds))
            return true;
    if (given->ds.count == GIVEN_MAX)
        return error_set(error, "at most %d DS records can be given", GIVEN_MAX);
    struct rr *all = arena_extend(arena, given->ds.at, given->ds.count, sizeof *all);
    all[given->ds.count++] = ds;
    given->ds.at = all;
    return true;
}
