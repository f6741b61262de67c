/* A diff for a terminal: worst first, then largest first. Each domain's lines go into a map on
 * disk, under a key that sorts them. */
#include "catalogue/message.h"
#include "diff/diff.h"

/* A key is these bytes, the mass's heading with a NUL (empty if there is none), and the domain. */
enum {
    KEY_VERDICT,
    KEY_HARM, /* counted down from the worst */
    KEY_SIZE, /* eight bytes: the complement of the mass's domains */
    KEY_HEADING = KEY_SIZE + 8,
};

struct writing {
    struct disk_map *lines, *registrars;
    struct buffer key, text;
};

struct registrar_counts {
    uint64_t broken[HARM_COUNT], repaired;
};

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

static void add_problems(struct buffer *out, const char *label, const struct change_side *side)
{
    for (size_t i = 0; i < side->problem_count; i++) {
        buffer_printf(out, "      %s: ", label);
        text_for_terminal(out, side->problems[i]->kind);
        buffer_printf(out, " (%s)\n", harm_label(side->problems[i]->harm));
    }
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
        buffer_printf(out, ", %s", denial_kind_text(state->denial));
}

static void add_details(struct buffer *out, const struct change *change)
{
    const struct change_side *old = &change->sides[SIDE_OLD], *new = &change->sides[SIDE_NEW];
    add_problems(out, "new problem", new);
    add_problems(out, "former problem", old);
    add_list(out, "added", &new->tags);
    add_list(out, "removed", &old->tags);
    add_list(out, "no longer tested", &change->untested);
    add_list(out, "new servers", &new->servers);
    add_list(out, "former servers", &old->servers);
    if (change->security_differs)
        buffer_printf(out, "      validation: %s -> %s\n", security_text(old->standing->security),
                      security_text(new->standing->security));
    if (change->dnssec_differs) {
        buffer_add_text(out, "      DNSSEC: ");
        add_dnssec(out, &old->standing->dnssec);
        buffer_add_text(out, " -> ");
        add_dnssec(out, &new->standing->dnssec);
        buffer_add_char(out, '\n');
    }
}

/* A member of a mass change gets one line only. */
static void add_change(struct buffer *out, const struct change *change, bool in_mass)
{
    const char *states[SIDE_COUNT] = {0};
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        const struct standing *standing = change->sides[side].standing;
        if (standing)
            states[side] = standing->only_surveyed ? "only surveyed"
                           : change->by_problems   ? harm_label(standing->harm)
                                                   : outcome_text(standing->outcome);
    }
    const char *old = states[SIDE_OLD], *new = states[SIDE_NEW];
    buffer_add_text(out, in_mass ? "      " : "  ");
    text_for_terminal(out, change->domain);
    if (old && new &&strcmp(old, new) != 0)
        buffer_printf(out, " (%s -> %s)\n", old, new);
    else if (old || new)
        buffer_printf(out, " (%s)\n", new ? new : old);
    if (!in_mass && old && new)
        add_details(out, change);
}

static void add_heading(struct buffer *out, const struct mass_change *mass)
{
    bool bare = !strcmp(mass->kind, "finding");
    buffer_printf(out, "  %s domains, %s ", figure_count(mass->domains).text,
                  !strcmp(mass->kind, "move") ? "moved from"
                  : bare && mass->problem     ? "problem"
                                              : mass->kind);
    text_for_terminal(out, mass->name);
    if (!bare && (mass->problem || mass->finding)) {
        buffer_add_text(out, ": ");
        text_for_terminal(out, mass->problem ? mass->problem : mass->finding->tag);
    }
}

static void add_complement(struct buffer *key, uint64_t number)
{
    for (int shift = 56; shift >= 0; shift -= 8)
        buffer_add_char(key, (char)(~number >> shift));
}

static void count_registrar(struct disk_map *registrars, const struct change *change)
{
    struct registrar_counts counts = {0};
    struct bytes name = {change->registrar, strlen(change->registrar)}, value;
    if (disk_map_get(registrars, name, &value))
        memcpy(&counts, value.data, sizeof counts);
    if (change->verdict == VERDICT_BROKEN)
        counts.broken[change->harm]++;
    else
        counts.repaired++;
    disk_map_put(registrars, name, (struct bytes){&counts, sizeof counts});
}

static bool put_entry(struct disk_map *map, struct writing *w)
{
    bool done = disk_map_put(map, (struct bytes){w->key.data, w->key.size},
                             (struct bytes){w->text.data, w->text.size});
    w->key.size = w->text.size = 0;
    return done;
}

static bool keep_change(void *context, const struct change *change, const struct mass_change *mass)
{
    struct writing *w = context;
    buffer_add_char(&w->key, (char)change->verdict);
    buffer_add_char(&w->key, (char)(HARM_DOWN - change->harm));
    add_complement(&w->key, mass ? mass->domains : 0);
    if (mass)
        add_heading(&w->key, mass);
    buffer_add_char(&w->key, '\0');
    buffer_add_text(&w->key, change->domain);
    add_change(&w->text, change, mass);
    if (change->registrar && change->verdict <= VERDICT_REPAIRED)
        count_registrar(w->registrars, change);
    return put_entry(w->lines, w);
}

