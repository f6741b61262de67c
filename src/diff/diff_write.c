/* A diff as lines of JSON, or for a terminal. */
#include <stdlib.h>

#include "base/json.h"
#include "catalogue/message.h"
#include "diff/diff.h"

static const char *const side_names[SIDE_COUNT] = {"old", "new"};
static const char *const denial_names[] = {NULL, "nsec", "nsec3"};

static void put_list(struct buffer *out, const char *key, const struct text_list *list)
{
    jw_open(jw_key(out, key), '[');
    for (size_t i = 0; i < list->count; i++)
        jw_string(out, list->items[i]);
    jw_close(out, ']');
}

static void put_truth(struct buffer *out, const char *key, enum truth truth)
{
    if (truth == TRUTH_UNKNOWN)
        jw_null(jw_key(out, key));
    else
        jw_bool(jw_key(out, key), truth == TRUTH_YES);
}

static void put_dnssec(struct buffer *out, const struct change *change)
{
    jw_open(out, '{');
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        const struct dnssec_state *state = &change->sides[side].standing->dnssec;
        jw_open(jw_key(out, side_names[side]), '{');
        put_truth(out, "signed", state->is_signed);
        put_truth(out, "ds", state->ds);
        jw_open(jw_key(out, "algorithms"), '[');
        for (int i = 0; i <= UINT8_MAX; i++)
            if (algorithm_in(state->algorithms, i))
                jw_number(out, i);
        jw_close(out, ']');
        jw_string(jw_key(out, "denial"), denial_names[state->denial]);
        jw_close(out, '}');
    }
    jw_close(out, '}');
}

static void put_servers(struct buffer *out, const struct change *change)
{
    jw_open(out, '{');
    put_list(out, "added", &change->sides[SIDE_NEW].servers);
    put_list(out, "removed", &change->sides[SIDE_OLD].servers);
    jw_close(out, '}');
}

static void put_cause(struct buffer *out, const struct mass_change *mass)
{
    jw_open(out, '{');
    jw_string(jw_key(out, "kind"), mass->kind);
    jw_string(jw_key(out, "name"), mass->name);
    jw_string(jw_key(out, "tag"), mass->finding ? mass->finding->tag : NULL);
    jw_number(jw_key(out, "domains"), (int64_t)mass->domains);
    jw_close(out, '}');
}

static void put_change(struct buffer *out, const struct change *change,
                       const struct mass_change *mass)
{
    const char *verdict = verdict_text(change->verdict);
    jw_open(out, '{');
    jw_string(jw_key(out, "domain"), change->domain);
    jw_string(jw_key(out, "change"), change->verdict < VERDICT_NEW ? "changed" : verdict);
    jw_string(jw_key(out, "verdict"), verdict);
    put_list(out, "added", &change->sides[SIDE_NEW].tags);
    put_list(out, "removed", &change->sides[SIDE_OLD].tags);
    put_list(out, "untested", &change->untested);
    jw_open(jw_key(out, "outcome"), '{');
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        const struct standing *standing = change->sides[side].standing;
        jw_string(jw_key(out, side_names[side]), standing ? outcome_text(standing->outcome) : NULL);
    }
    jw_close(out, '}');
    if (change->sides[SIDE_OLD].servers.count || change->sides[SIDE_NEW].servers.count)
        put_servers(jw_key(out, "nameservers"), change);
    else
        jw_null(jw_key(out, "nameservers"));
    if (change->dnssec_differs)
        put_dnssec(jw_key(out, "dnssec"), change);
    else
        jw_null(jw_key(out, "dnssec"));
    if (mass)
        put_cause(jw_key(out, "cause"), mass);
    else
        jw_null(jw_key(out, "cause"));
    buffer_add_text(out, "}\n");
}

static void add_list(struct buffer *out, const char *label, const struct text_list *list)
{
    if (list->count)
        buffer_printf(out, "      %s:", label);
    for (size_t i = 0; i < list->count; i++) {
        buffer_add_char(out, ' ');
        text_for_terminal(out, list->items[i]);
    }
    buffer_add_text(out, list->count ? "\n" : "");
}

static void add_dnssec(struct buffer *out, const struct dnssec_state *state)
{
    static const char *const signing[] = {"unknown", "unsigned", "signed"};
    static const char *const ds[] = {"", ", no DS", ", DS"};
    buffer_printf(out, "%s%s", signing[state->is_signed], ds[state->ds]);
    for (int i = 0; i <= UINT8_MAX; i++)
        if (algorithm_in(state->algorithms, i))
            buffer_printf(out, ", algorithm %d", i);
    if (state->denial)
        buffer_printf(out, ", %s", denial_names[state->denial]);
}

