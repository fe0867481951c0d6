#include "base/sorter.h"

#include <apr_tables.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/text/encoding.h"

enum {
    RUN_LENGTH = 32768,
    READ_AT_ONCE = 64
};

/* Places in order: some in memory, and the rest in the file. */
typedef struct run {
    sr_place *next;
    sr_place *end;
    apr_off_t offset;
    int left_in_file;
    sr_place *room;
} run;

struct sr_sorter {
    apr_array_header_t *latest; /* of sr_place */
    apr_array_header_t *runs;   /* of run. While places are taken, a heap by the next of each */
    apr_file_t *file;
    bool is_taking;
    apr_pool_t *pool;
};

sr_sorter *sr_sorter_make(apr_pool_t *pool)
{
    sr_sorter *sorter = apr_palloc(pool, sizeof *sorter);
    *sorter = (sr_sorter){.latest = apr_array_make(pool, 64, sizeof(sr_place)),
                          .runs = apr_array_make(pool, 4, sizeof(run)),
                          .pool = pool};
    return sorter;
}

static int compare(const void *left, const void *right)
{
    const sr_place *one = left;
    const sr_place *other = right;
    if (one->key != other->key)
        return one->key < other->key ? -1 : 1;
    return (one->offset > other->offset) - (one->offset < other->offset);
}

static sr_place *sort_latest(sr_sorter *sorter)
{
    qsort(sorter->latest->elts, (size_t)sorter->latest->nelts, sizeof(sr_place), compare);
    return (sr_place *)sorter->latest->elts;
}

sr_error *sr_sorter_add(sr_sorter *sorter, sr_place place)
{
    const size_t size = RUN_LENGTH * sizeof place;
    APR_ARRAY_PUSH(sorter->latest, sr_place) = place;
    if (sorter->latest->nelts < RUN_LENGTH)
        return NULL;
    if (!sorter->file)
        SR_TRY(sr_temp_file(&sorter->file, sorter->pool));
    SR_TRY(sr_temp_file_write(sorter->file, (const char *)sort_latest(sorter), size, sorter->pool));
    run written = {.offset = (apr_off_t)size * sorter->runs->nelts,
                   .left_in_file = RUN_LENGTH,
                   .room = apr_palloc(sorter->pool, READ_AT_ONCE * sizeof place)};
    APR_ARRAY_PUSH(sorter->runs, run) = written;
    apr_array_clear(sorter->latest);
    return NULL;
}

static sr_error *refill(run *empty, const sr_sorter *sorter)
{
    const size_t size = READ_AT_ONCE * sizeof(sr_place);
    apr_status_t status = apr_file_seek(sorter->file, APR_SET, &empty->offset);
    if (status == APR_SUCCESS)
        status = apr_file_read_full(sorter->file, empty->room, size, NULL);
    if (status != APR_SUCCESS)
        return sr_fail_store(sorter->pool, "cannot read a temporary file: %pm", (void *)&status);
    empty->next = empty->room;
    empty->end = empty->room + READ_AT_ONCE;
    empty->offset += (apr_off_t)size;
    empty->left_in_file -= READ_AT_ONCE;
    return NULL;
}

static void sift_down(const apr_array_header_t *heap, int parent)
{
    run *runs = (run *)heap->elts;
    for (int child = 2 * parent + 1; child < heap->nelts; parent = child, child = 2 * child + 1) {
        child += child + 1 < heap->nelts && compare(runs[child + 1].next, runs[child].next) < 0;
        if (compare(runs[parent].next, runs[child].next) <= 0)
            return;
        run moved = runs[parent];
        runs[parent] = runs[child];
        runs[child] = moved;
    }
}

static sr_error *start_taking(sr_sorter *sorter)
{
    sr_place *latest = sort_latest(sorter);
    sorter->is_taking = true;
    for (int i = 0; i < sorter->runs->nelts; i++)
        SR_TRY(refill(&APR_ARRAY_IDX(sorter->runs, i, run), sorter));
    if (sorter->latest->nelts > 0)
        APR_ARRAY_PUSH(sorter->runs, run) =
            (run){.next = latest, .end = latest + sorter->latest->nelts};
    for (int i = sorter->runs->nelts / 2; i >= 0; i--)
        sift_down(sorter->runs, i);
    return NULL;
}

sr_error *sr_sorter_take(sr_place *place, sr_sorter *sorter)
{
    *place = (sr_place){0};
    if (!sorter->is_taking)
        SR_TRY(start_taking(sorter));
    if (sorter->runs->nelts == 0)
        return NULL;
    run *first = (run *)sorter->runs->elts;
    *place = *first->next++;
    if (first->next == first->end && first->left_in_file > 0)
        SR_TRY(refill(first, sorter));
    if (first->next == first->end)
        *first = first[--sorter->runs->nelts];
    sift_down(sorter->runs, 0);
    return NULL;
}
