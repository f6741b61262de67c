/* The sources wait in a heap, by their key and then their age. Those that gave the last key stay
 * out of it, and in place, until the next is asked for. */
#include "base/run_merge.h"

#include <stdlib.h>

#include "base/heap.h"

struct merge_source {
    struct run_cursor cursor; /* the list uses only its key and value */
    uint32_t list_place;      /* 0: it is a run */
};

static bool comes_before(const void *left, const void *right)
{
    const struct merge_source *a = left, *b = right;
    int order = bytes_compare(a->cursor.key, b->cursor.key);
    return order ? order < 0 : a < b;
}

static void push(struct run_merge *merge, struct merge_source *source)
{
    heap_push(merge->heap, &merge->heap_count, source, comes_before);
}

static struct bytes first_key(const struct run_merge *merge)
{
    return ((const struct merge_source *)merge->heap[0])->cursor.key;
}

static void push_list_at(struct run_merge *merge, struct merge_source *source, uint32_t place)
{
    if (!place)
        return;
    source->list_place = place;
    source->cursor.key = skip_list_key(merge->input.list, place);
    source->cursor.value = skip_list_value(merge->input.list, place);
    push(merge, source);
}

void run_merge_begin(struct run_merge *merge, struct merge_input input, struct bytes from)
{
    if (merge->capacity <= input.run_count) {
        run_merge_free(merge);
        merge->capacity = input.run_count + 1;
        merge->sources = xcalloc(merge->capacity, sizeof *merge->sources);
        merge->heap = xcalloc(merge->capacity, sizeof(void *));
        merge->taken = xcalloc(merge->capacity, sizeof(void *));
    }
    merge->input = input;
    merge->heap_count = merge->taken_count = 0;
    struct merge_source *source = merge->sources;
    for (size_t i = 0; i < input.run_count; i++, source++) {
        source->list_place = 0;
        source->cursor.consumes = input.consumes;
        if (run_seek(&source->cursor, input.file, &input.runs[i], from))
            push(merge, source);
    }
    if (input.list)
        push_list_at(merge, source, skip_list_seek(input.list, from, NULL));
}

bool run_merge_next(struct run_merge *merge, struct bytes *key, struct bytes *value)
{
    const struct merge_input *input = &merge->input;
    while (merge->taken_count) {
        struct merge_source *source = merge->taken[--merge->taken_count];
        if (source->list_place)
            push_list_at(merge, source, skip_list_next(input->list, source->list_place));
        else if (run_next(&source->cursor))
            push(merge, source);
    }
    if (!merge->heap_count)
        return false;
    *key = first_key(merge);
    do {
        struct merge_source *source = heap_pop(merge->heap, &merge->heap_count, comes_before);
        merge->taken[merge->taken_count++] = source;
        if (merge->taken_count == 1 || !input->newer_wins ||
            input->newer_wins(input->context, *value, source->cursor.value))
            *value = source->cursor.value;
    } while (merge->heap_count && !bytes_compare(first_key(merge), *key));
    return true;
}

void run_merge_free(struct run_merge *merge)
{
    for (size_t i = 0; i < merge->capacity; i++)
        buffer_free(&merge->sources[i].cursor.window);
    free(merge->sources);
    free(merge->heap);
    free(merge->taken);
    *merge = (struct run_merge){0};
}
