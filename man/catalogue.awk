# Turns data/catalogue/*.tsv into the section 7 page. It needs roff.awk.
function placeholders(text) {
    return replace(replace(roff(text), "{", "\\fI"), "}", "\\fR")
}

BEGIN {
    FS = "\t"
    start_page("zonesweep-tests", 7, "the test cases of zonesweep and their messages")
    print "The test plan, its tags and their default levels are those of the Zonemaster project."
    print "Each tag is shown with its level, its message and what to do about it."
    print "Words in italics stand for the message's arguments."
}
/^#/ || /^$/ { next }
$2 == "-" {
    area = $1
    sub(/[0-9]+$/, "", area)
    if (area != last_area)
        print ".SH " area
    last_area = area
    print ".SS " $1 ": " replace(roff($5), "\"", "\\(dq") "\n" roff($6)
    next
}
{ print ".TP\n\\fB" $2 "\\fR (" $3 ")\n" placeholders($5) "\n.br\n" roff($6) }
END { end_page() }
