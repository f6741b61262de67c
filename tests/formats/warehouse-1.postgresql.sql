\set ON_ERROR_STOP on
\set QUIET on
\encoding UTF8
BEGIN;
SET LOCAL client_min_messages = warning;
SET LOCAL idle_in_transaction_session_timeout = 0;
CREATE TEMPORARY TABLE loaded_domains (
    record bigint,
    "scan_id" text NOT NULL,
    "domain" text NOT NULL,
    "time" timestamptz,
    "outcome" text NOT NULL,
    "reason" text,
    "score" bigint,
    "grade" text,
    "settings" text,
    "input" text,
    "shard" text,
    "level" text,
    "tests" text,
    "skipped" text,
    "parent_source" text,
    "queries" bigint,
    "limits" text,
    "ipv6" boolean,
    "signed" boolean,
    "ds" boolean,
    "cds" boolean,
    "algorithms" text,
    "denial" text,
    "nsec3_iterations" bigint,
    "nsec3_salt_length" bigint,
    "nsec3_opt_out" boolean,
    "signature_expiry" timestamptz,
    "soa_mname" text,
    "soa_rname" text,
    "soa_serial" bigint,
    "soa_refresh" bigint,
    "soa_retry" bigint,
    "soa_expire" bigint,
    "soa_minimum" bigint,
    "mx" text,
    "spf" boolean
) ON COMMIT DROP;
CREATE TEMPORARY TABLE loaded_nameservers (
    record bigint,
    "scan_id" text NOT NULL,
    "domain" text NOT NULL,
    "position" bigint NOT NULL,
    "name" text NOT NULL,
    "address" text,
    "operator" text NOT NULL,
    "parent" boolean,
    "child" boolean,
    "answered" boolean,
    "not_contacted" text,
    "rtt_ms" double precision,
    "asn" bigint,
    "as_org" text,
    "prefix" text,
    "software" text
) ON COMMIT DROP;
CREATE TEMPORARY TABLE loaded_messages (
    record bigint,
    "scan_id" text NOT NULL,
    "domain" text NOT NULL,
    "position" bigint NOT NULL,
    "testcase" text NOT NULL,
    "tag" text NOT NULL,
    "level" text NOT NULL,
    "args" jsonb,
    "shared_probe" boolean NOT NULL
) ON COMMIT DROP;
COPY loaded_domains FROM STDIN;
1	20261221T170407Z-72c8739c1d1a	healthy-nsec3.example	2026-12-21T17:04:07Z	pass	\N	100	A	a705e3b7181e50b4	442ac7af01c3abd7	\N	NOTICE	\N	BASIC03	dns	108		true	true	true	false	13	nsec3	0	0	false	2027-01-20T17:04:04Z	ns1.operator1.test	hostmaster.mail.test	2000	14400	3600	1209600	3600	mx.mail.test	true
2	20261221T170407Z-72c8739c1d1a	unsigned.example	2026-12-21T17:04:07Z	warning	\N	95	A	a705e3b7181e50b4	442ac7af01c3abd7	\N	NOTICE	\N	BASIC03 DNSSEC01 DNSSEC02 DNSSEC03 DNSSEC04 DNSSEC05 DNSSEC06 DNSSEC08 DNSSEC09 DNSSEC10 DNSSEC12 DNSSEC13 DNSSEC14 DNSSEC15 DNSSEC16 DNSSEC17 DNSSEC18	dns	84		true	false	false	\N	\N	\N	\N	\N	\N	\N	ns1.operator1.test	hostmaster.mail.test	2000	14400	3600	1209600	3600	mx.mail.test	true
3	20261221T170407Z-72c8739c1d1a	expired.example	2026-12-21T17:04:07Z	fail	\N	0	F	a705e3b7181e50b4	442ac7af01c3abd7	\N	NOTICE	\N	BASIC03	dns	108		true	true	true	false	13	nsec	\N	\N	\N	2026-12-19T17:04:04Z	ns1.operator1.test	hostmaster.mail.test	2000	14400	3600	1209600	3600	mx.mail.test	true
4	20261221T170407Z-72c8739c1d1a	lame.example	2026-12-21T17:04:07Z	fail	\N	0	F	a705e3b7181e50b4	442ac7af01c3abd7	\N	NOTICE	\N	ADDRESS01 ADDRESS02 ADDRESS03 CONNECTIVITY01 CONNECTIVITY02 CONNECTIVITY03 CONNECTIVITY04 CONSISTENCY01 CONSISTENCY02 CONSISTENCY03 CONSISTENCY04 CONSISTENCY05 CONSISTENCY06 DELEGATION01 DELEGATION02 DELEGATION03 DELEGATION04 DELEGATION05 DELEGATION06 DELEGATION07 DNSSEC01 DNSSEC02 DNSSEC03 DNSSEC04 DNSSEC05 DNSSEC06 DNSSEC07 DNSSEC08 DNSSEC09 DNSSEC10 DNSSEC11 DNSSEC12 DNSSEC13 DNSSEC14 DNSSEC15 DNSSEC16 DNSSEC17 DNSSEC18 NAMESERVER01 NAMESERVER02 NAMESERVER03 NAMESERVER04 NAMESERVER05 NAMESERVER06 NAMESERVER07 NAMESERVER08 NAMESERVER09 NAMESERVER10 NAMESERVER11 NAMESERVER12 NAMESERVER13 NAMESERVER15 SYNTAX01 SYNTAX02 SYNTAX03 SYNTAX04 SYNTAX05 SYNTAX06 SYNTAX07 SYNTAX08 ZONE01 ZONE02 ZONE03 ZONE04 ZONE05 ZONE06 ZONE07 ZONE08 ZONE09 ZONE10 ZONE11 ZONE12	dns	20		\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
5	20261221T170407Z-72c8739c1d1a	script-version.example	2026-12-21T17:04:07Z	pass	\N	99	A	a705e3b7181e50b4	442ac7af01c3abd7	\N	NOTICE	\N	BASIC03	dns	156		true	true	true	false	13	nsec	\N	\N	\N	2027-01-20T17:04:04Z	ns1.operator2.test	hostmaster.mail.test	2000	14400	3600	1209600	3600	mx.mail.test	true
6	480e43bc3e4a344f66ecefc8df229385	few-fields.example	\N	warning	\N	95	A	\N	\N	\N	\N	\N	BASIC03	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
7	20261221T170407Z-72c8739c1d1a	later-release.example	2026-12-21T17:04:07Z	warning	\N	95	A	a705e3b7181e50b4	442ac7af01c3abd7	\N	NOTICE	\N	BASIC03	dns	108		true	true	true	false	13	nsec	\N	\N	\N	2027-01-20T17:04:04Z	ns1.operator1.test	hostmaster.mail.test	2000	14400	3600	1209600	3600	mx.mail.test	true
8	20261221T170407Z-72c8739c1d1a	unfinished.example	2026-12-21T17:04:07Z	unknown	the scan was stopped	\N	\N	a705e3b7181e50b4	442ac7af01c3abd7	\N	NOTICE	\N	BASIC03	dns	108		\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
\.
COPY loaded_nameservers FROM STDIN;
1	20261221T170407Z-72c8739c1d1a	healthy-nsec3.example	1	ns1.operator1.test	11.20.0.1	operator1.test	true	true	true	\N	3.2	64532	Sample Network 20	11.20.0.0/16	\N
1	20261221T170407Z-72c8739c1d1a	healthy-nsec3.example	2	ns1.operator1.test	2e00:20::1	operator1.test	true	true	true	\N	10.6	64532	Sample Network 20	2e00:20::/32	\N
1	20261221T170407Z-72c8739c1d1a	healthy-nsec3.example	3	ns2.operator1.test	11.21.0.1	operator1.test	true	true	true	\N	4.3	64533	Sample Network 21	11.21.0.0/16	\N
1	20261221T170407Z-72c8739c1d1a	healthy-nsec3.example	4	ns2.operator1.test	2e00:21::1	operator1.test	true	true	true	\N	10.8	64533	Sample Network 21	2e00:21::/32	\N
2	20261221T170407Z-72c8739c1d1a	unsigned.example	1	ns1.operator1.test	11.20.0.1	operator1.test	true	true	true	\N	3.2	64532	Sample Network 20	11.20.0.0/16	\N
2	20261221T170407Z-72c8739c1d1a	unsigned.example	2	ns1.operator1.test	2e00:20::1	operator1.test	true	true	true	\N	10.6	64532	Sample Network 20	2e00:20::/32	\N
2	20261221T170407Z-72c8739c1d1a	unsigned.example	3	ns2.operator1.test	11.21.0.1	operator1.test	true	true	true	\N	9.9	64533	Sample Network 21	11.21.0.0/16	\N
2	20261221T170407Z-72c8739c1d1a	unsigned.example	4	ns2.operator1.test	2e00:21::1	operator1.test	true	true	true	\N	10.8	64533	Sample Network 21	2e00:21::/32	\N
3	20261221T170407Z-72c8739c1d1a	expired.example	1	ns1.operator1.test	11.20.0.1	operator1.test	true	true	true	\N	3.2	64532	Sample Network 20	11.20.0.0/16	\N
3	20261221T170407Z-72c8739c1d1a	expired.example	2	ns1.operator1.test	2e00:20::1	operator1.test	true	true	true	\N	10.6	64532	Sample Network 20	2e00:20::/32	\N
3	20261221T170407Z-72c8739c1d1a	expired.example	3	ns2.operator1.test	11.21.0.1	operator1.test	true	true	true	\N	13.6	64533	Sample Network 21	11.21.0.0/16	\N
3	20261221T170407Z-72c8739c1d1a	expired.example	4	ns2.operator1.test	2e00:21::1	operator1.test	true	true	true	\N	10.8	64533	Sample Network 21	2e00:21::/32	\N
4	20261221T170407Z-72c8739c1d1a	lame.example	1	ns1.operator1.test	11.20.0.1	operator1.test	true	false	true	\N	3.3	64532	Sample Network 20	11.20.0.0/16	\N
4	20261221T170407Z-72c8739c1d1a	lame.example	2	ns1.operator1.test	2e00:20::1	operator1.test	true	false	true	\N	10.8	64532	Sample Network 20	2e00:20::/32	\N
4	20261221T170407Z-72c8739c1d1a	lame.example	3	ns2.operator1.test	11.21.0.1	operator1.test	true	false	true	\N	13.7	64533	Sample Network 21	11.21.0.0/16	\N
4	20261221T170407Z-72c8739c1d1a	lame.example	4	ns2.operator1.test	2e00:21::1	operator1.test	true	false	true	\N	10.9	64533	Sample Network 21	2e00:21::/32	\N
5	20261221T170407Z-72c8739c1d1a	script-version.example	1	hostile.budget.test	11.11.0.1	budget.test	true	true	true	\N	4.8	64523	Sample Network 11	11.11.0.0/16	<script>alert(1)</script>
5	20261221T170407Z-72c8739c1d1a	script-version.example	2	hostile.budget.test	2e00:11::1	budget.test	true	true	true	\N	1.0	64523	Sample Network 11	2e00:11::/32	<script>alert(1)</script>
5	20261221T170407Z-72c8739c1d1a	script-version.example	3	ns1.operator2.test	11.22.0.1	operator2.test	true	true	true	\N	4.5	64534	Sample Network 22	11.22.0.0/16	\N
5	20261221T170407Z-72c8739c1d1a	script-version.example	4	ns1.operator2.test	2e00:22::1	operator2.test	true	true	true	\N	10.8	64534	Sample Network 22	2e00:22::/32	\N
5	20261221T170407Z-72c8739c1d1a	script-version.example	5	ns2.operator2.test	11.23.0.1	operator2.test	true	true	true	\N	4.5	64535	Sample Network 23	11.23.0.0/16	\N
5	20261221T170407Z-72c8739c1d1a	script-version.example	6	ns2.operator2.test	2e00:23::1	operator2.test	true	true	true	\N	10.9	64535	Sample Network 23	2e00:23::/32	\N
6	480e43bc3e4a344f66ecefc8df229385	few-fields.example	1	ns1.operator1.test	11.20.0.1	operator1.test	\N	\N	\N	\N	\N	64532	Sample Network 20	11.20.0.0/16	\N
7	20261221T170407Z-72c8739c1d1a	later-release.example	1	ns1.operator1.test	11.20.0.1	operator1.test	true	true	true	\N	3.2	64532	Sample Network 20	11.20.0.0/16	\N
\.
COPY loaded_messages FROM STDIN;
2	20261221T170407Z-72c8739c1d1a	unsigned.example	1	DNSSEC07	DS07_NOT_SIGNED_ON_SERVER	WARNING	{"ns_list":["ns1.operator1.test/11.20.0.1","ns1.operator1.test/2e00:20::1","ns2.operator1.test/11.21.0.1","ns2.operator1.test/2e00:21::1"]}	false
2	20261221T170407Z-72c8739c1d1a	unsigned.example	2	DNSSEC07	DS07_NOT_SIGNED	WARNING	{}	false
3	20261221T170407Z-72c8739c1d1a	expired.example	1	DNSSEC02	DS02_RRSIG_NOT_VALID_BY_DNSKEY	ERROR	{"keytag":17553,"ns_ip_list":["11.20.0.1","11.21.0.1","2e00:20::1","2e00:21::1"]}	false
3	20261221T170407Z-72c8739c1d1a	expired.example	2	DNSSEC02	DS02_DNSKEY_NOT_SIGNED_BY_ANY_DS	ERROR	{"ns_ip_list":["11.20.0.1","11.21.0.1","2e00:20::1","2e00:21::1"]}	false
3	20261221T170407Z-72c8739c1d1a	expired.example	3	DNSSEC04	RRSIG_EXPIRED	ERROR	{"expiration":1797699844,"keytag":17553,"types":"DNSKEY"}	false
3	20261221T170407Z-72c8739c1d1a	expired.example	4	DNSSEC04	RRSIG_EXPIRED	ERROR	{"expiration":1797699844,"keytag":17553,"types":"SOA"}	false
3	20261221T170407Z-72c8739c1d1a	expired.example	5	DNSSEC08	DS08_DNSKEY_RRSIG_EXPIRED	ERROR	{"keytag":17553,"ns_ip_list":["11.20.0.1","11.21.0.1","2e00:20::1","2e00:21::1"]}	false
3	20261221T170407Z-72c8739c1d1a	expired.example	6	DNSSEC09	DS09_SOA_RRSIG_EXPIRED	ERROR	{"keytag":17553,"ns_ip_list":["11.20.0.1","11.21.0.1","2e00:20::1","2e00:21::1"]}	false
3	20261221T170407Z-72c8739c1d1a	expired.example	7	DNSSEC10	DS10_NSEC_NO_VERIFIED_SIGNATURE	ERROR	{"ns_list":["ns1.operator1.test/11.20.0.1","ns1.operator1.test/2e00:20::1","ns2.operator1.test/11.21.0.1","ns2.operator1.test/2e00:21::1"]}	false
3	20261221T170407Z-72c8739c1d1a	expired.example	8	DNSSEC10	DS10_NSEC_RRSIG_EXPIRED	ERROR	{"keytag":17553,"ns_list":["ns1.operator1.test/11.20.0.1","ns1.operator1.test/2e00:20::1","ns2.operator1.test/11.21.0.1","ns2.operator1.test/2e00:21::1"]}	false
3	20261221T170407Z-72c8739c1d1a	expired.example	9	DNSSEC12	DS12_ALGO_WITHOUT_VALID_RRSIG	WARNING	{"algo_mnemo":"ECDSAP256SHA256","algo_num":13,"ns_ip_list":["11.20.0.1","11.21.0.1","2e00:20::1","2e00:21::1"]}	false
4	20261221T170407Z-72c8739c1d1a	lame.example	1	BASIC02	B02_NO_WORKING_NS	CRITICAL	{"domain":"lame.example"}	false
4	20261221T170407Z-72c8739c1d1a	lame.example	2	BASIC02	B02_UNEXPECTED_RCODE	ERROR	{"ns":"ns1.operator1.test/11.20.0.1","rcode":"REFUSED"}	false
4	20261221T170407Z-72c8739c1d1a	lame.example	3	BASIC02	B02_UNEXPECTED_RCODE	ERROR	{"ns":"ns1.operator1.test/2e00:20::1","rcode":"REFUSED"}	false
4	20261221T170407Z-72c8739c1d1a	lame.example	4	BASIC02	B02_UNEXPECTED_RCODE	ERROR	{"ns":"ns2.operator1.test/11.21.0.1","rcode":"REFUSED"}	false
4	20261221T170407Z-72c8739c1d1a	lame.example	5	BASIC02	B02_UNEXPECTED_RCODE	ERROR	{"ns":"ns2.operator1.test/2e00:21::1","rcode":"REFUSED"}	false
5	20261221T170407Z-72c8739c1d1a	script-version.example	1	NAMESERVER15	N15_SOFTWARE_VERSION	NOTICE	{"ns_list":["hostile.budget.test/11.11.0.1","hostile.budget.test/2e00:11::1"],"query_name":"version.bind","string":"<script>alert(1)</script>"}	false
5	20261221T170407Z-72c8739c1d1a	script-version.example	2	NAMESERVER15	N15_SOFTWARE_VERSION	NOTICE	{"ns_list":["hostile.budget.test/11.11.0.1","hostile.budget.test/2e00:11::1"],"query_name":"version.server","string":"<script>alert(1)</script>"}	false
6	480e43bc3e4a344f66ecefc8df229385	few-fields.example	1	ZONE12	Z12_SPF_RECORD_FOUND	WARNING	{"ns_ip_list":["11.20.0.1","11.21.0.1","2e00:20::1","2e00:21::1"]}	false
7	20261221T170407Z-72c8739c1d1a	later-release.example	1	FUTURE01	FUTURE_TAG	WARNING	{"later":true}	false
\.
ANALYZE loaded_domains, loaded_nameservers, loaded_messages;
DO $$ BEGIN PERFORM pg_advisory_xact_lock(hashtext('zonesweep')); END $$;
CREATE TABLE IF NOT EXISTS zonesweep_domains (
    "scan_id" text NOT NULL,
    "domain" text NOT NULL,
    "time" timestamptz,
    "outcome" text NOT NULL,
    "reason" text,
    "score" bigint,
    "grade" text,
    "settings" text,
    "input" text,
    "shard" text,
    "level" text,
    "tests" text,
    "skipped" text,
    "parent_source" text,
    "queries" bigint,
    "limits" text,
    "ipv6" boolean,
    "signed" boolean,
    "ds" boolean,
    "cds" boolean,
    "algorithms" text,
    "denial" text,
    "nsec3_iterations" bigint,
    "nsec3_salt_length" bigint,
    "nsec3_opt_out" boolean,
    "signature_expiry" timestamptz,
    "soa_mname" text,
    "soa_rname" text,
    "soa_serial" bigint,
    "soa_refresh" bigint,
    "soa_retry" bigint,
    "soa_expire" bigint,
    "soa_minimum" bigint,
    "mx" text,
    "spf" boolean,
    PRIMARY KEY (scan_id, domain)
);
CREATE TABLE IF NOT EXISTS zonesweep_nameservers (
    "scan_id" text NOT NULL,
    "domain" text NOT NULL,
    "position" bigint NOT NULL,
    "name" text NOT NULL,
    "address" text,
    "operator" text NOT NULL,
    "parent" boolean,
    "child" boolean,
    "answered" boolean,
    "not_contacted" text,
    "rtt_ms" double precision,
    "asn" bigint,
    "as_org" text,
    "prefix" text,
    "software" text,
    PRIMARY KEY (scan_id, domain, position)
);
CREATE TABLE IF NOT EXISTS zonesweep_messages (
    "scan_id" text NOT NULL,
    "domain" text NOT NULL,
    "position" bigint NOT NULL,
    "testcase" text NOT NULL,
    "tag" text NOT NULL,
    "level" text NOT NULL,
    "args" jsonb,
    "shared_probe" boolean NOT NULL,
    PRIMARY KEY (scan_id, domain, position)
);
CREATE TEMPORARY TABLE chosen ON COMMIT DROP AS
    SELECT DISTINCT ON (scan_id, domain) record, scan_id, domain,
        d.outcome IS NOT NULL AS replaces
    FROM loaded_domains l LEFT JOIN zonesweep_domains d USING (scan_id, domain)
    WHERE d.outcome IS NULL OR (d.outcome = 'unknown' AND l.outcome <> 'unknown')
    ORDER BY scan_id, domain, l.outcome = 'unknown', record;
