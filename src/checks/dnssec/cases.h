/* The DNSSEC test cases and facts, for the area's table. */
#pragma once

#include "checks/check.h"

void dnssec01_digest_types(struct check *c);
void dnssec02_ds_matches_key(struct check *c);
void dnssec03_nsec3_parameters(struct check *c);
void dnssec04_lifetimes(struct check *c);
void dnssec05_algorithms(struct check *c);
void dnssec06_signatures_served(struct check *c);
void dnssec07_signed(struct check *c);
void dnssec08_dnskey_signatures(struct check *c);
void dnssec09_soa_signatures(struct check *c);
void dnssec10_denial(struct check *c);
void dnssec11_ds_needs_keys(struct check *c);
void dnssec12_completeness(struct check *c);
void dnssec13_all_algorithms(struct check *c);
void dnssec14_key_sizes(struct check *c);
void dnssec15_cds_presence(struct check *c);
void dnssec16_cds(struct check *c);
void dnssec17_cdnskey(struct check *c);
void dnssec18_cds_trust(struct check *c);

void dnssec_facts(struct check *c, struct buffer *out);
