/* Reads the records of a zone file, and passes on those that make up delegations. */
#include "input/zone_file.h"

#include "dns/normalize.h"
#include "input/host_listing.h"
#include "input/list_row.h"

enum {
    TTL_UNSTATED = 3600
};

bool zone_file_skip(const struct zone_file *file, const char *what, struct span field)
{
    char excerpt[EXCERPT_SIZE];
    lines_warn(file->lines, file->number, "%s '%s'%s; the line is skipped", what,
               excerpt_of(field, excerpt),
               text_is_utf8(field.at, field.size) ? "" : " (its encoding is not UTF-8)");
    return true;
}

static bool skip_entry(const struct zone_file *file, const char *why)
{
    lines_warn(file->lines, file->number, "%s; the line is skipped", why);
    return true;
}

void zone_file_set_origin(struct zone_file *file, const dname *origin, enum name_form form)
{
    struct zone *zone = file->zone;
    memcpy(file->origin, origin, name_size(origin));
    file->has_origin = true;
    file->origin_is_odd = form == NAME_ODD;
    file->origin_is_apex = false;
    file->owner_text_size = 0;
    if (!zone->has_first_origin)
        memcpy(zone->first_origin, origin, name_size(origin));
    zone->has_first_origin = true;
}

/* For a relative owner where no origin is known. Exports often leave out every final dot. */
static bool assume_origin(struct zone_file *file, struct span owner, uint16_t type)
{
    char excerpt[EXCERPT_SIZE];
    excerpt_of(owner, excerpt);
    if (span_is(owner, "@") || (type != TYPE_SOA && !span_has(owner, '.')))
        return lines_fail(file->lines, file->number,
                          "the name '%s' is relative, and there is no $ORIGIN before it; give the "
                          "zone's name with --origin",
                          excerpt);
    lines_note(file->lines, file->number,
               "there is no $ORIGIN, so '%s' and other names without a final dot are taken to be "
               "complete; if they are not, give the zone's name with --origin",
               excerpt);
    zone_file_set_origin(file, NAME_ROOT, NAME_PLAIN);
    return true;
}

static void set_owner(struct zone_file *file, struct span field)
{
    if (field.size == file->owner_text_size && !memcmp(field.at, file->owner_text, field.size))
        return;
    file->owner_form = field_name(field, file->origin, file->owner);
    if (file->origin_is_odd && file->owner_form == NAME_PLAIN && !field_is_absolute(field))
        file->owner_form = NAME_ODD;
    file->owner_has_ns = false;
    file->owner_text_size = field.size <= sizeof file->owner_text ? field.size : 0;
    /* Not memcpy: for a size with a known bound, GCC puts a slow string instruction in its place.
     */
    memmove(file->owner_text, field.at, file->owner_text_size);
}

static bool take_soa(struct zone_file *file)
{
    if (!file->has_origin || file->origin_is_apex) {
        zone_file_set_origin(file, file->owner, file->owner_form);
        file->origin_is_apex = true;
    }
    transfer_soa(&file->transfer);
    file->owner_has_ns = false;
    return zone_cuts_soa(&file->zone->cuts, file->owner);
}

static bool take_ns(struct zone_file *file, const struct rr *rr)
{
    struct zone_cuts *cuts = &file->zone->cuts;
    char text[NAME_TEXT_SIZE];
    if (file->owner_form == NAME_ODD) {
        /* As it was written, where that is known: it shows a wrong encoding. */
        struct span owner = {file->owner_text, file->owner_text_size};
        if (!owner.size || file->origin_is_odd)
            owner = (struct span){text, name_to_text(file->owner, text)};
        return zone_file_skip(file, "a character that no domain name may have is in", owner);
    }
    bool repeated = file->owner_has_ns;
    file->owner_has_ns = true;
    if (!repeated && cuts->has_apex && !name_is_within(rr->owner, cuts->apex)) {
        name_to_text(rr->owner, text);
        lines_note(file->lines, file->number, "'%s' lies outside the zone", text);
    }
    return zone_cuts_ns(cuts, rr, repeated);
}

static bool take_data(struct zone_file *file, const struct record_text *record)
{
    struct zone_cuts *cuts = &file->zone->cuts;
    uint8_t rdata[RDATA_SIZE_MAX];
    size_t size = record_text_rdata(record, file->origin, rdata);
    if (!record->data_count)
        return skip_entry(file, "the record has no data");
    if (!size) {
        const struct span *first = record->data, *last = first + record->data_count - 1;
        return zone_file_skip(
            file, "bad record data",
            (struct span){first->at, (size_t)(last->at - first->at) + last->size});
    }
    uint32_t ttl = record->has_ttl ? record->ttl : file->zone->ttl;
    struct rr rr = {file->owner, rdata, ttl, record->type, CLASS_IN, (uint16_t)size};
    if (rr.type == TYPE_NS)
        return take_ns(file, &rr);
    /* A server would not hand out an address from outside its zone. */
    if (!cuts->has_apex || name_is_within(rr.owner, cuts->apex))
        sink_record(cuts->sink, &rr);
    return true;
}

