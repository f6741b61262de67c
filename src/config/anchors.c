/* Reads trust anchors with ldns, whose parser knows the forms that dig and the signers print. */
#include "config/anchors.h"

#include <errno.h>
#include <ldns/ldns.h>

#include "dns/dnssec/algorithms.h"
#include "dns/dnssec/verify.h"

enum {
    ANCHORS_MAX = 256,
    FILE_SIZE_MAX = 1 << 20,
};

/* KSK-2017 and KSK-2024, as IANA publishes them. */
static const char built_in[] =
    ". IN DS 20326 8 2 E06D44B80B8F1D39A95C0B0D7C65D08458E880409BBC683457104237C7F8EC8D\n"
    ". IN DS 38696 8 2 683D2D0ACB8C9B712A1948B27F741219298D0A450D612C483AF444A4C0FB2B16\n";

static struct rr convert(struct arena *arena, ldns_rr *from)
{
    ldns_rr2canonical(from);
    size_t size = 0;
    for (size_t i = 0; i < ldns_rr_rd_count(from); i++)
        size += ldns_rdf_size(ldns_rr_rdf(from, i));
    uint8_t *rdata = arena_alloc(arena, size), *at = rdata;
    for (size_t i = 0; i < ldns_rr_rd_count(from); i++)
        at = mempcpy(at, ldns_rdf_data(ldns_rr_rdf(from, i)), ldns_rdf_size(ldns_rr_rdf(from, i)));
    return (struct rr){.owner = name_copy(arena, ldns_rdf_data(ldns_rr_owner(from))),
                       .rdata = rdata,
                       .type = (uint16_t)ldns_rr_get_type(from),
                       .class = CLASS_IN,
                       .size = (uint16_t)size};
}

/* Returns what is wrong with the record, or NULL. */
static const char *add(struct arena *arena, struct anchors *anchors, struct verifier *verifier,
                       ldns_rr *from)
{
    struct rr rr = convert(arena, from);
    if (rr.type == TYPE_RRSIG) /* as dig prints them beside the keys */
        return NULL;
    if ((rr.type != TYPE_DS && rr.type != TYPE_DNSKEY) || rr.size <= DNSKEY_FIXED_SIZE)
        return "a trust anchor is a DS or a DNSKEY record";
    if (anchors->ds.count == ANCHORS_MAX)
        return "there are too many trust anchors";
    if (rr.type == TYPE_DNSKEY) {
        struct dnskey key = rr_dnskey(&rr);
        struct rr ds;
        if (!verifier_make_ds(verifier, arena, &key, DIGEST_TYPE_SHA256, &ds))
            return "OpenSSL lacks SHA-256";
        rr = ds;
    }
    struct rr *all = arena_extend(arena, anchors->ds.at, anchors->ds.count, sizeof rr);
    all[anchors->ds.count++] = rr;
    anchors->ds.at = all;
    return NULL;
}

static bool read_text(const char *title, const char *text, size_t size, struct arena *arena,
                      struct anchors *anchors, struct error *error)
{
    FILE *file = size ? fmemopen((void *)text, size, "r") : NULL;
    struct verifier *verifier = verifier_new();
    ldns_rdf *origin = ldns_dname_new_frm_str("."), *previous = NULL;
    const char *wrong = NULL;
    int line = 0;
    while (file && !wrong && !feof(file)) {
        ldns_rr *rr = NULL;
        uint32_t ttl = 0;
        ldns_status status = ldns_rr_new_frm_fp_l(&rr, file, &ttl, &origin, &previous, &line);
        if (status == LDNS_STATUS_OK)
            wrong = add(arena, anchors, verifier, rr);
        else if (status != LDNS_STATUS_SYNTAX_EMPTY && status != LDNS_STATUS_SYNTAX_TTL &&
                 status != LDNS_STATUS_SYNTAX_ORIGIN)
            wrong = "expected NAME [TTL] [IN] DS|DNSKEY DATA";
        ldns_rr_free(rr);
    }
    ldns_rdf_deep_free(origin);
    ldns_rdf_deep_free(previous);
    verifier_free(verifier);
    if (file)
        (void)fclose(file);
    if (wrong)
        return error_set(error, "%s:%d: %s", title, MAX_OF(line, 1), wrong);
    return anchors->ds.count || error_set(error, "%s: there is no DS or DNSKEY record", title);
}

bool anchors_read(const char *path, struct arena *arena, struct anchors *anchors,
                  struct error *error)
{
    *anchors = (struct anchors){.source = path ? ANCHORS_FILE : ANCHORS_BUILT_IN};
    if (!path)
        return read_text("the built-in anchors", built_in, strlen(built_in), arena, anchors, error);
    FILE *file = fopen(path, "re");
    if (!file)
        return error_set(error, "%s: %s", path, strerror(errno));
    char *text = xmalloc(FILE_SIZE_MAX);
    size_t size = fread(text, 1, FILE_SIZE_MAX, file);
    bool good = false;
    if (ferror(file))
        error_set(error, "%s: %s", path, strerror(errno));
    else if (size == FILE_SIZE_MAX)
        error_set(error, "%s is too large for a file of trust anchors", path);
    else
        good = read_text(path, text, size, arena, anchors, error);
    free(text);
    (void)fclose(file);
    return good;
}
