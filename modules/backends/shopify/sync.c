#include "backends/shopify/sync.h"

#include <apr_strings.h>

#include "backends/shopify/api/groups.h"
#include "backends/shopify/mirror.h"
#include "backends/shopify/sync_page.h"
#include "base/time/timestamp.h"
#include "store/tables/catalog.h"
#include "store/tables/syncs.h"

/* What is stored under each kind:
 * - "all" and "changes", while a pass is under way: startedAt, since, createdFrom and cursor, which
 *   say where it is; lastCreatedAt and inWindow; and the counts contracts and bad.
 * - "covered": the mirror has every change from before `until`, and has had every contract if
 *   `isWhole`. The last pass ended at `endedAt`. */
#define COVERED "covered"

enum {
    MAX_WINDOW = 10000, /* cursors stop at 25,000 objects */
    GROUP_COST = 100
};

/* For clocks that differ, and for Shopify's search index, which lags. */
static const apr_interval_time_t OVERLAP = apr_time_from_sec(600);

static const apr_interval_time_t FAILURE_PAUSE = apr_time_from_sec(60);

typedef struct pass {
    sr_session *session;
    const char *kind;
    json_t *place;
    json_t *covered;
    bool has_ended;
    apr_interval_time_t wait; /* set if the bucket could not spare a page */
} pass;

typedef struct group_list {
    const sr_shop *shop;
    apr_array_header_t *ids;
} group_list;

static void set_integer(json_t *json, const char *name, int64_t number)
{
    json_object_set_new(json, name, json_integer(number));
}

static void set_text(json_t *json, const char *name, const char *text)
{
    json_object_set_new(json, name, text ? json_string(text) : json_null());
}

static sr_error *save(const pass *work, const char *kind, const json_t *json, apr_pool_t *pool)
{
    return sr_sync_save(work->session->shop->store, work->session->shop->domain, kind, json, pool);
}

static const char *query_of(const pass *work, apr_pool_t *pool)
{
    const char *since = sr_json_text(work->place, "since");
    const char *from = sr_json_text(work->place, "createdFrom");
    return apr_pstrcat(pool, since ? apr_psprintf(pool, "updated_at:>='%s'", since) : "",
                       since && from ? " AND " : "",
                       from ? apr_psprintf(pool, "created_at:>='%s'", from) : "", NULL);
}

/* Goes on from the last contract's time of creation, with no cursor. False if that is no further.
 */
static bool open_window(const pass *work)
{
    const char *last = sr_json_text(work->place, "lastCreatedAt");
    if (!last || sr_text_equal(last, sr_json_text(work->place, "createdFrom")))
        return false;
    set_text(work->place, "createdFrom", last);
    set_text(work->place, "cursor", NULL);
    set_integer(work->place, "inWindow", 0);
    return true;
}

static void add_to(json_t *json, const char *name, int64_t amount, apr_pool_t *pool)
{
    set_integer(json, name, sr_json_integer(json, name, pool) + amount);
}

static sr_error *take_page(pass *work, apr_pool_t *pool)
{
    sr_session *session = work->session;
    sr_reply reply;
    session->yields_for = 0;
    sr_session_restart_clock(session);
    SR_TRY(sr_shopify_call(&reply, session, "bucket", json_object(), SR_REPEATABLE, pool));
    work->wait = sr_time_until_spare(session, sr_sync_page_cost(session));
    if (work->wait)
        return NULL;

    sr_sync_page page = {.query = query_of(work, pool),
                         .cursor = sr_json_text(work->place, "cursor")};
    sr_error *error = sr_sync_page_run(&page, session, pool);
    /* The cursor may have expired, or have gone as far as cursors do. */
    if (error && error->code == SR_SHOPIFY_REFUSED && sr_json_text(work->place, "cursor") &&
        open_window(work))
        return save(work, work->kind, work->place, pool);
    SR_TRY(error);
    work->has_ended = !page.cursor;
    set_text(work->place, "cursor", page.cursor);
    set_text(work->place, "lastCreatedAt", page.last_created_at);
    add_to(work->place, "inWindow", page.count, pool);
    add_to(work->place, "contracts", page.count - page.bad_count, pool);
    add_to(work->place, "bad", page.bad_count, pool);
    if (sr_json_integer(work->place, "inWindow", pool) >= MAX_WINDOW)
        open_window(work);
    return work->has_ended ? NULL : save(work, work->kind, work->place, pool);
}

static sr_error *load(pass *work, const sr_shop *shop, apr_pool_t *pool)
{
    SR_TRY(sr_sync_load(&work->covered, shop->store, shop->domain, COVERED, pool));
    return sr_sync_load(&work->place, shop->store, shop->domain, work->kind, pool);
}

static bool is_under_way(const pass *work)
{
    return sr_json_get(work->place, "startedAt") != NULL;
}

static void begin(const pass *work, apr_pool_t *pool)
{
    set_integer(work->place, "startedAt", apr_time_now());
    if (strcmp(work->kind, "changes") == 0)
        set_text(work->place, "since",
                 sr_time_text(sr_json_integer(work->covered, "until", pool) - OVERLAP, pool));
}

