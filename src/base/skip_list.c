/* An entry is its links, from the highest level down, then a head, the key and the value. Its
 * place is that of the head. */
#include "base/skip_list.h"

#include "base/hash.h"

struct head {
    uint32_t key_size, value_size;
    uint32_t value; /* its offset: a value that has grown lies apart from its key */
};

static struct head *head_at(const struct skip_list *list, uint32_t place)
{
    return (void *)(list->memory.data + place);
}

static uint32_t *link_of(const struct skip_list *list, uint32_t place, int level)
{
    return (uint32_t *)(void *)head_at(list, place) - 1 - level;
}

static uint32_t after(const struct skip_list *list, uint32_t place, int level)
{
    return place ? *link_of(list, place, level) : list->first[level];
}

uint32_t skip_list_next(const struct skip_list *list, uint32_t place)
{
    return after(list, place, 0);
}

struct bytes skip_list_key(const struct skip_list *list, uint32_t place)
{
    const struct head *head = head_at(list, place);
    return (struct bytes){head + 1, head->key_size};
}

struct bytes skip_list_value(const struct skip_list *list, uint32_t place)
{
    const struct head *head = head_at(list, place);
    return (struct bytes){list->memory.data + head->value, head->value_size};
}

uint32_t skip_list_seek(const struct skip_list *list, struct bytes key, struct skip_path *path)
{
    uint32_t before = 0, bound = 0;
    for (int level = SKIP_LIST_LEVELS; level--;) {
        uint32_t next;
        while ((next = after(list, before, level)) != bound &&
               bytes_compare(skip_list_key(list, next), key) < 0)
            before = next;
        bound = next;
        if (path)
            path->before[level] = before;
    }
    return bound;
}

static uint32_t allocate(struct skip_list *list, size_t size)
{
    size_t offset = list->memory.size;
    size += -size % sizeof(uint32_t);
    buffer_room(&list->memory, size);
    list->memory.size += size;
    return (uint32_t)offset;
}

static uint32_t insert(struct skip_list *list, const struct skip_path *path, struct bytes key,
                       size_t value_size)
{
    /* Keys come from strangers, who cannot guess an address. */
    uint64_t dice = hash_mix(hash_mix(list->memory.size, (uintptr_t)list), key.size);
    int levels = 1;
    for (; levels < SKIP_LIST_LEVELS && dice % 4 == 0; dice /= 4)
        levels++;
    uint32_t links = (uint32_t)levels * sizeof(uint32_t);
    uint32_t place = allocate(list, links + sizeof(struct head) + key.size + value_size) + links;
    struct head *head = head_at(list, place);
    *head = (struct head){(uint32_t)key.size, (uint32_t)value_size,
                          (uint32_t)(place + sizeof *head + key.size)};
    if (key.size)
        memcpy(head + 1, key.data, key.size);
    for (int level = 0; level < levels; level++) {
        uint32_t before = path->before[level];
        *link_of(list, place, level) = after(list, before, level);
        *(before ? link_of(list, before, level) : &list->first[level]) = place;
    }
    return place;
}

void skip_list_put(struct skip_list *list, const struct skip_path *path, struct bytes key,
                   struct bytes value)
{
    uint32_t place = skip_list_next(list, path->before[0]);
    if (!place || bytes_compare(skip_list_key(list, place), key) != 0) {
        place = insert(list, path, key, value.size);
    } else if (value.size > head_at(list, place)->value_size) {
        uint32_t moved = allocate(list, value.size);
        head_at(list, place)->value = moved;
    }
    struct head *head = head_at(list, place);
    head->value_size = (uint32_t)value.size;
    if (value.size)
        memcpy(list->memory.data + head->value, value.data, value.size);
}

void skip_list_clear(struct skip_list *list)
{
    list->memory.size = 0;
    memset(list->first, 0, sizeof list->first);
}

void skip_list_free(struct skip_list *list)
{
    skip_list_clear(list);
    buffer_free(&list->memory);
}
