/* Runs the test of one domain to its end. */
#pragma once

#include "report/check_view.h"
#include "scan/engine.h"

struct check_run {
    struct engine_setup setup; /* without `base` and the callbacks */
    struct job job;            /* without the callbacks */
    int64_t replay_started_ms; /* with `setup.replay` */
    bool verbose;
    struct check_view view;
    /* Set by the run. */
    enum outcome outcome;
    bool has_record;
    double seconds;
    struct net_counters counters;
};

/* Ends the view in every case. A test that cannot start, or is interrupted, is unknown. */
void check_run(struct check_run *run);
