/* What the tests of lookups share: misbehaving servers, and a lookup whose result can be seen. */
#pragma once

#include "resolve/resolver.h"
#include "scan/domain.h"
#include "tests/support/crowd.h"

#define SOA "@ SOA ns.host.test. dns 1 14400 3600 1209600 3600\n"

static inline struct world *world_of(void **state)
{
    return ((struct crowd *)*state)->world;
}

static inline void empty_section(ldns_pkt *reply, ldns_pkt_section section, ldns_rr_list *records)
{
    while (ldns_rr_list_rr_count(records))
        ldns_rr_free(ldns_rr_list_pop_rr(records));
    ldns_pkt_set_section_count(reply, section, 0);
}

static inline void push_record(ldns_pkt *reply, ldns_pkt_section section, const char *text)
{
    ldns_rr *rr = NULL;
    assert_int_equal(ldns_rr_new_frm_str(&rr, text, 0, NULL, NULL), LDNS_STATUS_OK);
    ldns_pkt_push_rr(reply, section, rr);
}

/* The reply keeps its answer section, and gets AA and this record as its authority. */
static inline void claim(ldns_pkt *reply, ldns_pkt_rcode rcode, const char *authority)
{
    empty_section(reply, LDNS_SECTION_AUTHORITY, ldns_pkt_authority(reply));
    push_record(reply, LDNS_SECTION_AUTHORITY, authority);
    ldns_pkt_set_rcode(reply, rcode);
    ldns_pkt_set_aa(reply, true);
}

/* BASIC02 for a new domain whose one server has this name. Its zone is at 11.9.0.1. */
static inline json_t *test_user_of(struct world *w, const char *server)
{
    char text[300];
    snprintf(text, sizeof text, "user NS %s", server);
    world_add(w, "test", text);
    snprintf(text, sizeof text, SOA "@ NS %s", server);
    world_zone(w, "user.test", "11.9.0.1", text);
    return world_test(w, "user.test", "basic02");
}

static inline void assert_works(const json_t *record)
{
    assert_tags(record, "");
    assert_field(record, "nameservers.0.address", "\"11.9.0.1\"");
    assert_field(record, "limits", "[]");
}
