/* What `check` writes, and when: the record, raw lines as the test goes, or the report at its end.
 */
#pragma once

#include "config/plan.h"
#include "dns/exchange.h"
#include "output/output.h"
#include "report/check_report.h"

/* Set the members down to `report`, and zero the rest. */
struct check_view {
    struct output *output; /* NULL: standard output */
    const struct plan *plan;
    uint16_t port;
    bool json;
    bool progress;  /* on standard error, which is a terminal */
    int stop_level; /* LEVEL_COUNT: never stop */
    struct check_report report;
    json_t *ended[TESTCASE_COUNT]; /* the messages of each test case that has ended */
    int next;                      /* the first test case that is not yet shown */
    int progress_width;            /* of the line that is on the screen */
    bool stopped;                  /* a message has reached `stop_level` */
};

void check_view_testcase(struct check_view *view, enum testcase testcase, const char *messages,
                         size_t size);
void check_view_exchange(struct check_view *view, const struct exchange *exchange);

/* One of these ends the view, and frees what it holds. They give the outcome that was shown. */
enum outcome check_view_record(struct check_view *view, const char *record, size_t size,
                               double seconds);
enum outcome check_view_no_record(struct check_view *view, const char *domain, const char *why,
                                  double seconds);