/* A member of a mass change gets one line only. */
static void add_change(struct buffer *out, const struct change *change,
                       const struct mass_change *mass)
{
    const struct change_side *old = &change->sides[SIDE_OLD], *new = &change->sides[SIDE_NEW];
    const struct standing *latest = new->standing ? new->standing : old->standing;
    bool in_both = old->standing && new->standing;
    buffer_add_text(out, mass ? "      " : "  ");
    text_for_terminal(out, change->domain);
    if (in_both && old->standing->outcome != new->standing->outcome)
        buffer_printf(out, " (%s -> %s)\n", outcome_text(old->standing->outcome),
                      outcome_text(new->standing->outcome));
    else if (latest)
        buffer_printf(out, " (%s)\n", outcome_text(latest->outcome));
    if (mass || !in_both)
        return;
    add_list(out, "added", &new->tags);
    add_list(out, "removed", &old->tags);
    add_list(out, "no longer tested", &change->untested);
    add_list(out, "new servers", &new->servers);
    add_list(out, "former servers", &old->servers);
    if (change->dnssec_differs) {
        buffer_add_text(out, "      DNSSEC: ");
        add_dnssec(out, &old->standing->dnssec);
        buffer_add_text(out, " -> ");
        add_dnssec(out, &new->standing->dnssec);
        buffer_add_char(out, '\n');
    }
}

static void write_entry(FILE *file, const struct diff *diff, const struct diff_entry *entry,
                        void (*add)(struct buffer *, const struct change *,
                                    const struct mass_change *))
{
    struct arena arena = {0};
    struct buffer out = {0};
    struct change change;
    change_find(&change, entry->pair, &diff->rules, &arena);
    add(&out, &change, entry->mass);
    fputs(buffer_text(&out), file);
    buffer_free(&out);
    arena_free(&arena);
}

void diff_write_json(FILE *file, const struct diff *diff)
{
    for (size_t i = 0; i < diff->entry_count && !ferror(file); i++)
        write_entry(file, diff, &diff->entries[i], put_change);
}

static void write_mass(FILE *file, const struct mass_change *mass)
{
    struct buffer out = {0};
    buffer_printf(&out, "  %s domains, %s ", figure_count(mass->domains).text,
                  strcmp(mass->kind, "move") ? mass->kind : "moved from");
    text_for_terminal(&out, mass->name);
    if (mass->finding && strcmp(mass->kind, "finding") != 0) {
        buffer_add_text(&out, ": ");
        text_for_terminal(&out, mass->finding->tag);
    }
    fprintf(file, "%s\n", buffer_text(&out));
    buffer_free(&out);
}

static int compare_masses(const struct mass_change *a, const struct mass_change *b)
{
    if (!a || !b)
        return a ? -1 : 1;
    if (a->domains != b->domains)
        return a->domains > b->domains ? -1 : 1;
    int order = strcmp(a->name, b->name);
    if (!order)
        order = strcmp(a->kind, b->kind);
    return order ? order : (a->finding ? a->finding->id : -1) - (b->finding ? b->finding->id : -1);
}

static int compare_entries(const void *left, const void *right)
{
    const struct diff_entry *a = left, *b = right;
    if (a->verdict != b->verdict)
        return (int)a->verdict - (int)b->verdict;
    return a->mass != b->mass ? compare_masses(a->mass, b->mass)
                              : strcmp(a->pair->name, b->pair->name);
}

void diff_write_text(FILE *file, struct diff *diff, size_t listed)
{
    static const char *const titles[] = {"Broken", "Repaired", "Other changes", "New", "Gone"};
    qsort(diff->entries, diff->entry_count, sizeof *diff->entries, compare_entries);
    for (enum verdict v = 0; diff->entry_count && v < VERDICT_COUNT; v++)
        fprintf(file, "%s %s%s", figure_count(diff->verdicts[v]).text, verdict_text(v),
                v + 1 < VERDICT_COUNT ? ", " : "\n");
    for (size_t i = 0, place = 0; i < diff->entry_count && !ferror(file); i++, place++) {
        const struct diff_entry *entry = &diff->entries[i];
        if (!i || entry->verdict != entry[-1].verdict)
            fprintf(file, "\n%s\n", titles[entry->verdict]);
        if (entry->mass && (!i || entry->mass != entry[-1].mass)) {
            write_mass(file, entry->mass);
            place = 0;
        }
        if (!entry->mass || place < listed)
            write_entry(file, diff, entry, add_change);
        else if (place == listed)
            fprintf(file, "      and %s more\n", figure_count(entry->mass->domains - listed).text);
    }
}