static sr_error *note_covered(const pass *work, apr_time_t until, const sr_shop *shop,
                              apr_pool_t *pool)
{
    set_integer(work->covered, "until", until);
    set_integer(work->covered, "endedAt", apr_time_now());
    return sr_sync_save(shop->store, shop->domain, COVERED, work->covered, pool);
}

static sr_error *finish(const pass *work, apr_pool_t *pool)
{
    if (strcmp(work->kind, "all") == 0)
        json_object_set_new(work->covered, "isWhole", json_true());
    SR_TRY(note_covered(work, sr_json_integer(work->place, "startedAt", pool), work->session->shop,
                        pool));
    return save(work, work->kind, sr_json_own(json_object(), pool), pool);
}

static sr_error *note_mirrored_group(const char *text, void *baton, apr_pool_t *iterpool)
{
    apr_array_header_t *ids = ((group_list *)baton)->ids;
    json_t *json = NULL;
    SR_TRY(sr_json_parse(&json, text, strlen(text), iterpool));
    int64_t id = json_integer_value(sr_json_get(json, "id"));
    for (int i = 0; i < ids->nelts; i++) {
        if (APR_ARRAY_IDX(ids, i, int64_t) == id)
            return NULL;
    }
    APR_ARRAY_PUSH(ids, int64_t) = id;
    return NULL;
}

static sr_error *add_mirrored_groups(sr_db *db, void *baton, apr_pool_t *pool)
{
    return sr_catalog_each(db, ((group_list *)baton)->shop->domain, SR_GROUPS, note_mirrored_group,
                           baton, pool);
}

/* Groups that only the mirror has are refreshed too, which deletes them. */
static sr_error *sync_groups(sr_sync *sync, sr_session *session, apr_pool_t *pool)
{
    group_list groups = {session->shop, NULL};
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    session->yields_for = GROUP_COST;
    sr_session_restart_clock(session);
    SR_TRY(sr_shopify_group_ids(&groups.ids, session, pool));
    SR_TRY(sr_store_read(session->shop->store, add_mirrored_groups, &groups, pool));
    for (int i = 0; i < groups.ids->nelts; i++) {
        apr_pool_clear(iterpool);
        sr_session_restart_clock(session);
        sr_error *error =
            sr_mirror_refresh_group(session, APR_ARRAY_IDX(groups.ids, i, int64_t), iterpool);
        if (error && error->code != SR_GROUP_NOT_FOUND)
            return error;
        sync->groups += !error;
        sync->show_progress(sync);
    }
    return NULL;
}

sr_error *sr_shopify_sync(sr_sync *sync, const sr_shop *shop, apr_pool_t *pool)
{
    pass work = {.session = sr_session_make(shop, pool), .kind = "changes"};
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    SR_TRY(load(&work, shop, pool));
    if (!sync->takes_only_changes || !json_is_true(sr_json_get(work.covered, "isWhole"))) {
        work.kind = "all";
        SR_TRY(load(&work, shop, pool));
    }
    sync->was_resumed = is_under_way(&work);
    if (!sync->was_resumed)
        begin(&work, pool);
    while (!work.has_ended) {
        apr_pool_clear(iterpool);
        SR_TRY(take_page(&work, iterpool));
        sync->contracts = sr_json_integer(work.place, "contracts", iterpool);
        sync->bad_contracts = sr_json_integer(work.place, "bad", iterpool);
        sync->show_progress(sync);
        apr_sleep(work.wait);
    }
    SR_TRY(finish(&work, pool));
    return sync_groups(sync, work.session, pool);
}

/* Hosts may take the same page at once, which only costs the page twice. */
sr_error *sr_shopify_sync_if_due(apr_interval_time_t *pause, const sr_shop *shop, apr_pool_t *pool)
{
    apr_interval_time_t interval = sr_shopify_of(shop)->sync_interval;
    pass work = {.kind = "changes"};
    *pause = interval ? shop->counters->next_call_at - sr_monotonic_now() : INT64_MAX;
    if (*pause > 0)
        return NULL;
    *pause = 0;
    shop->counters->next_call_at = sr_monotonic_now() + APR_USEC_PER_SEC;
    SR_TRY(load(&work, shop, pool));
    if (!sr_json_get(work.covered, "until"))
        return note_covered(&work, apr_time_now(), shop, pool);
    apr_interval_time_t left =
        sr_json_integer(work.covered, "endedAt", pool) + interval - apr_time_now();
    if (!is_under_way(&work) && left > 0) {
        *pause = left;
        return NULL;
    }
    if (!is_under_way(&work))
        begin(&work, pool);
    work.session = sr_session_make(shop, pool);
    sr_error *error = take_page(&work, pool);
    shop->counters->next_call_at = sr_monotonic_now() + (error ? FAILURE_PAUSE : work.wait);
    return error || !work.has_ended ? error : finish(&work, pool);
}
