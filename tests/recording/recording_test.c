/* What is recorded comes back, and a bad file is told from a cut one. */
#include "recording/recording.h"

#include "recording/replay.h"
#include "tests/output/files.h"

#define NAME ((const dname *)"\1a\4test")
#define QUESTION "\1a\4test\0\0\1\0\1"
#define A_RECORD(address) "\xc0\x0c\0\1\0\1\0\0\0\x3c\0\4" address
#define ANSWER(id, address) id "\x84\0\0\1\0\1\0\0\0\0" QUESTION A_RECORD(address)
#define REPLY(arena, wire) reply_parse(arena, (const uint8_t *)(wire), sizeof(wire) - 1)

static const bool none_chosen[FAMILY_COUNT];

static struct address address(const char *text)
{
    struct address result;
    assert_true(address_from_text(text, &result));
    return result;
}

static struct exchange exchange(const char *server, uint16_t type, const struct reply *reply)
{
    return (struct exchange){
        .question = question_dns(NAME, type), .reply = reply, .address = address(server)};
}

static struct recording_writer *create_from(const struct settings *settings, bool from_input)
{
    struct error error;
    struct scan_identity identity = {.settings = "5e", .input = "1f", .shard = 2, .shards = 3};
    struct recording_writer *writer =
        recording_create("rec", true, settings, &identity, from_input, &error);
    assert_non_null(writer);
    assert_string_not_equal(identity.id, "");
    return writer;
}

static struct recording_writer *create(const struct settings *settings)
{
    return create_from(settings, false);
}

static void add_domain(struct recording_writer *writer, const char *domain,
                       const struct exchange *exchanges, size_t count)
{
    const struct exchange *pointers[8];
    for (size_t i = 0; i < count; i++)
        pointers[i] = &exchanges[i];
    recording_add_domain(
        writer, &(struct recorded_domain){domain, 5000, NULL, pointers, count, NULL, NULL});
}

static struct replay *reopen(struct recording_writer *writer, struct settings *settings)
{
    struct error error;
    assert_true(recording_close(writer, &error));
    struct replay *replay = replay_open("rec", settings, none_chosen, &error);
    assert_non_null(replay);
    return replay;
}

static bool is_wanted(void *wanted, const char *domain)
{
    return !wanted || !strcmp(wanted, domain);
}

static const struct exchange *find(struct replay *replay, const char *server,
                                   struct question question, bool shared, int64_t at_ms)
{
    const struct exchange_source *source = replay_source(replay);
    struct address to = address(server);
    return source->find(source->self, &to, &question, shared, at_ms);
}

/* The last octet of the address in the answer. */
static int find_a(struct replay *replay, const char *server, bool shared, int64_t at_ms)
{
    const struct exchange *found = find(replay, server, question_dns(NAME, TYPE_A), shared, at_ms);
    return found ? found->reply->answer.at[0].rdata[3] : -1;
}

static size_t count_in_file(const char *text)
{
    size_t frames, count = 0;
    struct buffer content = file_decompress("rec", &frames);
    for (size_t at = 0; at + strlen(text) <= content.size; at++)
        count += !memcmp(content.data + at, text, strlen(text));
    buffer_free(&content);
    return count;
}

