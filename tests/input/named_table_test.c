/* Tables that are read by the headers of their columns. */
#include "base/buffer.h"
#include "input/named_table.h"
#include "tests/input/harness.h"

static const struct named_column columns[] = {{"registrar", "sponsor|", false},
                                              {"email", "e-mail address|mail|", false},
                                              {"note", NULL, true}};

static bool keep_row(void *context, const struct named_row *row, struct error *error)
{
    buffer_printf(context, "[%s|%s|%s]", row->cells[0], row->cells[1], row->cells[2]);
    return strcmp(row->cells[0], "bad") != 0 || error_set(error, "refused");
}

/* `wanted` is the rows, or a part of the error. */
static void expect_table(const char *text, const char *wanted)
{
    char path[32];
    struct buffer rows = {0};
    struct error error;
    int fd = memfd_create("table", 0);
    dprintf(fd, "%s", text);
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    if (named_table_read(path, columns, COUNT_OF(columns), keep_row, &rows, &error))
        assert_string_equal(buffer_text(&rows), wanted);
    else if (!*wanted || !strstr(error.text, wanted))
        fail_msg("%s: %s", text, error.text);
    buffer_free(&rows);
    close(fd);
}

static void finds_the_columns(void **state)
{
    (void)state;
    const char *const tables[] = {
        "registrar,email\nOak Ltd,a@x.xa\n",
        "Export of May\r\n\r\nE-Mail Address;Id;SPONSOR\r\na@x.xa;1;Oak Ltd\r\n;;\r\n",
        "mail\temail\tregistrar\rno\ta@x.xa\tOak Ltd",
        " registrar | email\n---+---\n Oak Ltd | a@x.xa\n(1 row)\n",
        "registrar,email\nOak\xc2\xa0Ltd\1,a@x.xa\n",
        "email registrar\na@x.xa Oak Ltd\n",
        "# registrar,email\nOak Ltd,a@x.xa # new\n",
        "# ours\n\nOak Ltd,a@x.xa\n",
        "registrar,email\nOak Ltd,a@x.xa\nregistrar,email\nEl",
    };
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        expect_table(tables[i], "[Oak Ltd|a@x.xa|]");
}

static void keeps_the_text_of_cells(void **state)
{
    (void)state;
    expect_table("registrar,email,note\n\"A, \"\"B\"\"\nC\",\\N,Names #1\n",
                 "[A, \"B\" C||Names #1]");
    expect_table("registrar;email\nH\xf4te \x80;x\n", "[Hôte €|x|]");
    expect_table("", "");
}

static void refuses_with_the_cause(void **state)
{
    (void)state;
    expect_table("who,email\nOak,a@x.xa\n",
                 "columns 'registrar' and 'email'; it starts with 'who,");
    expect_table("registrar,email\n\nbad,x\n", ":3: refused");
    expect_table("<html>", "an HTML page");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_the_columns),
        cmocka_unit_test(keeps_the_text_of_cells),
        cmocka_unit_test(refuses_with_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
