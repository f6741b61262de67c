# What the generators of manual pages share.
function replace(text, old, new,    at, out) {
    while ((at = index(text, old)) > 0) {
        out = out substr(text, 1, at - 1) new
        text = substr(text, at + length(old))
    }
    return out text
}

# Plain text as one line of roff.
function roff(text) {
    text = replace(replace(text, "\\", "\\e"), "-", "\\-")
    text = replace(replace(text, "–", "\\(en"), "'", "\\(aq")
    return text ~ /^\./ ? "\\&" text : text
}

function start_page(name, section, summary) {
    printf ".TH %s %d \"\" \"zonesweep %s\"\n.nh\n.ad l\n", roff(toupper(name)), section, version
    printf ".SH NAME\n%s \\- %s\n.SH DESCRIPTION\n", roff(name), summary
}

function end_page() {
    print ".SH SEE ALSO\n.BR zonesweep (1)"
}
