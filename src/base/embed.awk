# Turns "file NAME" lines, each followed by od's decimal dump of that file, into a table in C.
function end_file() {
    if (count)
        print "};"
}

$1 == "file" {
    end_file()
    names[++count] = $2
    print "static const unsigned char asset_" count "[] = {"
    next
}

{
    for (i = 1; i <= NF; i++)
        printf "%s,", $i
    print ""
}

END {
    end_file()
    print "struct asset { const char *name; const unsigned char *bytes; size_t size; };"
    print "static const struct asset assets[] = {"
    for (i = 1; i <= count; i++)
        printf "    {\"%s\", asset_%d, sizeof asset_%d},\n", names[i], i, i
    print "};"
}
