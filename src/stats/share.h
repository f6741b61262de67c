/* A count with its denominator, and how far a sample's may be from the whole zone's. */
#pragma once

#include "base/buffer.h"
#include "records/names.h"

struct share {
    uint64_t domains, of;
};

/* As parts of 1. */
struct interval {
    double low, high;
};

/* Wilson's 95% score interval, narrowed for the part of the zone that the sample took (the finite
 * population correction). `sampled` is that part; false where it is 0, or `of` is. */
bool share_interval(struct share share, double sampled, struct interval *interval);

/* "12.1-14.3%", rounded outward; empty where there is no interval. */
struct figure figure_interval(struct share share, double sampled);

/* Adds `interval` to an open object, where there is one. */
void share_write_interval(struct buffer *out, struct share share, double sampled);

/* Adds `domains`, `of` and, for a sample, `interval` to an open object. */
void share_write_members(struct buffer *out, struct share share, double sampled);

/* The same as an object under `key`. */
void share_write_json(struct buffer *out, const char *key, struct share share, double sampled);

/* The first columns of a line for a terminal. */
void share_write_text(struct buffer *out, struct share share, double sampled);