bool zone_file_record(struct zone_file *file, const struct entry *entry)
{
    struct record_text record;
    bool known = record_text_read(entry, &record);
    if (entry->has_owner) {
        struct span owner = entry->fields[0];
        bool lacks_origin = !file->has_origin && !field_is_absolute(owner);
        if (lacks_origin && known && record.type && record.data_count &&
            !assume_origin(file, owner, record.type))
            return false;
        set_owner(file, owner);
        if (file->owner_form == NAME_BAD)
            return zone_file_skip(file, "bad owner name", owner);
        if (lacks_origin && !file->has_origin) {
            file->owner_form = NAME_BAD;
            file->owner_text_size = 0;
        }
    }
    if (entry->fault)
        return skip_entry(file, entry->fault);
    if (!known && record.data_count)
        return zone_file_skip(file, "expected a TTL, a class or a record type, not", *record.data);
    if (!known)
        return zone_file_skip(file, "no record type follows", entry->fields[entry->count - 1]);
    if (record.has_ttl && !file->zone->has_ttl_directive && !record.other_class)
        file->zone->ttl = record.ttl;
    if (!record.type || record.other_class)
        return true;
    if (file->owner_form == NAME_BAD)
        return skip_entry(file, "the record has no usable owner name before it");
    return record.type == TYPE_SOA ? take_soa(file) : take_data(file, &record);
}

/* Whether a line that should continue an entry starts a new one, so that a ')' is missing. */
static bool starts_entry(const struct entry *part)
{
    return part->has_owner && (part->fields[0].at[0] == '$' || entry_is_surely_record(part));
}

/* Reads on to the closing parenthesis, and cuts the whole entry anew. */
static bool join_lines(struct zone_file *file, struct entry *entry, struct span line)
{
    struct lines *lines = file->lines;
    struct buffer *joined = &file->joined;
    const char *fault = NULL;
    joined->size = 0;
    if (!entry->has_owner)
        buffer_add_char(joined, ' ');
    for (;;) {
        fault = fault ? fault : entry->fault;
        for (size_t i = 0; i < entry->count; i++) {
            buffer_add(joined, entry->fields[i].at, entry->fields[i].size);
            buffer_add_char(joined, ' ');
        }
        if (!entry->depth || entry->fault)
            break;
        if (joined->size > LINE_SIZE_MAX)
            return lines_fail(lines, file->number, "the record is too long: the limit is %d bytes",
                              LINE_SIZE_MAX);
        if (!lines_next(lines, &line))
            return !lines->failed &&
                   lines_fail(lines, file->number,
                              "the file is cut short: this parenthesis is never closed");
        entry_cut(entry, line, entry->depth);
        if (starts_entry(entry)) {
            lines_warn(lines, file->number, "a parenthesis is not closed");
            lines_unread(lines, line);
            break;
        }
    }
    buffer_add_char(joined, '\n');
    entry_cut(entry, (struct span){joined->data, joined->size - 1}, 0);
    entry->fault = fault;
    return true;
}

static bool take_line(struct zone_file *file, struct span line)
{
    struct entry entry;
    if (line.at[0] == ';')
        return transfer_comment(&file->transfer, file->lines, line);
    if (line.at[0] == '#' || span_starts(line, "//"))
        return true;
    file->number = file->lines->number;
    if (lines_end_abruptly(file->lines) && file->number > 1 && !row_is_blank(line))
        lines_note(file->lines, file->number,
                   "the last line has no line end, so the file may be cut short");
    if (file->is_listing) {
        if (!host_listing_record(line, &file->joined))
            return true;
        line = (struct span){file->joined.data, file->joined.size - 1};
    }
    entry_cut(&entry, line, 0);
    if (!file->is_listing && entry.depth && !join_lines(file, &entry, line))
        return false;
    if (!entry.count)
        return !entry.fault || skip_entry(file, entry.fault);
    return entry.fields[0].at[0] == '$' ? zone_directive(file, &entry)
                                        : zone_file_record(file, &entry);
}

bool zone_file_read(struct zone_file *file)
{
    bool ok = true;
    for (struct span line; ok && lines_next(file->lines, &line);)
        ok = take_line(file, line);
    buffer_free(&file->joined);
    return ok && !file->lines->failed && transfer_end(&file->transfer, file->lines);
}

bool zone_read(struct lines *lines, const char *path, int fd, bool is_listing)
{
    struct zone zone = {.cuts.sink = lines_sink(lines), .ttl = TTL_UNSTATED};
    struct zone_file file = {
        .zone = &zone, .lines = lines, .path = path, .fd = fd, .is_listing = is_listing};
    const char *given = lines_sink(lines)->options->origin;
    if (given) {
        dname origin[NAME_SIZE_MAX];
        struct name_problem problem;
        if (!name_normalize(given, origin, &problem))
            return error_set(lines_sink(lines)->error, "--origin is no domain name: %s",
                             name_problem_text(&problem));
        zone_file_set_origin(&file, origin, NAME_PLAIN);
    }
    bool ok = zone_file_read(&file) &&
              zone_cuts_end(&zone.cuts, zone.has_first_origin ? zone.first_origin : NULL);
    zone_cuts_free(&zone.cuts);
    return ok;
}
