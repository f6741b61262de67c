/* Reads numbers strictly: strtod alone would take "nan", "0x10" and leading blanks. */
#include "config/number.h"

#include <stdlib.h>
#include <string.h>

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