ANALYZE chosen;
DELETE FROM zonesweep_domains WHERE (scan_id, domain) IN
    (SELECT scan_id, domain FROM chosen WHERE replaces);
INSERT INTO zonesweep_domains ("scan_id", "domain", "time", "outcome", "reason", "score", "grade", "settings", "input", "shard", "level", "tests", "skipped", "parent_source", "queries", "limits", "ipv6", "signed", "ds", "cds", "algorithms", "denial", "nsec3_iterations", "nsec3_salt_length", "nsec3_opt_out", "signature_expiry", "soa_mname", "soa_rname", "soa_serial", "soa_refresh", "soa_retry", "soa_expire", "soa_minimum", "mx", "spf")
    SELECT "scan_id", "domain", "time", "outcome", "reason", "score", "grade", "settings", "input", "shard", "level", "tests", "skipped", "parent_source", "queries", "limits", "ipv6", "signed", "ds", "cds", "algorithms", "denial", "nsec3_iterations", "nsec3_salt_length", "nsec3_opt_out", "signature_expiry", "soa_mname", "soa_rname", "soa_serial", "soa_refresh", "soa_retry", "soa_expire", "soa_minimum", "mx", "spf"
    FROM loaded_domains WHERE record IN (SELECT record FROM chosen);
DELETE FROM zonesweep_nameservers WHERE (scan_id, domain) IN
    (SELECT scan_id, domain FROM chosen WHERE replaces);
INSERT INTO zonesweep_nameservers ("scan_id", "domain", "position", "name", "address", "operator", "parent", "child", "answered", "not_contacted", "rtt_ms", "asn", "as_org", "prefix", "software")
    SELECT "scan_id", "domain", "position", "name", "address", "operator", "parent", "child", "answered", "not_contacted", "rtt_ms", "asn", "as_org", "prefix", "software"
    FROM loaded_nameservers WHERE record IN (SELECT record FROM chosen);
DELETE FROM zonesweep_messages WHERE (scan_id, domain) IN
    (SELECT scan_id, domain FROM chosen WHERE replaces);
INSERT INTO zonesweep_messages ("scan_id", "domain", "position", "testcase", "tag", "level", "args", "shared_probe")
    SELECT "scan_id", "domain", "position", "testcase", "tag", "level", "args", "shared_probe"
    FROM loaded_messages WHERE record IN (SELECT record FROM chosen);
COMMIT;
