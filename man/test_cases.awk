# Turns data/catalogue/*.tsv into docs/test-cases.md. It needs roff.awk.
function cell(text) {
    return replace(replace(replace(text, "|", "\\|"), "<", "\\<"), "*", "\\*")
}

BEGIN {
    FS = "\t"
    print "# Test cases\n"
    print "The plan is that of the Zonemaster project, and runs in this order. `zonesweep explain NAME`"
    print "and `man zonesweep-tests` give each test case's messages, levels and advice.\n"
    print "`make update-docs` writes this page from `data/catalogue`.\n"
    print "| test case | title | purpose |\n|---|---|---|"
}
$2 == "-" { print "| " $1 " | " cell($5) " | " cell($6) " |" }
