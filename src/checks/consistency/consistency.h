/* The test cases on whether the name servers, and the parent, say the same. */
#pragma once

#include "checks/check.h"

void consistency01_run(struct check *c);
void consistency02_run(struct check *c);
void consistency03_run(struct check *c);
void consistency04_run(struct check *c);
void consistency05_run(struct check *c);
void consistency06_run(struct check *c);

/* Servers whose SOA records agree in some respect, with the record of the first. */
struct soa_group {
    struct soa soa;
    struct servers servers;
};

struct soa_groups {
    struct soa_group *at; /* in the order of their first servers */
    size_t count;
};

/* Asks every server for the SOA record, and reports those that give none. There are no groups
 * while the run is waiting. */
struct soa_groups soa_groups(struct check *c,
                             bool (*agree)(const struct soa *a, const struct soa *b));
