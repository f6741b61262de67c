/* The words of the diagnosis, to and from text. */
#include "catalogue/harm.h"

#include <string.h>

static const char *const harms[HARM_COUNT] = {"none", "flawed", "at_risk", "degraded", "down"};
static const char *const resolutions[RESOLVES_COUNT] = {NULL, "yes", "partly", "no"};
static const char *const securities[SECURITY_COUNT] = {NULL,           "secure", "insecure",
                                                       "partly_bogus", "bogus",  "indeterminate"};

static int find(const char *const *words, int count, const char *text)
{
    for (int i = 0; i < count; i++)
        if (words[i] && text ? !strcmp(words[i], text) : words[i] == text)
            return i;
    return -1;
}

const char *harm_text(enum harm harm)
{
    return harms[harm];
}

const char *resolves_text(enum resolves resolves)
{
    return resolutions[resolves];
}

const char *security_text(enum security security)
{
    return securities[security];
}

int harm_from_text(const char *text)
{
    return find(harms, HARM_COUNT, text);
}

int resolves_from_text(const char *text)
{
    return find(resolutions, RESOLVES_COUNT, text);
}

int security_from_text(const char *text)
{
    return find(securities, SECURITY_COUNT, text);
}
