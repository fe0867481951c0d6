#include <apr_strings.h>

#include "base/id.h"
#include "base/text/setting.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "cli/command.h"
#include "cli/terminal.h"
#include "service/deliveries.h"
#include "store/tables/overview.h"
#include "store/tables/shops.h"

/* Does the action for one shop, and adds the number of items that it met to *count. */
typedef sr_error *shop_action(int64_t *count, const sr_shop *shop, const sr_invocation *invocation);

typedef struct outbox_page {
    const char *shop;
    sr_outbox_filter filter;
    sr_listing listing;
    int64_t *blockers; /* of each row */
} outbox_page;

static sr_error *read_newest(sr_db *db, void *baton, apr_pool_t *pool)
{
    outbox_page *page = baton;
    const sr_rows *rows = &page->listing.rows;
    SR_TRY(sr_outbox_list(&page->listing, db, page->shop, &page->filter,
                          &(sr_page){.size = SR_MAX_PAGE_SIZE}, pool));
    page->blockers = apr_palloc(pool, sizeof(int64_t) * (size_t)rows->count);
    for (int i = 0; i < rows->count; i++) {
        sr_outbox_entry entry = sr_outbox_entry_from_row(sr_row(rows, i));
        SR_TRY(sr_outbox_blocker(&page->blockers[i], db, page->shop, &entry, pool));
    }
    return NULL;
}

#define LONG_COLUMNS "%-16s  %-20s  %8s  "

/* What follows the destination. Scripts count the columns and the last is free text, so without
 * --long that one takes the news. */
static const char *last_columns(const sr_outbox_entry *entry, int64_t blocker, bool is_long,
                                apr_pool_t *pool)
{
    bool is_pending = strcmp(entry->status, "pending") == 0;
    const char *error = sr_text_or(entry->last_error, "-");
    const char *due = is_pending && !blocker ? sr_time_text(entry->due_at, pool) : "-";
    const char *behind = blocker ? apr_psprintf(pool, "%" APR_INT64_T_FMT, blocker) : "-";
    const char *subject =
        entry->subject > 0 ? apr_psprintf(pool, "%" APR_INT64_T_FMT, entry->subject)
        : entry->subject   ? apr_psprintf(pool, "group:%" APR_INT64_T_FMT, -entry->subject)
                           : "-";
    if (is_long)
        return apr_psprintf(pool, LONG_COLUMNS "%s", subject, due, behind, error);
    if (!is_pending)
        return error;
    return apr_psprintf(pool, "%s (%s%s, %s %s)", error, entry->subject > 0 ? "contract " : "",
                        entry->subject ? subject : "the shop",
                        blocker ? "waits behind" : "next attempt", blocker ? behind : due);
}

static sr_error *list(int64_t *count, const sr_shop *shop, const sr_invocation *invocation)
{
    outbox_page page = {.shop = shop->domain, .filter.status = invocation->status};
    SR_TRY(sr_store_snapshot(shop->store, read_newest, &page, invocation->pool));
    if (page.listing.total == 0)
        return NULL;
    sr_say("%s: the newest %d of %" APR_INT64_T_FMT, shop->domain, page.listing.rows.count,
           page.listing.total);
    bool is_long = invocation->is_long;
    apr_pool_t *pool = invocation->pool;
    sr_say("%8s  %-9s  %5s  %-20s  %-24s  %-30s  %s%s", "ID", "STATUS", "TRIES", "CREATED", "EVENT",
           "DESTINATION",
           is_long ? apr_psprintf(pool, LONG_COLUMNS, "CONTRACT", "NEXT ATTEMPT", "BEHIND") : "",
           "LAST ERROR");
    for (int i = 0; i < page.listing.rows.count; i++) {
        sr_outbox_entry entry = sr_outbox_entry_from_row(sr_row(&page.listing.rows, i));
        sr_say("%8" APR_INT64_T_FMT "  %-9s  %5" APR_INT64_T_FMT "  %-20s  %-24s  %-30s  %s",
               entry.id, entry.status, entry.attempts, sr_time_text(entry.created_at, pool),
               entry.event_type, entry.destination,
               last_columns(&entry, page.blockers[i], is_long, pool));
    }
    *count += page.listing.total;
    return NULL;
}

static bool discards(const sr_invocation *invocation)
{
    return strcmp(invocation->words[0], "discard") == 0;
}

