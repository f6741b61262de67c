# Turns a page of docs/ into the page `name` of `section`, by default 5. It needs roff.awk.
# A table's row becomes a paragraph under its first cell.
function spans(text,    parts, count, i, out, label) {
    while (match(text, /\[[^]]+\]\([^)]+\)/)) {
        label = substr(text, RSTART + 1)
        text = substr(text, 1, RSTART - 1) substr(label, 1, index(label, "](") - 1) \
            substr(text, RSTART + RLENGTH)
    }
    count = split(roff(replace(text, "**", "")), parts, "`")
    for (i = 1; i <= count; i++)
        out = out (i > 1 ? ((in_code = !in_code) ? "\\fB" : "\\fR") : "") parts[i]
    return out
}

function split_row(text, cells,    count, i) {
    count = split(substr(replace(text, "\\|", "\001"), 2), cells, "|") - 1
    for (i = 1; i <= count; i++) {
        gsub(/^ +| +$/, "", cells[i])
        cells[i] = replace(cells[i], "\001", "|")
    }
    return count
}

function table_row(text,    cells, count, i) {
    count = split_row(text, cells)
    if (count > 3) { # a scale: each column pairs a heading with a value
        for (i = 1; i <= count; i++)
            print ".TP\n" spans(heads[i]) "\n" spans(cells[i])
        return
    }
    print ".TP\n" spans(cells[1]) (count == 3 ? " (" (heads[2] == "type" ? "" : heads[2] " ") \
        spans(cells[2]) ")" : "")
    if (cells[count] != "")
        print spans(cells[count])
}

function start_block() {
    if (after_gap)
        print ".PP"
    after_gap = 0
    has_text = 1
}

BEGIN { start_page(name, section ? section : 5, summary) }
/^```/ { start_block(); print (fenced = !fenced) ? ".RS 4\n.EX" : ".EE\n.RE"; next }
fenced { print roff($0); next }
/^# / || /^!\[/ { next }
/^## / { print ".SH " roff(toupper(replace(substr($0, 4), "`", ""))); has_text = after_gap = 0; next }
/^### / { print ".SS " spans(substr($0, 5)); has_text = after_gap = 0; next }
/^$/ { after_gap = has_text; rows = 0; next }
/^\|/ {
    if (++rows == 1)
        split_row($0, heads)
    else if (rows > 2)
        table_row($0)
    has_text = 1
    next
}
/^- / { after_gap = 0; print ".IP \\(bu 2"; $0 = substr($0, 3) }
{ start_block(); sub(/^ +/, ""); print spans($0) }
END { end_page() }