static void exchanges_come_back(void **state)
{
    (void)state;
    struct settings settings = {0};
    struct address other = address("2001:db8::9");
    struct exchange all[] = {
        exchange("192.0.2.1", TYPE_MX, reply_without_content(REPLY_SILENT)),
        exchange("192.0.2.1", TYPE_A, REPLY(&settings.arena, ANSWER("id", "wxyz"))),
        exchange("192.0.2.2", TYPE_A, REPLY(&settings.arena, ANSWER("ID", "wxyz"))),
        exchange("2001:db8::1", TYPE_A, reply_without_content(REPLY_WITHHELD)),
    };
    all[2].other_source = &other;
    all[2].rtt_us = 1234;
    all[2].sends = 3;
    all[0].away = true;
    struct recording_writer *writer = create(&settings);
    add_domain(writer, "skipped.test", NULL, 0);
    add_domain(writer, "a.test", all, COUNT_OF(all));
    struct replay *replay = reopen(writer, &settings);
    assert_int_equal(count_in_file("wxyz"), 1);

    struct replayed_domain found;
    assert_true(replay_next(replay, is_wanted, "a.test", &found));
    assert_int_equal(found.started_ms, 5000);
    assert_null(found.given);
    assert_int_equal(find_a(replay, "192.0.2.2", true, 0), 'z');
    const struct exchange *got = find(replay, "192.0.2.2", all[2].question, false, 0);
    assert_true(got->rtt_us == 1234 && got->sends == 3 && !got->shared);
    assert_true(address_equal(got->other_source, &other));
    assert_false(got->away);
    got = find(replay, "192.0.2.1", all[0].question, false, 0);
    assert_true(got->reply->status == REPLY_SILENT && got->away);
    assert_int_equal(find(replay, "2001:db8::1", all[3].question, false, 0)->reply->status,
                     REPLY_WITHHELD);
    assert_null(find(replay, "192.0.2.1", question_tcp(NAME, TYPE_A), false, 0));
    assert_null(find(replay, "192.0.2.1", question_edns(NAME, TYPE_A), false, 0));
    assert_null(
        find(replay, "192.0.2.1", question_dns((const dname *)"\1A\4test", TYPE_A), false, 0));

    struct error error;
    assert_false(replay_next(replay, is_wanted, NULL, &found));
    assert_true(replay_ended_well(replay, &error));
    assert_int_equal(find_a(replay, "192.0.2.1", false, 0), -1);
    replay_close(replay);
    arena_free(&settings.arena);
}

