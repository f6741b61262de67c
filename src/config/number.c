/* Reads numbers and times strictly: strtod alone would take "nan", "0x10" and leading blanks. */
#include "config/number.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

bool number_from_text(const char *text, double least, double most, double *number)
{
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end || text[strspn(text, "0123456789.")] || value < least || value > most)
        return false;
    *number = value;
    return true;
}

bool integer_from_text(const char *text, unsigned least, unsigned most, unsigned *number)
{
    double value;
    if (strchr(text, '.') || !number_from_text(text, least, most, &value))
        return false;
    *number = (unsigned)value;
    return true;
}

/* Reads exactly `digits` digits, then one of `after` unless that is empty. */
static bool take_field(const char **at, size_t digits, const char *after, int *field)
{
    if (strspn(*at, "0123456789") != digits)
        return false;
    *field = (int)strtol(*at, NULL, 10);
    *at += digits;
    return !*after || (**at && strchr(after, *(*at)++));
}

static bool read_offset(const char *at, int *offset_s)
{
    int hours = 0, minutes = 0;
    char sign = *at++;
    bool numeric = (sign == '+' || sign == '-') && take_field(&at, 2, ":", &hours) &&
                   take_field(&at, 2, "", &minutes) && hours < 24 && minutes < 60;
    *offset_s = (sign == '-' ? -60 : 60) * (hours * 60 + minutes);
    return (numeric || sign == 'Z' || sign == 'z') && !*at;
}

bool time_from_text(const char *text, int64_t *seconds)
{
    struct tm parts = {0};
    int second, offset_s;
    if (!take_field(&text, 4, "-", &parts.tm_year) || !take_field(&text, 2, "-", &parts.tm_mon) ||
        !take_field(&text, 2, "Tt ", &parts.tm_mday) ||
        !take_field(&text, 2, ":", &parts.tm_hour) || !take_field(&text, 2, ":", &parts.tm_min) ||
        !take_field(&text, 2, "", &second) || second > 60)
        return false;
    size_t fraction = *text == '.' ? strspn(text + 1, "0123456789") : 0;
    if (!read_offset(text + (fraction ? fraction + 1 : 0), &offset_s))
        return false;
    parts.tm_year -= 1900;
    parts.tm_mon--;
    struct tm carried = parts; /* timegm turns 30 February into March */
    *seconds = (int64_t)timegm(&carried) + second - offset_s;
    return *seconds > 0 && carried.tm_mon == parts.tm_mon && carried.tm_mday == parts.tm_mday &&
           carried.tm_min == parts.tm_min;
}
