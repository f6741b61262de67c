/* Lists and tables: layout, encodings and bad names. */
#include <jansson.h>

#include "base/json.h"
#include "base/lines.h"
#include "tests/input/harness.h"

#define AB "a.xa b.xa"

static void reads_typed_lists(void **state)
{
    EXAMPLES(
        EXAMPLE("# mine\n\n  A.XA.  \nb.xa\t# May\na.xa\n; old\n// older\n;c.xa\n", AB),
        EXAMPLE("\xef\xbb\xbf"
                "a.xa\r\n\xef\xbb\xbf"
                "b.xa\r\n\x1a",
                AB),
        EXAMPLE("a.xa\rb.xa", AB), EXAMPLE("\"a.xa\",\n'b.xa'\n", AB),
        EXAMPLE("a.xa ; note\n\xc2\xa0"
                "b.xa#note\n",
                AB),
        EXAMPLE("1. a.xa\n2. b.xa\n", AB), EXAMPLE("a.xa my own\nb.xa\n", AB),
        EXAMPLE("xa\na.xa\n.\n", "xa a.xa ."), EXAMPLE("NAME\nSITE\nXA\n", "name site xa"),
        EXAMPLE("Domain\na.xa\ndomain\nb.xa\n", AB),
        EXAMPLE("Customers\n=====\na.xa\nb.xa\n", AB, ":1: 'Customers' is taken to be a title"),
        EXAMPLE("Sites of nic.xa\na.xa\nb.xa\n", AB, "title"),
        EXAMPLE("a.xa c.xa\nb.xa\n", AB, ":1: 'c.xa' is not read"));
}

static void keeps_bad_names(void **state)
{
    EXAMPLES(EXAMPLE("a..xa\nb.xa\na..xa\n", "!a..xa b.xa", ":3: 'a..xa' is no valid"),
             EXAMPLE("my site.xa\nb.xa\n", "!my site.xa b.xa", ":1: "),
             EXAMPLE("bad!\n", "!bad!", ":1: "),
             EXAMPLE("a.xa one\nmy site.xa\nb.xa two\n", "a.xa !my site.xa b.xa", ":2: "),
             EXAMPLE("1,.xa\n2,b.xa\n", "!.xa b.xa", ":1: "),
             EXAMPLE("a.xa\nb.xa\nc,d.xa\n", AB " !c,d.xa", ":3: "),
             EXAMPLE("a.xa\nb.xa\nc.xa. NS ns.xb.\n", AB " !c.xa. NS ns.xb.", ":3: "),
             EXAMPLE("a.xa\nhttps://b.xa/\n", "a.xa !https://b.xa/", ":2: "),
             EXAMPLE("r\xe4k.xa\n", "!r\\228k.xa", "not UTF-8"));
}

static void finds_the_column(void **state)
{
    EXAMPLES(
        EXAMPLE("1,a.xa\n2,b.xa\n", AB), EXAMPLE("1\ta.xa\t1.5\n2\tb.xa\t192.0.2.1\n", AB),
        EXAMPLE("Report, 1.2.2026\n\nsep=;\nNr;Kunde;Mail\n1;a.xa;x@c.xa\n2;b.xa;y@c.xa\n", AB),
        EXAMPLE("server,domain\nns.xb,a.xa\nns.xc,b.xa\n", AB),
        EXAMPLE("server ; domain\nns.xb ; a.xa\nns.xc ; b.xa\n", AB),
        EXAMPLE("IDN_Domain,Domain\nc.xa,a.xa\nd.xa,b.xa\n", AB),
        EXAMPLE("Kund,2026\na.xa,1\nb.xa,2\nTotal,3\n", AB),
        EXAMPLE("#,name\n#N/A,a.xa\n2,b.xa\n#,name\n,\n", AB),
        EXAMPLE(";domain;n\n;a.xa;1\n;b.xa;2\n", AB), EXAMPLE("a.xa,a.xa\nb.xa,b.xa\n", AB),
        EXAMPLE(" id | domain\n----+----\n 1 | a.xa\n 2 | b.xa\n(2 rows)\n", AB),
        EXAMPLE("Owner  Domain\nAcme   a.xa\nBolt   b.xa\n", AB),
        EXAMPLE("domain\tns\tstatus\na.xa\tns.xb\tok\nb.xa\tns.xb\tok\n", AB),
        EXAMPLE("rank,domain\n1,xa\n2,xb\n", "xa xb", "--origin"),
        EXAMPLE("1,xa\n2,a.xa\n", "xa a.xa"),
        EXAMPLE("1,a.xa\n2\n3,\n4,b.xa\n", AB, ":3: column 2 has no domain"),
        EXAMPLE("1,2\n3,4\n", NULL, "no domains"), EXAMPLE("rank,domain\n", NULL, "no domains"));
}

