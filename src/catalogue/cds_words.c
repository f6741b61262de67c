/* The names of actions, proofs and refusals, and the advice for each refusal. */
#include "catalogue/cds_words.h"

#include <string.h>

const char *const cds_action_names[] = {NULL, "none", "bootstrap", "update", "delete", "refused"};
const char *const cds_proof_names[] = {NULL, "ds", "signal", "tcp"};
const char *const cds_asked_names[] = {"some", "one_family", "all"};

const char *const cds_reason_names[] = {
    [CDS_PARENT_UNCLEAR] = "parent_unclear",
    [CDS_SERVER_UNHEARD] = "server_unheard",
    [CDS_MALFORMED] = "malformed",
    [CDS_SERVERS_DIFFER] = "servers_differ",
    [CDS_TYPES_DIFFER] = "cds_cdnskey_differ",
    [CDS_NOT_SIGNED_BY_DS_KEY] = "not_signed_by_ds_key",
    [CDS_DIGEST_NOT_ACCEPTED] = "digest_not_accepted",
    [CDS_ALGORITHM_NOT_ACCEPTED] = "algorithm_not_accepted",
    [CDS_WOULD_BREAK] = "would_break_validation",
    [CDS_NOT_SIGNED_BY_NEW_KEY] = "not_signed_by_new_key",
    [CDS_OLDER_SIGNAL] = "older_signal",
    [CDS_SIGNAL_INVALID] = "bootstrap_signal_invalid",
    [CDS_SIGNAL_DIFFERS] = "bootstrap_signal_differs",
    [CDS_NO_TCP] = "not_confirmed_over_tcp",
};

const char *const cds_advice[] = {
    [CDS_PARENT_UNCLEAR] =
        "The parent's servers gave no DS set, or not the same one. If that lasts beyond a day, ask "
        "the registry to bring its servers in step.",
    [CDS_SERVER_UNHEARD] =
        "Not every name server of the delegation answered for DNSKEY, CDS and CDNSKEY. Repair "
        "those servers, or have the registrar take them out of the delegation.",
    [CDS_MALFORMED] =
        "The CDS or CDNSKEY set is malformed or too large. Publish at most 16 keys, with digests "
        "of "
        "the right length; or, to remove the DS records, nothing but CDS 0 0 0 00 and CDNSKEY 0 3 "
        "0 AA==.",
    [CDS_SERVERS_DIFFER] =
        "The name servers do not ask for the same keys. Publish the same CDS and CDNSKEY records "
        "on all of them; with several providers, each lists the keys of all. If you did not "
        "publish one of the sets, find out who controls that server.",
    [CDS_TYPES_DIFFER] = "The CDS and the CDNSKEY records name different keys. Publish both for "
                         "the same keys, or only one of the two types.",
    [CDS_NOT_SIGNED_BY_DS_KEY] =
        "The DNSKEY, CDS or CDNSKEY set has no valid signature by a key that has a DS record now. "
        "Sign all three with such a key. If it is lost, change the DS records through the "
        "registrar.",
    [CDS_DIGEST_NOT_ACCEPTED] =
        "The CDS records do not name every key with one digest type that the registry accepts. "
        "Publish such a CDS record for each key, or publish CDNSKEY records.",
    [CDS_ALGORITHM_NOT_ACCEPTED] = "A requested key has an algorithm that the registry does not "
                                   "accept. Roll over to one that it does.",
    [CDS_WOULD_BREAK] =
        "With the requested DS records the zone would not validate. For each algorithm among them, "
        "a requested key must sign the DNSKEY set, and the zone must have valid signatures of that "
        "algorithm, on every server.",
    [CDS_NOT_SIGNED_BY_NEW_KEY] = "The request for a first DS set has no valid signature by a key "
                                  "that it names. Sign the CDS and CDNSKEY records with that key.",
    [CDS_OLDER_SIGNAL] =
        "The request is signed no later than another that has replaced it, so it may be a replay "
        "or an old copy of the zone. If you mean it, sign the CDS and CDNSKEY records anew.",
    [CDS_SIGNAL_INVALID] =
        "The signal at _dsboot.DOMAIN._signal.SERVER does not validate. Repair the signatures of "
        "the zone that holds it, or remove the signal and let the waiting time pass.",
    [CDS_SIGNAL_DIFFERS] =
        "The signal at _dsboot.DOMAIN._signal.SERVER is not what the zone asks for. Publish the "
        "same CDS and CDNSKEY records there as in the zone, or remove the signal.",
    [CDS_NO_TCP] = "The request for a first DS set did not come the same over TCP. Let every name "
                   "server answer on TCP port 53, or publish the signals of RFC 9615.",
};

int cds_word(const char *const *names, size_t count, const char *text)
{
    for (size_t i = 0; text && i < count; i++)
        if (names[i] && !strcmp(names[i], text))
            return (int)i;
    return 0;
}
