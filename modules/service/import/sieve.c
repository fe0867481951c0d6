#include "service/import/sieve.h"

#include <apr_strings.h>

#include "service/import/rehearsal.h"
#include "store/tables/omitted.h"
#include "store/tables/rewrites.h"
#include "store/tables/shops.h"

enum {
    NEWS_FOR_EACH_UNJUDGED = 100,
    MOST_UNJUDGED = 50
};

/* What a subject's earlier records mean for its later ones. */
enum {
    HAS_STAGED = 1,    /* so the store does not show what a later one will meet */
    HAS_PUSH_TIME = 2, /* which another copy of the contract is held against */
    HAS_AWAITED = 4    /* which a later record may settle in another way */
};

typedef struct watched_shop {
    const char *domain;
    sr_bookmark bookmark;
    bool is_sifted; /* if not, all its records are to be staged */
} watched_shop;

typedef struct shop_look {
    const sr_sieve *sieve;
    const char *domain;
    sr_bookmark bookmark;
    bool awaits_import;
    bool has_other_rules;
} shop_look;

/* The scratch database has each shop's rules with the import's merged in. */
static sr_error *look_at_shop(sr_db *db, void *baton, apr_pool_t *pool)
{
    shop_look *look = baton;
    json_t *merged = NULL;
    json_t *stored = NULL;
    SR_TRY(sr_bookmark_now(&look->bookmark, db, look->domain, pool));
    SR_TRY(sr_shop_awaits_import(&look->awaits_import, db, look->domain, pool));
    SR_TRY(
        sr_shop_rules_json(&merged, look->sieve->omissions.staging->scratch, look->domain, pool));
    sr_error *error = sr_shop_rules_json(&stored, db, look->domain, pool);
    if (error && error->code == SR_STORE_UNAVAILABLE)
        return error;
    look->has_other_rules =
        error || strcmp(sr_json_dump(merged, pool), sr_json_dump(stored, pool)) != 0;
    return NULL;
}

static sr_error *find_shop(watched_shop **shop, sr_sieve *sieve, const char *domain,
                           apr_pool_t *pool)
{
    apr_pool_t *lasting_pool = apr_hash_pool_get(sieve->shops);
    shop_look look = {.sieve = sieve, .domain = domain};
    *shop = apr_hash_get(sieve->shops, domain, APR_HASH_KEY_STRING);
    if (*shop)
        return NULL;
    SR_TRY(sr_store_read(sieve->omissions.staging->store, look_at_shop, &look, pool));
    *shop = apr_palloc(lasting_pool, sizeof **shop);
    **shop = (watched_shop){apr_pstrdup(lasting_pool, domain), look.bookmark,
                            !look.awaits_import && !look.has_other_rules};
    apr_hash_set(sieve->shops, (*shop)->domain, APR_HASH_KEY_STRING, *shop);
    return NULL;
}

static sr_error *recall_all(sr_sieve *sieve, const char *shop, int64_t subject, apr_pool_t *pool)
{
    for (bool has_more = true; has_more;) {
        SR_TRY(sr_omissions_recall(&has_more, &sieve->omissions, shop, subject, pool));
        SR_TRY(sr_staging_flush_if_due(sieve->omissions.staging, pool));
    }
    return NULL;
}

/* A staged record is judged again, so where all bring news, only samples are judged here. */
static bool is_worth_judging(const sr_sieve *sieve)
{
    int64_t unjudged = sieve->news_in_a_row / NEWS_FOR_EACH_UNJUDGED;
    return sieve->news_in_a_row % (1 + (unjudged < MOST_UNJUDGED ? unjudged : MOST_UNJUDGED)) == 0;
}

static sr_error *sift(bool *is_omitted, void *baton, const sr_staged_record *record, int64_t id,
                      const sr_origin *origin, apr_pool_t *pool)
{
    sr_sieve *sieve = baton;
    const sr_staging *staging = sieve->omissions.staging;
    int64_t subject = record->contract_id ? record->contract_id : -id;
    sr_rehearsal rehearsal = {.is_news = true};
    watched_shop *shop = NULL;
    unsigned marks = 0;
    SR_TRY(find_shop(&shop, sieve, record->shop, pool));
    if (!shop->is_sifted)
        return NULL;
    SR_TRY(sr_subject_marks(&marks, staging->scratch, shop->domain, subject, pool));
    bool is_second_copy = record->kind == SR_RECORD_CONTRACT && marks;
    if (!(marks & HAS_STAGED) && !is_second_copy) {
        if (is_worth_judging(sieve))
            SR_TRY(sr_rehearse(&rehearsal, sieve->omissions.import, staging->store, record, pool));
        sieve->news_in_a_row = rehearsal.is_news ? sieve->news_in_a_row + 1 : 0;
    }
    *is_omitted = !rehearsal.is_news;
    if (*is_omitted)
        SR_TRY(sr_omit(&sieve->omissions, record, subject, origin, &rehearsal, pool));
    else if (is_second_copy || marks & HAS_AWAITED)
        SR_TRY(recall_all(sieve, shop->domain, subject, pool));
    unsigned added = rehearsal.is_news ? HAS_STAGED
                                       : (rehearsal.pushed_at ? HAS_PUSH_TIME : 0U) |
                                             (rehearsal.awaits ? HAS_AWAITED : 0U);
    return added & ~marks
               ? sr_subject_marks_put(staging->scratch, shop->domain, subject, marks | added, pool)
               : NULL;
}

