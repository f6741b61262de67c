/* The probes that a server has passed, and that a steady night does not repeat. */
#include "base/json.h"
#include "scan/domain.h"

/* Their places are bits in records: add to the end. */
static const struct {
    enum testcase testcase;
    bool of_data; /* it asks about the zone's data, which a new serial puts in doubt */
} probes[] = {
    {TESTCASE_CONNECTIVITY02, false}, {TESTCASE_DELEGATION04, false},
    {TESTCASE_NAMESERVER02, false},   {TESTCASE_NAMESERVER03, false},
    {TESTCASE_NAMESERVER05, true},    {TESTCASE_NAMESERVER08, false},
    {TESTCASE_NAMESERVER09, false},   {TESTCASE_NAMESERVER10, false},
    {TESTCASE_NAMESERVER11, false},   {TESTCASE_NAMESERVER12, false},
    {TESTCASE_NAMESERVER13, false},   {TESTCASE_ZONE12, true},
};

/* COUNT_OF(probes) for a test case that is none. */
static size_t place_of(enum testcase testcase)
{
    size_t place = 0;
    while (place < COUNT_OF(probes) && probes[place].testcase != testcase)
        place++;
    return place;
}

bool check_carried(struct check *c, const struct server *server)
{
    struct domain *domain = run_of(c)->domain;
    if (!c->steady)
        return false;
    size_t place = place_of(run_of(c)->testcase);
    unsigned bit = PASSED_FIRST_PROBE << place;
    struct contact *contact = asker_contact(&domain->asker, &server->address);
    if (place == COUNT_OF(probes) || contact->likeness != LIKENESS_SHOWN ||
        !(contact->passed_before & bit) || (c->new_serial && probes[place].of_data))
        return false;
    contact->passed |= bit;
    domain->steady.carried |= bit;
    return true;
}

void check_passed(struct check *c, const struct server *server)
{
    size_t place = place_of(run_of(c)->testcase);
    if (!c->waiting && place < COUNT_OF(probes))
        asker_contact(&run_of(c)->domain->asker, &server->address)->passed |= PASSED_FIRST_PROBE
                                                                              << place;
}

void probes_write_names(struct buffer *out, unsigned bits)
{
    jw_open(out, '[');
    for (size_t place = 0; place < COUNT_OF(probes); place++)
        if (bits & PASSED_FIRST_PROBE << place)
            jw_string(out, testcases[probes[place].testcase].name);
    jw_close(out, ']');
}