static sr_error *change_one(int64_t *count, const sr_shop *shop, const sr_invocation *invocation)
{
    int64_t id = 0;
    sr_answer answer;
    apr_pool_t *pool = invocation->pool;
    if (!sr_id_parse(&id, invocation->words[1]))
        return sr_fail(pool, SR_INVALID_PARAMETER, "ID must be " SR_ID_EXPECTATION);
    SR_TRY((discards(invocation) ? sr_discard_delivery
                                 : sr_retry_delivery)(&answer, &(sr_call){.shop = shop}, id, pool));
    if (answer.code == SR_OUTBOX_ITEM_DELIVERED)
        return sr_fail(pool, answer.code, "that item has already been delivered");
    if (answer.code == SR_OUTBOX_ITEM_IN_FLIGHT)
        return sr_fail(pool, answer.code, "that item is being sent; try again later");
    *count += answer.code == SR_OK;
    return NULL;
}

static sr_error *discard_many(int64_t *count, const sr_shop *shop, const sr_invocation *invocation)
{
    int discarded = 0;
    SR_TRY(sr_discard_deliveries(&discarded, shop,
                                 invocation->selects_failed ? NULL : invocation->words[1],
                                 invocation->pool));
    *count += discarded;
    return NULL;
}

static sr_error *retry_failed(int64_t *count, const sr_shop *shop, const sr_invocation *invocation)
{
    int revived = 0;
    SR_TRY(sr_retry_failed_deliveries(&revived, shop, invocation->pool));
    *count += revived;
    return NULL;
}

static sr_error *redirect(int64_t *count, const sr_shop *shop, const sr_invocation *invocation)
{
    int moved = 0;
    const char *url = NULL;
    SR_TRY(sr_secret_read(&url, invocation->words[2], NULL, invocation->pool));
    SR_TRY(sr_redirect_deliveries(&moved, shop, invocation->words[1], url, invocation->pool));
    *count += moved;
    return NULL;
}

static sr_error *read_shops(sr_db *db, void *shops, apr_pool_t *pool)
{
    return sr_shop_list(shops, db, pool);
}

static sr_error *for_each_shop(int64_t *count, shop_action *act, const sr_invocation *invocation)
{
    apr_array_header_t *shops = NULL;
    bool is_known = !invocation->shop;
    SR_TRY(sr_store_read(invocation->store, read_shops, &shops, invocation->pool));
    for (int i = 0; i < shops->nelts; i++) {
        sr_shop shop = {.domain = APR_ARRAY_IDX(shops, i, const char *),
                        .store = invocation->store};
        if (invocation->shop && strcmp(invocation->shop, shop.domain) != 0)
            continue;
        is_known = true;
        SR_TRY(act(count, &shop, invocation));
    }
    if (is_known)
        return NULL;
    return sr_fail(invocation->pool, SR_INVALID_PARAMETER, "the database has no shop %s",
                   invocation->shop);
}

static bool is_destination(const char *word)
{
    return strchr(word, '#') || strcmp(word, SR_MAIL_DESTINATION) == 0 ||
           strcmp(word, SR_SHOPIFY_DESTINATION) == 0;
}

static shop_action *choose_action(const sr_invocation *invocation)
{
    int count = invocation->word_count;
    const char *verb = count > 0 ? invocation->words[0] : "list";
    if (strcmp(verb, "list") == 0 && count <= 1 && !invocation->selects_failed)
        return list;
    if (strcmp(verb, "retry") == 0 && count == 2 - invocation->selects_failed)
        return invocation->selects_failed ? retry_failed : change_one;
    if (strcmp(verb, "discard") == 0 && count == 2 - invocation->selects_failed &&
        !invocation->status)
        return invocation->selects_failed || is_destination(invocation->words[1]) ? discard_many
                                                                                  : change_one;
    return strcmp(verb, "redirect") == 0 && count == 3 ? redirect : NULL;
}

sr_error *sr_command_outbox(const sr_invocation *invocation)
{
    shop_action *act = choose_action(invocation);
    int64_t count = 0;
    if (!act)
        return sr_fail(invocation->pool, SR_INVALID_PARAMETER,
                       "outbox takes list, retry ID, retry --failed, discard ID, discard "
                       "DESTINATION, discard --failed, or redirect DESTINATION URL");
    SR_TRY(for_each_shop(&count, act, invocation));
    if (act == change_one && count == 0)
        return sr_fail(invocation->pool, SR_OUTBOX_ITEM_NOT_FOUND, "there is no outbox item %s",
                       invocation->words[1]);
    if (act != list)
        sr_say("%s %s.", sr_counted(count, "item", invocation->pool),
               act == redirect        ? "redirected"
               : discards(invocation) ? "discarded"
                                      : "due now");
    else if (count == 0)
        sr_say("No %s items.", sr_text_or(invocation->status, "undelivered"));
    return NULL;
}
