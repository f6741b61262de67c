/* Look-ups among the words of the diagnosis. */
#include "catalogue/problems.h"

#include <strings.h>

#include "catalogue/catalogue.h"
#include "problem_rows.h"

static const char *const harm_names[] = {"none", "flawed", "at_risk", "degraded", "down"};
static const char *const who_names[] = {"operator", "registrar", "registry"};
static const char *const resolves_names[] = {NULL, "yes", "partly", "no"};
static const char *const security_names[] = {NULL,           "secure", "insecure",
                                             "partly_bogus", "bogus",  "indeterminate"};

int problem_kind_from_text(const char *name)
{
    for (int i = 0; i < PROBLEM_KIND_COUNT; i++)
        if (!strcasecmp(name, problem_kinds[i].name))
            return i;
    return -1;
}

int harm_from_text(const char *name)
{
    return index_of_name(name, harm_names, HARM_COUNT);
}

int who_from_text(const char *name)
{
    return index_of_name(name, who_names, WHO_COUNT);
}

int resolves_from_text(const char *name)
{
    return index_of_name(name, resolves_names, RESOLVES_COUNT);
}

int security_from_text(const char *name)
{
    return index_of_name(name, security_names, SECURITY_COUNT);
}

const char *harm_text(enum harm harm)
{
    return harm_names[harm];
}

const char *who_text(enum who who)
{
    return who_names[who];
}

const char *resolves_text(enum resolves resolves)
{
    return resolves_names[resolves];
}

const char *security_text(enum security security)
{
    return security_names[security];
}

const char *harm_grade(enum harm worst)
{
    static const char *const grades[HARM_COUNT] = {"A", "B", "C", "D", "F"};
    return grades[worst];
}
