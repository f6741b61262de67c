/* The Syntax test cases. */
#pragma once

#include "checks/syntax/hostname.h"
#include "checks/zone/apex.h"

void syntax01_characters(struct check *c);
void syntax02_hyphens(struct check *c);
void syntax03_double_hyphen(struct check *c);
void syntax04_ns_names(struct check *c);
void syntax05_rname_at_sign(struct check *c);
void syntax06_rname_mailbox(struct check *c);
void syntax07_mname(struct check *c);
void syntax08_mx_names(struct check *c);