static void a_shared_question_has_versions(void **state)
{
    (void)state;
    struct settings settings = {0};
    struct recording_writer *writer = create(&settings);
    struct exchange old =
        exchange("192.0.2.1", TYPE_A, REPLY(&settings.arena, ANSWER("id", "xxx1")));
    struct exchange new =
        exchange("192.0.2.1", TYPE_A, REPLY(&settings.arena, ANSWER("id", "xxx2")));
    struct exchange own =
        exchange("192.0.2.1", TYPE_A, REPLY(&settings.arena, ANSWER("id", "xxx3")));
    old.from_ms = 100, old.until_ms = 200, new.from_ms = 300, new.until_ms = INT64_MAX;
    recording_add_shared(writer, &old);
    recording_add_shared(writer, &new);
    old.from_ms = 299, old.until_ms = INT64_MAX; /* overlaps, and is stored later */
    recording_add_shared(writer, &old);
    add_domain(writer, "a.test", &own, 1);
    add_domain(writer, "b.test", NULL, 0);
    struct replay *replay = reopen(writer, &settings);
    struct replayed_domain found;
    assert_true(replay_next(replay, is_wanted, NULL, &found));
    const int64_t cases[][2] = {{0, '1'},   {100, '1'}, {240, '1'},
                                {299, '1'}, {300, '2'}, {9999, '2'}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_int_equal(find_a(replay, "192.0.2.1", true, cases[i][0]), cases[i][1]);
    assert_int_equal(find_a(replay, "192.0.2.1", false, 100), '3');
    assert_true(replay_next(replay, is_wanted, NULL, &found));
    assert_int_equal(find_a(replay, "192.0.2.1", false, 100), '1');
    replay_close(replay);
    arena_free(&settings.arena);
}

static void a_transfer_keeps_only_its_first_record(void **state)
{
    (void)state;
    struct settings settings = {0};
    struct exchange transfer =
        exchange("192.0.2.1", TYPE_AXFR,
                 REPLY(&settings.arena, "id\x84\0\0\1\0\2\0\0\0\1" QUESTION A_RECORD("open")
                                            A_RECORD("hide") A_RECORD("hide")));
    struct recording_writer *writer = create(&settings);
    add_domain(writer, "a.test", &transfer, 1);
    struct replay *replay = reopen(writer, &settings);
    assert_int_equal(count_in_file("hide"), 0);
    struct replayed_domain found;
    assert_true(replay_next(replay, is_wanted, NULL, &found));
    const struct reply *reply = find(replay, "192.0.2.1", transfer.question, false, 0)->reply;
    assert_true(reply_authoritative(reply));
    assert_int_equal(reply->answer.count, 1);
    assert_memory_equal(reply->answer.at[0].rdata, "open", 4);
    replay_close(replay);
    arena_free(&settings.arena);
}

static void given_data_comes_back(void **state)
{
    (void)state;
    struct settings settings = {0};
    struct address glue = address("192.0.2.1");
    struct rr ds = {NAME, (const uint8_t *)"\0\1\15\2hash", 60, TYPE_DS, CLASS_IN, 8};
    struct delegation given = {.ds = {&ds, 1}};
    names_add(&settings.arena, &given.names, NAME);
    servers_add(&settings.arena, &given.glue, server_new(&settings.arena, NAME, &glue));
    struct recording_writer *writer = create(&settings);
    recording_add_domain(writer, &(struct recorded_domain){.domain = "a.test", .given = &given});
    struct replay *replay = reopen(writer, &settings);
    struct replayed_domain found;
    assert_true(replay_next(replay, is_wanted, NULL, &found));
    assert_true(names_equal(found.given->names, given.names));
    assert_string_equal(found.given->glue.at[0]->text, "a.test/192.0.2.1");
    assert_int_equal(rr_compare_rdata(found.given->ds.at, &ds), 0);
    replay_close(replay);
    arena_free(&settings.arena);
}

static void delegations_of_the_input_come_back(void **state)
{
    (void)state;
    const dname *host = (const dname *)"\2ns\4host\4test", *zone = name_parent(host);
    struct settings settings = {0};
    struct delegation of_host = {0}, of_domain = {0}, got;
    names_add(&settings.arena, &of_host.names, (const dname *)"\4once");
    names_add(&settings.arena, &of_domain.names, host);
    struct recording_writer *writer = create_from(&settings, true);
    recording_add_parent(writer, zone, &of_host);
    recording_add_parent(writer, zone, &of_host);
    recording_add_domain(writer,
                         &(struct recorded_domain){.domain = "a.test", .given = &of_domain});
    struct replay *replay = reopen(writer, &settings);
    assert_int_equal(count_in_file("once"), 1);
    struct replayed_domain found;
    assert_true(replay_next(replay, is_wanted, NULL, &found));
    assert_null(found.given);
    const struct delegation_source *parent = replay_parent(replay);
    assert_ptr_equal(parent->find(parent->self, host, &settings.arena, &got), zone);
    assert_true(names_equal(got.names, of_host.names));
    assert_non_null(parent->find(parent->self, NAME, &settings.arena, &got));
    assert_true(names_equal(got.names, of_domain.names));
    assert_false(replay_next(replay, is_wanted, NULL, &found));
    assert_null(parent->find(parent->self, NAME, &settings.arena, &got));
    replay_close(replay);
    arena_free(&settings.arena);
}

static void the_header_restores_the_settings(void **state)
{
    (void)state;
    struct address root = address("192.0.2.53");
    struct prefix prefix = prefix_of(&root, 24);
    struct settings recorded = {.plan = {.family_off = {false, true}, .now_s = 77},
                                .net.port = 5353,
                                .allow_private = true,
                                .share_probes = true,
                                .asn_db = "asn",
                                .excluded_prefixes = &prefix,
                                .excluded_prefix_count = 1,
                                .excluded_domains = (const dname *[]){NAME},
                                .excluded_domain_count = 1};
    servers_add(&recorded.arena, &recorded.roots, server_new(&recorded.arena, NAME, &root));
    file_write("asn", "", 0);
    struct settings plain = {0}, chosen = {.plan.now_s = 88, .asn_db = "mine"};
    struct replay *replay = reopen(create_from(&recorded, true), &plain);
    const struct replay_header *header = replay_header(replay);
    assert_true(header->parent_from_input && header->identity.shard == 2 &&
                header->identity.shards == 3);
    assert_string_equal(header->identity.input, "1f");
    replay_close(replay);
    assert_true(plain.allow_private && plain.share_probes && plain.plan.family_off[FAMILY_IPV6]);
    assert_true(plain.plan.now_s == 77 && plain.net.port == 5353 && strstr(plain.asn_db, "/asn"));
    assert_string_equal(plain.roots.at[0]->text, "a.test/192.0.2.53");
    assert_memory_equal(plain.excluded_prefixes, &prefix, sizeof prefix);
    assert_true(name_equal(plain.excluded_domains[0], NAME));

    struct error error;
    replay_close(replay_open("rec", &plain, none_chosen, &error));
    assert_int_equal(plain.excluded_prefix_count, 1);
    replay_close(replay_open("rec", &chosen, (bool[]){false, true}, &error));
    assert_true(chosen.allow_private && chosen.plan.now_s == 88 &&
                !chosen.plan.family_off[FAMILY_IPV6]);
    assert_string_equal(chosen.asn_db, "mine");
    unlink("asn");
    plain.asn_db = NULL;
    assert_null(replay_open("rec", &plain, none_chosen, &error));
    assert_mentions(error, "--asn-db");
    arena_free(&recorded.arena);
    arena_free(&plain.arena);
    arena_free(&chosen.arena);
}

/* Returns how many domains the file gives, or -1 where it is refused or damaged. */
static int count_domains(const void *data, size_t size, struct error *error)
{
    struct settings settings = {0};
    file_write("rec", data, size);
    struct replay *replay = replay_open("rec", &settings, none_chosen, error);
    int count = 0;
    for (struct replayed_domain found; replay && replay_next(replay, is_wanted, NULL, &found);)
        count++;
    if (!replay || !replay_ended_well(replay, error))
        count = -1;
    replay_close(replay);
    arena_free(&settings.arena);
    return count;
}

static void a_cut_is_not_damage(void **state)
{
    (void)state;
    struct error error;
    struct recording_writer *writer = create(&(struct settings){0});
    add_domain(writer, "a.test", NULL, 0);
    add_domain(writer, "b.test", NULL, 0);
    assert_true(recording_close(writer, &error));
    size_t frames;
    struct buffer content = file_decompress("rec", &frames), file = {0};
    add_frame(&file, content.data, content.size - 10);
    size_t first_size = file.size;
    add_frame(&file, content.data + content.size - 10, 10);
    assert_int_equal(count_domains(file.data, file.size, &error), 2);
    assert_int_equal(count_domains(file.data, file.size - 1, &error), 1);
    assert_int_equal(count_domains(file.data, first_size, &error), 1);
    assert_int_equal(count_domains(file.data, first_size - 1, &error), -1);
    assert_int_equal(count_domains("", 0, &error), -1);
    assert_mentions(error, "not a recording");
    file.data[file.size - 1] ^= 1;
    assert_int_equal(count_domains(file.data, file.size, &error), -1);
    assert_mentions(error, "is damaged");

    content.data[strlen("zonesweep recording\n") + 1] = 2;
    file.size = 0;
    add_frame(&file, content.data, content.size);
    assert_int_equal(count_domains(file.data, file.size, &error), -1);
    assert_mentions(error, "version 2");
    buffer_free(&content);
    buffer_free(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(exchanges_come_back),
        scratch_test(a_shared_question_has_versions),
        scratch_test(a_transfer_keeps_only_its_first_record),
        scratch_test(given_data_comes_back),
        scratch_test(delegations_of_the_input_come_back),
        scratch_test(the_header_restores_the_settings),
        scratch_test(a_cut_is_not_damage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