static void write_totals(FILE *file, const struct diff *diff)
{
    for (enum verdict v = 0; v < VERDICT_COUNT; v++)
        fprintf(file, "%s %s%s", figure_count(diff->verdicts[v]).text, verdict_text(v),
                v + 1 < VERDICT_COUNT ? ", " : "\n");
    const uint64_t *harms = diff->harms[VERDICT_BROKEN];
    if (harms[HARM_NONE] == diff->verdicts[VERDICT_BROKEN])
        return;
    fputs("Of the broken:", file);
    for (int harm = HARM_DOWN; harm > HARM_NONE; harm--)
        fprintf(file, " %s %s%s", figure_count(harms[harm]).text, harm_label(harm),
                harm > HARM_FLAWED ? "," : "\n");
}

static void write_title(FILE *file, enum verdict verdict, enum harm harm)
{
    static const char *const titles[] = {"Broken", "Repaired", "Other changes", "New", "Gone"};
    bool past = verdict == VERDICT_REPAIRED || verdict == VERDICT_GONE;
    fprintf(file, "\n%s", titles[verdict]);
    if (harm)
        fprintf(file, ": %s%s", past ? "was " : "", harm_label(harm));
    fputc('\n', file);
}

static void write_lines(FILE *file, struct writing *w, size_t listed)
{
    struct buffer *last = &w->key; /* the last key, without its domain */
    struct bytes key, text;
    disk_map_seek(w->lines, (struct bytes){0});
    for (uint64_t place = 0; !ferror(file) && disk_map_next(w->lines, &key, &text); place++) {
        const uint8_t *at = key.data;
        const char *heading = (const char *)at + KEY_HEADING;
        size_t size = KEY_HEADING + strlen(heading);
        if (!last->size || memcmp(last->data, at, KEY_SIZE) != 0)
            write_title(file, at[KEY_VERDICT], HARM_DOWN - at[KEY_HARM]);
        if (last->size != size || memcmp(last->data, at, size) != 0) {
            fprintf(file, "%s%s", heading, *heading ? "\n" : "");
            place = last->size = 0;
            buffer_add(last, at, size);
        }
        uint64_t domains = ~((uint64_t)read_u32(at + KEY_SIZE) << 32 | read_u32(at + KEY_SIZE + 4));
        if (!*heading || place < listed)
            fwrite(text.data, 1, text.size, file);
        else if (place == listed)
            fprintf(file, "      and %s more\n", figure_count(domains - listed).text);
    }
    last->size = 0;
}

static void rank_registrars(struct writing *w, struct disk_map *ranked)
{
    struct bytes name, value;
    disk_map_seek(w->registrars, (struct bytes){0});
    while (disk_map_next(w->registrars, &name, &value)) {
        struct registrar_counts counts;
        uint64_t broken = 0;
        memcpy(&counts, value.data, sizeof counts);
        for (int harm = HARM_DOWN; harm >= HARM_NONE; harm--) {
            add_complement(&w->key, counts.broken[harm]);
            broken += counts.broken[harm];
        }
        size_t start = w->key.size;
        buffer_add(&w->key, name.data, name.size);
        buffer_printf(&w->text, "%10s%10s%10s%10s  ", figure_count(broken).text,
                      figure_count(counts.broken[HARM_DOWN]).text,
                      figure_count(counts.broken[HARM_DEGRADED]).text,
                      figure_count(counts.repaired).text);
        text_for_terminal(&w->text, buffer_text(&w->key) + start);
        buffer_add_char(&w->text, '\n');
        put_entry(ranked, w);
    }
}

static bool write_registrars(FILE *file, struct writing *w, size_t listed, struct error *error)
{
    struct disk_map *ranked = disk_map_new("the registrars");
    struct bytes key, text;
    uint64_t count = 0;
    rank_registrars(w, ranked);
    disk_map_seek(ranked, (struct bytes){0});
    for (; disk_map_next(ranked, &key, &text); count++) {
        if (!count)
            fputs("\nBy registrar\n    broken      down  degraded  repaired\n", file);
        if (count < listed)
            fwrite(text.data, 1, text.size, file);
    }
    if (count > listed)
        fprintf(file, "    and %s more\n", figure_count(count - listed).text);
    bool good = disk_map_ok(ranked, error) && disk_map_ok(w->registrars, error);
    disk_map_free(ranked);
    return good;
}

bool diff_write_text(FILE *file, struct diff *diff, size_t listed, struct error *error)
{
    uint64_t changes = 0;
    for (enum verdict v = 0; v < VERDICT_COUNT; v++)
        changes += diff->verdicts[v];
    if (!changes)
        return true;
    struct writing w = {.lines = disk_map_new("the changes"),
                        .registrars = disk_map_new("the registrars")};
    bool good = diff_each(diff, keep_change, &w, error) && disk_map_ok(w.lines, error);
    if (good) {
        write_totals(file, diff);
        write_lines(file, &w, listed);
        good = disk_map_ok(w.lines, error) && write_registrars(file, &w, listed, error);
    }
    disk_map_free(w.lines);
    disk_map_free(w.registrars);
    buffer_free(&w.key);
    buffer_free(&w.text);
    return good;
}
