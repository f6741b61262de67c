/* Reads the fields of a record in zone text: names, TTL, class, type and data. */
#pragma once

#include "dns/name.h"
#include "input/zone_tokens.h"

enum {
    RDATA_SIZE_MAX = 512, /* of the types that are read: a name, an address or a digest */
};

/* What follows the owner. */
struct record_text {
    uint16_t type; /* NS, SOA, A, AAAA or DS; 0 for any other */
    bool has_ttl, has_class;
    bool other_class; /* not IN */
    uint32_t ttl;
    const struct span *data;
    size_t data_count;
};

/* False if there is no known type; data[0] is then the field at fault, if there is one. */
bool record_text_read(const struct entry *entry, struct record_text *record);

/* Seconds, or units as in 1h30m. */
bool field_ttl(struct span field, uint32_t *ttl);

/* Whether it ends with a dot that is not escaped. */
bool field_is_absolute(struct span field);

enum name_form {
    NAME_BAD,
    NAME_ODD, /* legal in the DNS, but it has characters that BASIC00 refuses */
    NAME_PLAIN,
};

/* A name in lower case. U-labels become A-labels. `name` and `origin` must not overlap. */
enum name_form field_name(struct span field, const dname *origin, dname name[NAME_SIZE_MAX]);

/* The wire form of an NS, A, AAAA or DS record's data. Returns its size, or 0 if it is bad. */
size_t record_text_rdata(const struct record_text *record, const dname *origin,
                         uint8_t rdata[RDATA_SIZE_MAX]);

/* Whether the line is a record that no list would hold. */
bool entry_is_surely_record(const struct entry *entry);
