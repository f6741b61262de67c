/* A first DS set with the signals of RFC 9615. `d.test` is served by ns1 and ns2.op.test, and by
 * ns1.d.test, which needs no signal. The chain of trust begins at op.test. */
#include "tests/diagnosis/cds_world.h"

#define HOSTS "ns1.op.test. A " WORLD_NS1 "\nns2.op.test. A " WORLD_NS2 "\n"
#define OPERATOR_NS "@ NS ns1.op.test.\n@ NS ns2.op.test.\n"

enum form {
    ABSENT,
    SOUND,
    FORGED,
    EXPIRED,
    STRIPPED,
    OTHER_KEY,
    CDS_ALONE,
};

struct scene {
    struct lab *l;
    struct signer *s; /* of op.test */
    ldns_key *key;
};

static int scene_set_up(void **state)
{
    struct scene *scene = xcalloc(1, sizeof *scene);
    lab_set_up((void **)&scene->l);
    scene->s = signer_new("op.test.");
    scene->key = signer_key(scene->s, 13, 257, 0);
    *state = scene;
    return 0;
}

static int scene_tear_down(void **state)
{
    struct scene *scene = *state;
    lab_tear_down((void **)&scene->l);
    signer_free(scene->s);
    free(scene);
    return 0;
}

/* The apex's record, moved to its place under a server's name. */
static const char *signal_text(struct scene *scene, int server, const char *record, enum form form)
{
    struct signer *s = scene->s;
    const char *moved =
        signer_format(s, "_dsboot.d.test._signal.ns%d%s", server, record + strcspn(record, " \t"));
    switch (form) {
    case ABSENT:
        return "";
    case FORGED:
        return JOIN(s, moved, tampered(s, sig_text(s, scene->key, moved)));
    case EXPIRED:
        return JOIN(s, moved, sig_dated(s, scene->key, moved, 1, WORLD_NOW_S - 1));
    case STRIPPED:
        return moved;
    default:
        return with_sig(s, scene->key, moved);
    }
}

static void serve_signals(struct scene *scene, enum form first, enum form second, bool anchored)
{
    struct lab *l = scene->l;
    struct signer *s = scene->s;
    l->ds = NULL;
    l->all.more = request(l, l->ksk, l->ksk);
    struct world *w = serve(l);
    world_add(w, "test", "d NS ns1.op\nd NS ns2.op\nop NS ns1.op\nop NS ns2.op\n" HOSTS);
    world_zone(w, "op.test", BOTH_ADDRESSES,
               JOIN(s, with_sig(s, scene->key, SOA_RECORD), with_sig(s, scene->key, OPERATOR_NS),
                    with_sig(s, scene->key, key_text(s, scene->key, TYPE_DNSKEY)), HOSTS));
    for (int server = 1; server <= 2; server++) {
        enum form form = server == 1 ? first : second;
        const ldns_key *key = form == OTHER_KEY ? l->zsk : l->ksk;
        world_add(w, "op.test", signal_text(scene, server, cds(l, key), form));
        if (form != CDS_ALONE)
            world_add(w, "op.test", signal_text(scene, server, cdnskey(l, key), form));
    }
    if (anchored)
        world_settings(w)->anchors =
            (struct anchors){ANCHORS_FILE, signer_section(s, ds_text(s, scene->key, TYPE_DS, 2))};
}

static void expect_proof(struct lab *l, const char *proof)
{
    expect_decision_served(l, "bootstrap");
    assert_string_equal(cds_member(l->record, "proof"), proof);
}

static void signals_under_every_name_prove_it(void **state)
{
    struct scene *scene = *state;
    serve_signals(scene, SOUND, SOUND, true);
    expect_proof(scene->l, "signal");
}

static void less_than_that_has_to_wait(void **state)
{
    struct scene *scene = *state;
    serve_signals(scene, ABSENT, ABSENT, true);
    expect_proof(scene->l, "tcp");
    serve_signals(scene, SOUND, ABSENT, true);
    expect_proof(scene->l, "tcp");
    serve_signals(scene, SOUND, SOUND, false);
    expect_proof(scene->l, "tcp");
    serve_signals(scene, SOUND, SOUND, true);
    RULE(scene->l->world, .under = "_signal.ns2.op.test", .type = TYPE_CDNSKEY,
         .rcode = RCODE_SERVFAIL);
    expect_proof(scene->l, "tcp");
}

static void a_signal_that_does_not_validate_is_refused(void **state)
{
    struct scene *scene = *state;
    for (enum form form = FORGED; form <= STRIPPED; form++) {
        serve_signals(scene, SOUND, form, true);
        expect_decision_served(scene->l, "bootstrap_signal_invalid");
        assert_field(scene->l->record, "cds.servers", "[\"ns2.op.test/" WORLD_NS2 "\"]");
    }
}

static void a_signal_for_something_else_is_refused(void **state)
{
    struct scene *scene = *state;
    serve_signals(scene, OTHER_KEY, SOUND, true);
    expect_decision_served(scene->l, "bootstrap_signal_differs");

    const char *nsec = "_dsboot.d.test._signal.ns1 NSEC ns1 RRSIG NSEC CDS";
    serve_signals(scene, CDS_ALONE, SOUND, true);
    world_add(scene->l->world, "op.test", with_sig(scene->s, scene->key, nsec));
    expect_decision_served(scene->l, "bootstrap_signal_differs");
}

#define SCENE_TEST(name) cmocka_unit_test_setup_teardown(name, scene_set_up, scene_tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCENE_TEST(signals_under_every_name_prove_it),
        SCENE_TEST(less_than_that_has_to_wait),
        SCENE_TEST(a_signal_that_does_not_validate_is_refused),
        SCENE_TEST(a_signal_for_something_else_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
