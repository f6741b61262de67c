/* The test cases on the NS records in the parent and in the zone. */
#pragma once

#include "checks/check.h"

void delegation01_run(struct check *c);
void delegation02_run(struct check *c);
void delegation03_run(struct check *c);
void delegation04_run(struct check *c);
void delegation05_run(struct check *c);
void delegation06_run(struct check *c);
void delegation07_run(struct check *c);
