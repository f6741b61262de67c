/* Looks addresses up with libmaxminddb. */
#include "resolve/asn_db.h"

#include <netinet/in.h>
#include <stdlib.h>

#include "dns/origin.h"
#include "resolve/mmdb_file.h"

enum {
    /* Nodes searched for an AS number on opening. A database that also has other data, such as
     * countries, lacks the number only for a minority of its networks. */
    SAMPLE_NODES = 20000,
    IPV4_DEPTH = 96, /* an IPv6 database holds IPv4 at ::/96 */
};

struct asn_db {
    MMDB_s mmdb;
};

/* Where the layouts keep a value: a key, or a key within a key. */
typedef const char *const field_path[3];

static field_path number_fields[] = {
    {"autonomous_system_number"},
    {"asn"},
    {"traits", "autonomous_system_number"},
};

static field_path organisation_fields[] = {
    {"autonomous_system_organization"},
    {"as_name"},
    {"name"},
    {"traits", "autonomous_system_organization"},
};

/* ORIGIN_FOUND with the first of the fields that the entry has. */
static enum origin_status read_field(MMDB_entry_s *entry, field_path *fields, size_t count,
                                     MMDB_entry_data_s *value)
{
    for (size_t i = 0; i < count; i++) {
        int status = MMDB_aget_value(entry, value, fields[i]);
        if (status == MMDB_SUCCESS && value->has_data)
            return ORIGIN_FOUND;
        if (status != MMDB_SUCCESS && status != MMDB_LOOKUP_PATH_DOES_NOT_MATCH_DATA_ERROR)
            return ORIGIN_ERROR;
    }
    return ORIGIN_EMPTY;
}

static bool read_number(const MMDB_entry_data_s *value, uint32_t *asn)
{
    switch (value->type) {
    case MMDB_DATA_TYPE_UTF8_STRING:
        *asn = 0;
        return !value->data_size || asn_from_text(value->utf8_string, value->data_size, asn);
    case MMDB_DATA_TYPE_UINT16:
        *asn = value->uint16;
        return true;
    case MMDB_DATA_TYPE_UINT32:
        *asn = value->uint32;
        return true;
    case MMDB_DATA_TYPE_INT32:
        *asn = (uint32_t)value->int32;
        return value->int32 >= 0;
    case MMDB_DATA_TYPE_UINT64:
        *asn = (uint32_t)value->uint64;
        return value->uint64 <= UINT32_MAX;
    default:
        return false;
    }
}

/* AS 0 and empty text stand for space that nobody announces. */
static enum origin_status read_asn(MMDB_entry_s *entry, uint32_t *asn)
{
    MMDB_entry_data_s value;
    enum origin_status status = read_field(entry, number_fields, COUNT_OF(number_fields), &value);
    if (status != ORIGIN_FOUND)
        return status;
    if (!read_number(&value, asn))
        return ORIGIN_ERROR;
    return *asn ? ORIGIN_FOUND : ORIGIN_EMPTY;
}

static const char *read_organisation(MMDB_entry_s *entry, struct arena *arena)
{
    MMDB_entry_data_s value;
    if (read_field(entry, organisation_fields, COUNT_OF(organisation_fields), &value) !=
            ORIGIN_FOUND ||
        value.type != MMDB_DATA_TYPE_UTF8_STRING || !value.data_size)
        return NULL;
    return arena_text(arena, value.utf8_string, value.data_size);
}

static bool record_has_asn(uint8_t type, MMDB_entry_s *entry)
{
    uint32_t asn;
    return type == MMDB_RECORD_TYPE_DATA && read_asn(entry, &asn) == ORIGIN_FOUND;
}

static bool has_as_data(const MMDB_s *mmdb)
{
    uint64_t nodes = mmdb->metadata.node_count, samples = MIN_OF(nodes, SAMPLE_NODES);
    for (uint64_t i = 0; i < samples; i++) {
        MMDB_search_node_s node;
        if (MMDB_read_node(mmdb, (uint32_t)(i * nodes / samples), &node) == MMDB_SUCCESS &&
            (record_has_asn(node.left_record_type, &node.left_record_entry) ||
             record_has_asn(node.right_record_type, &node.right_record_entry)))
            return true;
    }
    return false;
}

struct asn_db *asn_db_open(const char *path, struct error *error)
{
    struct asn_db *db = xcalloc(1, sizeof *db);
    if (!mmdb_file_open(path, &db->mmdb, error)) {
        free(db);
        return NULL;
    }
    if (!has_as_data(&db->mmdb)) {
        error_set(error, "%s (of type %s) holds no AS numbers; use an ASN database", path,
                  db->mmdb.metadata.database_type);
        asn_db_close(db);
        return NULL;
    }
    return db;
}

void asn_db_close(struct asn_db *db)
{
    if (db)
        MMDB_close(&db->mmdb);
    free(db);
}

static MMDB_lookup_result_s look_up(const MMDB_s *mmdb, const struct address *address, int *status)
{
    if (address->family == FAMILY_IPV4) {
        struct sockaddr_in ipv4 = {.sin_family = AF_INET};
        memcpy(&ipv4.sin_addr, address->octets, sizeof ipv4.sin_addr);
        return MMDB_lookup_sockaddr(mmdb, (const struct sockaddr *)&ipv4, status);
    }
    struct sockaddr_in6 ipv6 = {.sin6_family = AF_INET6};
    memcpy(&ipv6.sin6_addr, address->octets, sizeof ipv6.sin6_addr);
    return MMDB_lookup_sockaddr(mmdb, (const struct sockaddr *)&ipv6, status);
}

void asn_db_find(const struct asn_db *db, const struct address *address, struct arena *arena,
                 struct origin *origin)
{
    int status;
    MMDB_lookup_result_s result = look_up(&db->mmdb, address, &status);
    uint32_t asn = 0;
    *origin = (struct origin){.status = ORIGIN_EMPTY};
    if (status == MMDB_SUCCESS && result.found_entry)
        origin->status = read_asn(&result.entry, &asn);
    else if (status != MMDB_SUCCESS && status != MMDB_IPV6_LOOKUP_IN_IPV4_DATABASE_ERROR)
        origin->status = ORIGIN_ERROR;
    if (origin->status != ORIGIN_FOUND)
        return;

    unsigned bits = result.netmask;
    if (address->family == FAMILY_IPV4 && db->mmdb.metadata.ip_version == 6)
        bits = bits > IPV4_DEPTH ? bits - IPV4_DEPTH : 0;
    struct prefix prefix = prefix_of(address, bits);
    origin_set_prefix(origin, arena, &prefix);
    origin_add_asn(origin, arena, asn);
    origin->organisation = read_organisation(&result.entry, arena);
}
