/* Turns the sentences of `host` back into records. */
#include "input/host_listing.h"

#include "input/list_row.h"

/* NULL if the words are no such sentence. */
static const char *type_of(const struct row *words)
{
    static const struct {
        const char *words[3], *type;
    } phrases[] = {
        {{"name", "server"}, "NS"},
        {{"nameserver", "="}, "NS"},
        {{"has", "address"}, "A"},
        {{"internet", "address", "="}, "A"},
        {{"has", "IPv6", "address"}, "AAAA"},
        {{"has", "AAAA", "address"}, "AAAA"},
    };
    for (size_t i = 0; i < COUNT_OF(phrases); i++) {
        size_t count = phrases[i].words[2] ? 3 : 2, same = 0;
        while (words->count == count + 2 && same < count &&
               span_is(words->cells[same + 1], phrases[i].words[same]))
            same++;
        if (same == count && words->cells[0].size && words->cells[count + 1].size)
            return phrases[i].type;
    }
    return NULL;
}

bool host_listing_is_ns(struct span line)
{
    struct row words;
    row_cut(&words, line, ' ');
    const char *type = type_of(&words);
    return type && !strcmp(type, "NS") && span_has(words.cells[3], '.');
}

static void add_name(struct buffer *record, struct span name)
{
    buffer_add(record, name.at, name.size);
    if (name.at[name.size - 1] != '.')
        buffer_add_char(record, '.');
}

bool host_listing_record(struct span line, struct buffer *record)
{
    struct row words;
    row_cut(&words, line, ' ');
    const char *type = type_of(&words);
    if (!type)
        return false;
    struct span data = words.cells[words.count - 1];
    record->size = 0;
    add_name(record, words.cells[0]);
    buffer_printf(record, " %s ", type);
    if (strcmp(type, "NS") != 0)
        buffer_add(record, data.at, data.size);
    else
        add_name(record, data);
    buffer_add_char(record, '\n');
    return true;
}
