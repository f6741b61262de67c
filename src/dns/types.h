/* Numbers from the DNS registries, and their names. */
#pragma once

#include "base/util.h"

enum rr_type {
    TYPE_A = 1,
    TYPE_NS = 2,
    TYPE_CNAME = 5,
    TYPE_SOA = 6,
    TYPE_PTR = 12,
    TYPE_MX = 15,
    TYPE_TXT = 16,
    TYPE_AAAA = 28,
    TYPE_DNAME = 39,
    TYPE_OPT = 41,
    TYPE_DS = 43,
    TYPE_RRSIG = 46,
    TYPE_NSEC = 47,
    TYPE_DNSKEY = 48,
    TYPE_NSEC3 = 50,
    TYPE_NSEC3PARAM = 51,
    TYPE_TLSA = 52,
    TYPE_CDS = 59,
    TYPE_CDNSKEY = 60,
    TYPE_CSYNC = 62,
    TYPE_ZONEMD = 63,
    TYPE_HTTPS = 65,
    TYPE_SPF = 99,
    TYPE_AXFR = 252,
    TYPE_CAA = 257,
};

enum rr_class {
    CLASS_IN = 1,
    CLASS_CH = 3,
};

enum rcode {
    RCODE_NOERROR = 0,
    RCODE_FORMERR = 1,
    RCODE_SERVFAIL = 2,
    RCODE_NXDOMAIN = 3,
    RCODE_NOTIMP = 4,
    RCODE_REFUSED = 5,
    RCODE_BADVERS = 16,
};

enum {
    MNEMONIC_SIZE = 16
};

/* "SOA", or "TYPE65280" written into `spare`. */
const char *type_text(uint16_t type, char spare[MNEMONIC_SIZE]);

/* As Zonemaster spells it: "REFUSED", "NOTIMPL", or "RCODE12" written into `spare`. */
const char *rcode_text(uint16_t rcode, char spare[MNEMONIC_SIZE]);
