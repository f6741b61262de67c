# Fills the JSON Schema's template, the last file, from the catalogue's tables before it.
function add(list, item, indent) {
    return list (list == "" ? "" : ",\n") indent item
}

BEGIN {
    FS = "\t"
    indent = "        "
    json["string"] = "{\"type\": \"string\"}"
    json["number"] = "{\"type\": \"number\"}"
    json["strings"] = "{\"type\": \"array\", \"items\": " json["string"] "}"
    json["numbers"] = "{\"type\": \"array\", \"items\": " json["number"] "}"
}

FILENAME !~ /\.tsv$/ {
    print ($0 in lists) ? lists[$0] : $0
    next
}

/^#/ || /^$/ { next }

FILENAME ~ /problems\.tsv$/ {
    lists["@KINDS@"] = add(lists["@KINDS@"], "\"" $1 "\"", indent)
    next
}

$2 == "-" {
    lists["@TESTCASES@"] = add(lists["@TESTCASES@"], "\"" $1 "\"", indent)
    next
}

{
    if (!tag_seen[$2]++)
        lists["@TAGS@"] = add(lists["@TAGS@"], "\"" $2 "\"", indent)
    count = $4 == "-" ? 0 : split($4, args, ",")
    for (i = 1; i <= count; i++) {
        split(args[i], pair, ":")
        if (!arg_seen[pair[1]]++)
            lists["@ARGS@"] = add(lists["@ARGS@"], "\"" pair[1] "\": " json[pair[2]], indent)
    }
}
