/* Cuts tag lists apart. */
#include "diagnosis/survey/tag_list.h"

#include <ctype.h>

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

struct span span_trimmed(struct span span)
{
    while (span.size && is_blank(span.at[0]))
        span = span_after(span, 1);
    while (span.size && is_blank(span.at[span.size - 1]))
        span.size--;
    return span;
}

struct span span_take_item(struct span *list, char separator)
{
    struct span item = {list->at, 0};
    while (item.size < list->size && item.at[item.size] != separator)
        item.size++;
    *list = span_after(*list, item.size);
    span_take(list, separator);
    return span_trimmed(item);
}

bool span_is_visible(struct span span, const char *barred)
{
    for (size_t i = 0; i < span.size; i++)
        if ((uint8_t)span.at[i] <= ' ' || (uint8_t)span.at[i] > '~' || strchr(barred, span.at[i]))
            return false;
    return true;
}

struct tag_pair tag_list_take(struct span *list)
{
    struct tag_pair pair = {.whole = span_take_item(list, ';')};
    struct span rest = pair.whole;
    pair.has_value = span_has(rest, '=');
    pair.name = span_take_item(&rest, '=');
    pair.value = span_trimmed(rest);
    return pair;
}

bool is_uri(struct span text)
{
    if (!text.size || !is_letter(text.at[0]) || !span_is_visible(text, "\"<>\\^`{|}"))
        return false;
    while (text.size && (is_letter_or_digit(text.at[0]) || strchr("+-.", text.at[0])))
        text = span_after(text, 1);
    if (!span_take(&text, ':'))
        return false;
    for (size_t i = 0; i < text.size; i++)
        if (text.at[i] == '%' && (i + 2 >= text.size || !isxdigit((uint8_t)text.at[i + 1]) ||
                                  !isxdigit((uint8_t)text.at[i + 2])))
            return false;
    return text.size;
}
