/* What `plan` prints: who would get the load of a scan, and how long it would take. */
#pragma once

#include "base/buffer.h"
#include "scan/estimate.h"

struct plan_report {
    const struct settings *settings;
    struct operators *operators;
    struct workload work;
    uint64_t domains;
    uint64_t unattributed; /* whose operator the input does not show */
    uint64_t whole_plan;   /* that would get the whole plan */
};

void plan_report_json(const struct plan_report *report, struct buffer *out);

/* With the `top` largest operators. */
void plan_report_text(const struct plan_report *report, size_t top, struct buffer *out);