static void never_takes_the_registrars(void **state)
{
    const char *labels = "domain,registrar\nal,r.xb\nbo,r.xb\n";
    EXAMPLES(EXAMPLE(labels, "al bo", "--origin"), EXAMPLE(labels, "al.xa bo.xa", .origin = "xa"),
             EXAMPLE("domain,registrar\ndomain,R\nmydomain,R\n1,R\nc.co,R\nd.xa,R\nel,R\n",
                     "domain.xa mydomain.xa 1.xa c.co.xa d.xa el.xa", .origin = "xa"),
             EXAMPLE("al\nbo\n", "al.xa bo.xa", .origin = "xa"),
             EXAMPLE("name,registrar_domain\na.xa,r.xb\nb.xa,s.xb\n", AB),
             EXAMPLE("registrar;sld;tld\nr.xb;al;xa\ns.xb;bo;.co.xa\n", "al.xa bo.co.xa"),
             EXAMPLE("r.xb,a.xa\nr.xb,b.xa\n", AB, "--column"),
             EXAMPLE("name,partner\nal,r.xb\nbo,s.xb\n", NULL, "ambiguous"),
             EXAMPLE("al,r.xb\nbo,s.xb\n", NULL, "ambiguous", .origin = "xa"),
             EXAMPLE("name,value\na.xa,r.xb\na.xa,s.xb\n", NULL, "ambiguous"),
             EXAMPLE("Name,Kunde\nAcme,a.xa\nBolt,b.xa\n", AB),
             EXAMPLE("a.xa,ns1.x.xb\na.xa,ns2.x.xb\n", "a.xa", "not read"),
             EXAMPLE("al,r.xb\nbo,r.xb\n", NULL, "1 (as in 'al') and 2 (as in 'r.xb')"),
             EXAMPLE("name,registrar\nal,r.xb\nbo,s.xb\n", NULL, "1 ('name') and 2 ('registrar')"),
             EXAMPLE("name,registrar\nal,r.xb\nbo,s.xb\n", "al.xa bo.xa", .column = "name",
                     .origin = "xa"),
             EXAMPLE("id,registrar\n1,r.xb\n2,s.xb\n", NULL, "--column"));
}

static void takes_no_other_column_for_urls(void **state)
{
    EXAMPLES(
        EXAMPLE("url,kind\nhttps://a.xa/,NEWS\nhttps://b.xa/,SPORT\n", NULL, "URLs in column 1"),
        EXAMPLE("a.xa/x.html,c.xb\nb.xa/y,d.xb\n", NULL, "URLs"),
        EXAMPLE("x@a.xa,NEWS\ny@b.xa,SPORT\n", NULL, "--column"),
        EXAMPLE("https://a.xa/,a.xa\nhttps://www.b.xa/,b.xa\n", AB),
        EXAMPLE("url,domain\nhttps://c.xa/,a.xa\nhttps://d.xa/,b.xa\n", AB));
}

static void reads_the_output_of_host(void **state)
{
    EXAMPLES(EXAMPLE("Using domain server:\nName: ns.xc\n\nxa name server n.nic.xa.\n"
                     "n.nic.xa has address 192.0.2.1\na.xa name server n.a.xa.\n"
                     "n.a.xa has IPv6 address 2001:db8::1\nb.xa name server n.xb.\n",
                     AB),
             EXAMPLE("a.xa name server n.xb.\n; Transfer failed.\n", NULL, "failed"));
}

static void notices_a_cut_in_the_last_line(void **state)
{
    struct buffer many = {0};
    for (int i = 0; i < 20; i++)
        buffer_add_text(&many, "a.com\n");
    buffer_add_text(&many, "b.co");
    EXAMPLES(EXAMPLE("1,a.xa\n2,b.xa\n3,dogw", AB, ":3: the file seems cut short"),
             EXAMPLE("a.xa\nb.xa\nc.x", AB, "cut short"),
             EXAMPLE("1,a.xa\n2,b.xa\n3", AB, "cut short"),
             EXAMPLE("a.xa,1,2\nb.xa,1", AB, "may be cut short"),
             EXAMPLE("1,a.xa,x\n2,b.xa,x\n3,c.co", AB, "'c.co' is skipped"),
             EXAMPLE("a.com\nb.co", "a.com b.co", "may be cut short"),
             EXAMPLE(buffer_text(&many), "a.com", "'b.co' is skipped"), EXAMPLE("a.xa\nb.xa", AB));
    buffer_free(&many);
}

static void takes_the_column_option(void **state)
{
    const char *two = "from,to\na.xa,c.xa\nb.xa,d.xa\n";
    EXAMPLES(EXAMPLE(two, NULL, "--column"), EXAMPLE(two, AB, .column = "1"),
             EXAMPLE(two, "c.xa d.xa", .column = "TO"),
             EXAMPLE(two, NULL, "no column 3", .column = "3"),
             EXAMPLE(two, NULL, "no column 0", .column = "0"),
             EXAMPLE(two, NULL, "no column with the header", .column = "what"),
             EXAMPLE("Acme a.xa\nBolt b.xa\n", AB, .column = "2"));
}

