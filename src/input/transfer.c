/* Recognises failed and unfinished zone transfers. */
#include "input/transfer.h"

static bool has_word_axfr(struct span command)
{
    return span_contains(command, " axfr ") ||
           span_is(span_after(command, command.size - strlen(" axfr")), " axfr");
}

static bool starts_transfer(struct span comment)
{
    if (span_starts(comment, "; <<>> DiG "))
        return has_word_axfr(comment) && !span_contains(comment, "+onesoa");
    return span_starts(comment, ";; AXFR for ");
}

/* After these, dig may still succeed with another try or another address. */
static bool is_complaint(struct span comment)
{
    static const char *const starts[] = {
        ";; communications error",
        ";; connection timed out",
        ";; no servers could be reached",
        ";; Connection to ",
        ";; ERROR: ",
        ";; Got bad packet",
    };
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (span_starts(comment, starts[i]))
            return true;
    return false;
}

bool transfer_comment(struct transfer *transfer, struct lines *lines, struct span comment)
{
    if (span_starts(comment, "; Transfer failed"))
        return lines_fail(lines, lines->number, "the zone transfer failed, as dig says here");
    if (starts_transfer(comment)) {
        if (transfer->has_soa && !transfer_end(transfer, lines))
            return false;
        *transfer = (struct transfer){.open = true};
    } else if (is_complaint(comment)) {
        transfer->trouble_line = lines->number;
        excerpt_of(comment, transfer->trouble);
    } else if (span_starts(comment, ";; XFR size: ") && !transfer->trouble_line) {
        transfer->open = false;
    }
    return true;
}

void transfer_soa(struct transfer *transfer)
{
    /* A second SOA record after a complaint starts another try; it does not end the first. */
    if (transfer->has_soa && !transfer->trouble_line)
        transfer->open = false;
    transfer->has_soa = true;
    transfer->trouble_line = 0;
}

bool transfer_end(const struct transfer *transfer, struct lines *lines)
{
    if (transfer->trouble_line)
        return lines_fail(lines, transfer->trouble_line,
                          "the zone transfer failed, and the zone is incomplete: '%s'",
                          transfer->trouble);
    if (transfer->open)
        return lines_fail(lines, lines->number,
                          "the zone transfer failed or was cut short: it is incomplete without "
                          "the closing SOA record");
    return true;
}
