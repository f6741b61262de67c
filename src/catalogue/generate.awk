# Turns data/catalogue/*.tsv into C: the identifiers (part=ids) or the tables (part=rows).
# A row whose tag is "-" starts a test case, and has its title and its purpose.
BEGIN { FS = "\t" }
/^#/ || /^$/ { next }
NF != 6 { fail("a row has six columns") }

$2 == "-" {
    area = $1
    sub(/[0-9]+$/, "", area)
    current = $1
    case_ids = case_ids "    TESTCASE_" $1 ",\n"
    cases = cases sprintf("    {\"%s\", \"%s\", %s, %s},\n", $1, area, quoted($5), quoted($6))
    next
}

{
    if ($1 != current)
        fail("the row is not under its test case")
    if (!($2 in tag_seen))
        tag_ids = tag_ids "    TAG_" $2 ",\n"
    tag_seen[$2] = 1
    count = $4 == "-" ? 0 : split($4, args, ",")
    list = count ? "" : "{0}"
    for (i = 1; i <= count; i++) {
        split(args[i], pair, ":")
        if ((pair[1] in type_of) && type_of[pair[1]] != pair[2])
            fail("the argument " pair[1] " has another type elsewhere")
        type_of[pair[1]] = pair[2]
        list = list sprintf("{\"%s\", VALUE_%s},", pair[1], toupper(pair[2]))
    }
    rows = rows sprintf("    {TESTCASE_%s, TAG_%s, \"%s\", LEVEL_%s, %d, {%s}, %s, %s},\n",
                        $1, $2, $2, $3, count, list, quoted($5), quoted($6))
    row_count++
    places = places sprintf("    [TESTCASE_%s][TAG_%s] = %d,\n", $1, $2, row_count)
}

END {
    if (failed)
        exit 1
    print "/* Generated from data/catalogue. */"
    if (part == "ids") {
        print "#pragma once"
        print "enum testcase {\n" case_ids "    TESTCASE_COUNT\n};"
        print "enum tag {\n" tag_ids "    TAG_COUNT\n};"
        print "enum { CATALOGUE_ROWS = " row_count " };"
    } else {
        print "const struct testcase_info testcases[TESTCASE_COUNT] = {\n" cases "};"
        print "const struct catalogue_row catalogue[CATALOGUE_ROWS] = {\n" rows "};"
        print "const uint16_t catalogue_places[TESTCASE_COUNT][TAG_COUNT] = {\n" places "};"
    }
}