static void follows_quotes(void **state)
{
    EXAMPLES(EXAMPLE("\"x, \"\"y\"\"\",\"a.xa\"\nz, \"b.xa\" \n", AB),
             EXAMPLE("domain,note\na.xa,\"see\nc.xa,\n# too\"\nb.xa,\n", AB),
             EXAMPLE("note,domain\n\"one\ntwo\",a.xa\nx,b.xa\n", AB),
             EXAMPLE("a.xa,\"stray\nb.xa,x\nc.xa,\"fine\"\n", AB " c.xa"),
             EXAMPLE("a.xa,\"stray\nb.xa,x\n", AB));
}

#define WIDE(bytes, ...)                                                                           \
    do {                                                                                           \
        struct reading reading = read_bytes(bytes, sizeof(bytes) - 1, (struct input_options){0});  \
        expect(&reading, (struct example)EXAMPLE(#bytes, __VA_ARGS__));                            \
    } while (0)

static void decodes(void **state)
{
    (void)state;
    WIDE("\xff\xfe\xe5\0.\0x\0y\0\r\0\n\0", "xn--5ca.xy");
    WIDE("\xfe\xff\xd8\x40\xdc\x00\0.\0x\0y", "xn--j50i.xy");
    WIDE("z\0.\0x\0y\0\n\0", "z.xy");
    WIDE("\0z\0.\0x\0y\0\n", "z.xy");
    WIDE("\xff\xfe\0\0x\0\0\0y\0\0\0", "xy");
    WIDE("\xff\xfez\0.\0x", NULL, "cut short");
    WIDE("z.xy\nz\0z.xy\n", "z.xy !z\\000z.xy", ":2: ");
    WIDE("\177ELF\2\1\1\0\0\0\0\0\0\0\0\0", NULL, "binary");
}

static void refuses_other_files(void **state)
{
    struct buffer prose = {0}, long_line = {0};
    for (int i = 0; i < 30; i++)
        buffer_add_text(&prose, "It was a dark night.\n");
    buffer_add_text(&long_line, "a.xa\n");
    for (int i = 0; i <= LINE_SIZE_MAX; i++)
        buffer_add_char(&long_line, 'x');
    EXAMPLES(EXAMPLE("", NULL, "empty"), EXAMPLE("\n # nothing\n", NULL, "empty"),
             EXAMPLE("\n<!DOCTYPE html>\n", NULL, "HTML"),
             EXAMPLE("{\"message\":\"denied\"}", NULL, "JSON"),
             EXAMPLE(buffer_text(&prose), NULL, "unknown format"),
             EXAMPLE(buffer_text(&long_line), NULL, ":2: the line is too long"));
    buffer_free(&prose);
    buffer_free(&long_line);
}

static bool survives_json(void *context, const struct input_domain *domain)
{
    struct buffer json = {0};
    jw_string(&json, domain->text);
    json_t *back = json_loadb(json.data, json.size, JSON_DECODE_ANY, NULL);
    assert_non_null(back);
    assert_string_equal(json_string_value(back), domain->text);
    assert_in_range(strlen(domain->text), 1, 1023);
    json_decref(back);
    buffer_free(&json);
    ++*(size_t *)context;
    return true;
}

static void bad_names_survive_json(void **state)
{
    (void)state;
    int fd = memfd_create("input", 0);
    for (int i = 0; i < 300; i++)
        dprintf(fd, "good%d.xa\n", i);
    uint64_t random = 1;
    for (int line = 0; line < 300; line++) {
        char bytes[2000] = "?";
        size_t size = 8 + (size_t)line * 6;
        for (size_t i = 1; i < size; i++) {
            random = random * 6364136223846793005 + 1;
            char c = (char)(random >> 56);
            bytes[i] = c == '\n' || c == '\r' || c == '#' ? '\\' : c;
        }
        bytes[size] = '\n';
        assert_int_equal(write(fd, bytes, size + 1), size + 1);
    }
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    size_t count = 0;
    struct input_totals totals;
    struct error error;
    assert_true(input_read((const char *[]){path}, 1, &(struct input_options){.quiet = true},
                           survives_json, &count, &totals, &error));
    assert_int_equal(count, 600);
    assert_int_equal(totals.bad_names, 300);
    close(fd);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_typed_lists),
        cmocka_unit_test(keeps_bad_names),
        cmocka_unit_test(finds_the_column),
        cmocka_unit_test(takes_the_column_option),
        cmocka_unit_test(never_takes_the_registrars),
        cmocka_unit_test(takes_no_other_column_for_urls),
        cmocka_unit_test(reads_the_output_of_host),
        cmocka_unit_test(notices_a_cut_in_the_last_line),
        cmocka_unit_test(follows_quotes),
        cmocka_unit_test(decodes),
        cmocka_unit_test(refuses_other_files),
        cmocka_unit_test(bad_names_survive_json),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
