# Turns data/problems.tsv into C: the identifiers (part=ids) or the table (part=rows).
BEGIN { FS = "\t" }
/^#/ || /^$/ { next }
NF != 6 { fail("a row has six columns") }

{
    ids = ids "    PROBLEM_" toupper($1) ",\n"
    rows = rows sprintf("    {\"%s\", HARM_%s, WHO_%s, %s, %s, %s},\n",
                        $1, toupper($2), toupper($3), quoted($4), quoted($5), quoted($6))
}

END {
    if (failed)
        exit 1
    print "/* Generated from data/problems.tsv. */"
    if (part == "ids")
        print "#pragma once\nenum problem_kind {\n" ids "    PROBLEM_KIND_COUNT\n};"
    else
        print "const struct problem_info problem_kinds[PROBLEM_KIND_COUNT] = {\n" rows "};"
}
