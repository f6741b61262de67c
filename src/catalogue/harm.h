/* The words of the diagnosis: how much a problem harms, and whether a domain works. */
#pragma once

/* From the least to the worst. HARM_NONE is that of a domain with no problem. */
enum harm {
    HARM_NONE,
    HARM_FLAWED,
    HARM_AT_RISK,
    HARM_DEGRADED,
    HARM_DOWN,
    HARM_COUNT,
};

/* `status.resolves`. */
enum resolves {
    RESOLVES_UNSETTLED, /* null */
    RESOLVES_YES,
    RESOLVES_PARTLY,
    RESOLVES_NO,
    RESOLVES_COUNT,
};

/* `status.dnssec`. */
enum security {
    SECURITY_UNSETTLED, /* null */
    SECURITY_SECURE,
    SECURITY_INSECURE,
    SECURITY_PARTLY_BOGUS,
    SECURITY_BOGUS,
    SECURITY_INDETERMINATE,
    SECURITY_COUNT,
};

/* As a record has them. An unsettled status gives NULL, and HARM_NONE "none". */
const char *harm_text(enum harm harm);
const char *resolves_text(enum resolves resolves);
const char *security_text(enum security security);

/* -1 for a word that is none of them. NULL gives an unsettled status. */
int harm_from_text(const char *text);
int resolves_from_text(const char *text);
int security_from_text(const char *text);
