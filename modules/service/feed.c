#include "service/feed.h"

#include "outbox/change_json.h"
#include "service/access.h"

enum {
    CHANGES_IN_A_READ = 100,
    MAX_PAGE_BYTES = 4 << 20
};

typedef struct reading {
    const char *shop;
    const char *after;
    int size;
    sr_buffer *body;
    sr_buffer *cursor; /* of the last change in the body */
    int64_t position;
    int count;
    bool has_more;
} reading;

/* Reads one more than it shows, to know whether there are more. */
static sr_error *add_changes(reading *work, sr_db *db, apr_pool_t *pool)
{
    int wanted = work->size - work->count;
    apr_array_header_t *changes = NULL;
    wanted = wanted < CHANGES_IN_A_READ ? wanted : CHANGES_IN_A_READ;
    SR_TRY(sr_feed_page(&changes, db, work->shop, work->position, wanted + 1, pool));
    const sr_change_row *change = NULL;
    int shown = 0;
    for (; shown < changes->nelts && shown < wanted && work->body->length < MAX_PAGE_BYTES;
         shown++) {
        change = &APR_ARRAY_IDX(changes, shown, sr_change_row);
        sr_put_separator(work->body);
        sr_put_change(work->body, work->shop, change, pool);
    }
    work->count += shown;
    work->has_more = shown < changes->nelts;
    if (!change)
        return NULL;
    work->position = change->position;
    sr_buffer_clear(work->cursor);
    sr_put(work->cursor,
           sr_feed_cursor(work->shop, (sr_feed_place){change->position, change->id}, pool));
    return NULL;
}

static sr_error *read_page(sr_db *db, void *baton, apr_pool_t *pool)
{
    reading *work = baton;
    sr_feed_place start = {0};
    if (work->after)
        SR_TRY(sr_feed_position(&start.position, db, work->shop, work->after, pool));
    else
        SR_TRY(sr_feed_start(&start, &(apr_time_t){0}, db, work->shop, pool));
    work->position = start.position;
    work->count = 0;
    work->body = sr_buffer_make(pool, 8191);
    work->cursor = sr_buffer_make(pool, 63);
    sr_put(work->cursor, work->after ? work->after : sr_feed_cursor(work->shop, start, pool));
    sr_put(work->body, "{\"changes\":[");
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    do {
        apr_pool_clear(iterpool);
        SR_TRY(add_changes(work, db, iterpool));
    } while (work->has_more && work->count < work->size && work->body->length < MAX_PAGE_BYTES);
    apr_pool_destroy(iterpool);
    return NULL;
}

sr_error *sr_list_changes(sr_answer *answer, const sr_call *call, const char *cursor, int size,
                          apr_pool_t *pool)
{
    reading work = {.shop = call->shop->domain, .after = sr_text_or(cursor, NULL), .size = size};
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(sr_store_snapshot(call->shop->store, read_page, &work, pool));
    sr_put_char(work.body, ']');
    sr_put_text_member(work.body, "cursor", work.cursor->data);
    sr_put_bool_member(work.body, "hasMore", work.has_more);
    sr_put_char(work.body, '}');
    *answer = sr_answer_ok(work.body);
    return NULL;
}