sr_error *sr_sieve_start(sr_sieve *sieve, const sr_import *import, sr_staging *staging,
                         apr_pool_t *pool)
{
    *sieve = (sr_sieve){.shops = apr_hash_make(pool)};
    /* Its one contract is compared with If-Match at the commit. */
    if (!import->call || !import->call->if_match) {
        staging->sift = sift;
        staging->sieve = sieve;
    }
    return sr_omissions_start(&sieve->omissions, import, staging, pool);
}

static sr_error *catch_up_with(bool *has_more, sr_sieve *sieve, watched_shop *shop, sr_db *db,
                               apr_pool_t *pool)
{
    apr_array_header_t *written = NULL;
    SR_TRY(sr_written_since(&written, has_more, db, shop->domain, shop->bookmark, pool));
    for (int i = 0; i < written->nelts; i++) {
        const sr_written *next = &APR_ARRAY_IDX(written, i, sr_written);
        bool is_unfinished = false;
        SR_TRY(sr_omissions_recall(&is_unfinished, &sieve->omissions, shop->domain, next->subject,
                                   pool));
        if (is_unfinished) {
            *has_more = true;
            break;
        }
        shop->bookmark = next->after;
    }
    return NULL;
}

sr_error *sr_sieve_catch_up_briefly(bool *has_more, sr_sieve *sieve, sr_db *db, apr_pool_t *pool)
{
    *has_more = false;
    for (apr_hash_index_t *at = apr_hash_first(pool, sieve->shops);
         at && !*has_more && sieve->omissions.count > 0; at = apr_hash_next(at)) {
        watched_shop *shop = apr_hash_this_val(at);
        if (shop->is_sifted)
            SR_TRY(catch_up_with(has_more, sieve, shop, db, pool));
    }
    return NULL;
}

typedef struct catching_up {
    sr_sieve *sieve;
    bool has_more;
} catching_up;

static sr_error *catch_up_some(sr_db *db, void *baton, apr_pool_t *pool)
{
    catching_up *work = baton;
    return sr_sieve_catch_up_briefly(&work->has_more, work->sieve, db, pool);
}

sr_error *sr_sieve_catch_up(sr_sieve *sieve, apr_pool_t *pool)
{
    sr_staging *staging = sieve->omissions.staging;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (catching_up work = {sieve, true}; work.has_more;) {
        apr_pool_clear(iterpool);
        SR_TRY(sr_store_read(staging->store, catch_up_some, &work, iterpool));
        SR_TRY(sr_staging_flush_if_due(staging, iterpool));
    }
    return NULL;
}

sr_error *sr_sieve_finish(sr_sieve *sieve, apr_pool_t *pool)
{
    const sr_staging *staging = sieve->omissions.staging;
    apr_array_header_t *shops = NULL;
    SR_TRY(sr_shop_list(&shops, staging->scratch, pool));
    for (int i = 0; i < shops->nelts; i++) {
        shop_look look = {.sieve = sieve, .domain = APR_ARRAY_IDX(shops, i, const char *)};
        SR_TRY(sr_store_read(staging->store, look_at_shop, &look, pool));
        sieve->changes_rules = sieve->changes_rules || look.has_other_rules;
        /* A later file's rules take effect before an earlier one's records. */
        if (look.has_other_rules)
            SR_TRY(recall_all(sieve, look.domain, SR_WHOLE_SHOP, pool));
    }
    SR_TRY(sr_sieve_catch_up(sieve, pool));
    for (int i = 0; i < shops->nelts; i++)
        SR_TRY(sr_omissions_stage_push_times(&sieve->omissions,
                                             APR_ARRAY_IDX(shops, i, const char *), pool));
    return NULL;
}
