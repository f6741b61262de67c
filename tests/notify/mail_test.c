/* Addresses, encodings and templates. tests/e2e/test_notify*.py read whole mails back. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "notify/mime.h"
#include "notify/template.h"

static void takes_mailboxes_as_people_write_them(void **state)
{
    (void)state;
    const char *list = " noc@a.example; Acme, Inc. <o'neil+dns@bücher.example> ,\"x@y; z\" <c@d>";
    const char *const expected[][2] = {
        {"", "noc@a.example"},
        {"Acme, Inc.", "o'neil+dns@xn--bcher-kva.example"},
        {"x@y; z", "c@d"},
    };
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        struct mailbox mailbox;
        assert_true(mailbox_take(&list, &mailbox));
        assert_string_equal(mailbox.name, expected[i][0]);
        assert_string_equal(mailbox.address, expected[i][1]);
    }
    assert_string_equal(list, "");
}

static void refuses_what_is_no_address(void **state)
{
    (void)state;
    const char *const bad[] = {
        "",       "noc",       "noc@",    "@a.example", "a b@c",   "a@b c",
        "a@b@c",  "-v@a",      "|cat@a",  "/tmp/x@a",   "a..b@c",  "a@b\nBcc: c@d",
        "N <a@b", "N <a@b> x", "é@a.org", "N\n<a@b>",   "a@[::1]",
    };
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        struct mailbox mailbox;
        const char *list = bad[i];
        if (mailbox_take(&list, &mailbox))
            fail_msg("took %s", bad[i]);
    }
}

static void assert_text_and_clear(struct buffer *out, const char *expected)
{
    assert_string_equal(buffer_text(out), expected);
    buffer_free(out);
}

static void a_header_stays_one_header(void **state)
{
    (void)state;
    struct buffer out = {0};
    mime_header(&out, "Subject", "a\r\nBcc: b");
    assert_text_and_clear(&out, "Subject: a\\013\\010Bcc: b\n");
    mime_header(&out, "Subject", "=?é");
    assert_text_and_clear(&out, "Subject: =?utf-8?B?PT/DqQ==?=\n");
}

static void the_body_survives_transport(void **state)
{
    (void)state;
    struct buffer out = {0};
    mime_quoted_printable(&out, ".\nFrom me \n--=_é\n");
    assert_text_and_clear(&out, "=2E\n=46rom me=20\n--=3D_=C3=A9\n");
}

static void paragraphs_without_a_value_are_left_out(void **state)
{
    (void)state;
    struct buffer subject = {0}, body = {0};
    template_render("# {a}\nSubject: {none}\nSubject: on {a}\nSubject: late\nOne {a}\nline {b}\n \n"
                    "Gone {none}\n\n\n{ End }",
                    (struct placeholder[]){{"a", "{b}"}, {"b", "2"}, {"none", ""}, {0}}, &subject,
                    &body);
    assert_text_and_clear(&subject, "on {b}");
    assert_text_and_clear(&body, "One {b}\nline 2\n\n{ End }\n");
}

static void reads_po_files(void **state)
{
    (void)state;
    const char text[] = "msgid \"\"\nmsgstr \"X-Machine-Translated: yes\\n\"\n\n"
                        "#, fuzzy\nmsgid \"a\"\nmsgstr \"unsure\"\n"
                        "msgid \"\"\n\"b\\n\" \n\"c\"\nmsgstr \"\\\"B\\\"\"\n"
                        "msgctxt \"menu\"\nmsgid \"d\"\nmsgstr \"D\"\n"
                        "msgid \"e\"\nmsgid_plural \"es\"\nmsgstr[0] \"E\"\nmsgstr[1] \"Es\"\n"
                        "msgid \"f\"\nmsgstr \"\"\n"
                        "#, fuzzy\n#~ msgid \"old\"\n#~ msgstr \"OLD\"\nmsgid \"g\"\nmsgstr \"G\"";
    const char *const expected[][2] = {
        {"a", "a"}, {"b\nc", "\"B\""}, {"d", "d"}, {"e", "e"}, {"f", "f"}, {"g", "G"},
    };
    struct translation t = {0};
    struct error error;
    assert_true(translation_parse(&t, "x.po", text, strlen(text), &error));
    assert_true(t.by_machine);
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        assert_string_equal(translate(&t, expected[i][0]), expected[i][1]);
    const char cut[] = "msgid \"a\"\nmsgstr \"b\\";
    assert_false(translation_parse(&t, "x.po", cut, strlen(cut), &error));
    assert_string_equal(error.text, "x.po:2: this is no line of a PO file");
    translation_free(&t);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(takes_mailboxes_as_people_write_them),
        cmocka_unit_test(refuses_what_is_no_address),
        cmocka_unit_test(a_header_stays_one_header),
        cmocka_unit_test(the_body_survives_transport),
        cmocka_unit_test(paragraphs_without_a_value_are_left_out),
        cmocka_unit_test(reads_po_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
