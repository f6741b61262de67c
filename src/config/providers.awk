# Turns data/providers.txt into the rows of a table in C.
/^[^#]/ {
    title = $3
    for (i = 4; i <= NF; i++) title = title " " $i
    count = split($2, patterns, ",")
    for (i = 1; i <= count; i++) printf "{\"%s\", \"%s\", \"%s\"},\n", $1, patterns[i], title
}
