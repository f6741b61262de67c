/* What the files of the fake Internet share. */
#pragma once

#include "tests/support/fake_zone.h"
#include "tests/support/world.h"

enum {
    WORLD_TYPES = 256
};

/* One copy of a zone. */
struct hosted {
    struct hosted *same_origin;
    struct fake_zone zone;
    struct address *addresses;
    size_t address_count;
};

struct machine {
    struct address address;
    bool has_zones;
    size_t queries[WORLD_TYPES]; /* by type; 0 has the sum */
};

struct world {
    struct arena arena;
    struct table origins, machines;
    struct rule *rules;
    size_t rule_count;
    struct settings settings;
    struct link *link;
    struct engine *engine;
    struct nights nights;
    json_t *records;
    void (*on_turn)(void *context);
    void *turn_context;
    const char *network_failure;
};

struct machine *world_machine(struct world *world, const struct address *address);
fake_server world_serve;
void assert_catalogue_agrees(const json_t *record);
