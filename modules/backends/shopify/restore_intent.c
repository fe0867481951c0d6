#include "backends/shopify/restore_intent.h"

#include "backends/shopify/task_types.h"
#include "domain/contract/line_identity.h"
#include "domain/pricing/shipping.h"
#include "domain/pricing/totals_text.h"
#include "service/bulk/row_result.h"
#include "service/change.h"
#include "service/restoration.h"
#include "store/tables/shops.h"

typedef struct recording {
    sr_answer *answer;
    sr_call call;
    sr_turn *turn;
    json_t *intent;
    const sr_shopify_contract *fetched;
} recording;

/* Shopify gives what comes back new ids, and a line its variant's present title. So a line is known
 * by its variant, and a discount by its title. */
static int count_variant(const sr_document *document, int64_t variant_id)
{
    int count = 0;
    for (int i = 0; i < document->line_count; i++)
        count += document->lines[i].variant_id == variant_id;
    return count;
}

static int count_title(const sr_document *document, const char *title)
{
    int count = 0;
    for (int i = 0; i < document->discount_count; i++)
        count += strcmp(document->discounts[i].title, title) == 0;
    return count;
}

/* A lowered line keeps its title, and is known by that and its attributes. */
static int64_t count_units(const sr_document *document, const char *match_key, apr_pool_t *pool)
{
    int64_t units = 0;
    for (int i = 0; i < document->line_count; i++)
        units += strcmp(sr_line_match_key(&document->lines[i], pool), match_key) == 0
                     ? document->lines[i].quantity
                     : 0;
    return units;
}

static void put_raised(sr_buffer *json, const sr_restore_plan *plan)
{
    const sr_document *document = plan->contract.document;
    sr_put_raw_member(json, "raised", "[");
    for (int i = 0; i < document->line_count; i++) {
        if (plan->raised_by[i] == 0)
            continue;
        const char *match_key = sr_line_match_key(&document->lines[i], json->pool);
        sr_put_separator(json);
        sr_put_char(json, '{');
        sr_put_text_member(json, "matchKey", match_key);
        sr_put_int_member(json, "by", plan->raised_by[i]);
        sr_put_int_member(json, "quantity", document->lines[i].quantity);
        sr_put_int_member(json, "units", count_units(document, match_key, json->pool));
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
}

const char *sr_restore_intent_make(const sr_putting_back *back, const sr_shopify_contract *fetched,
                                   apr_pool_t *pool)
{
    const sr_restore_plan *plan = &back->plan;
    const sr_document *document = plan->contract.document;
    sr_buffer *json = sr_intent_start(back->call, pool);
    sr_put_text_member(json, "kind", "restore");
    sr_put_text_member(json, "removalId", back->point.id);
    sr_put_int_member(json, "mailCount", back->point.mail_count);
    sr_put_text_member(json, "revision", fetched->revision);
    sr_put_text_member(json, "draftTotals", sr_totals_text(back->contract, back->rules, pool));
    sr_put_bool_member(json, "isRestore", !back->request->is_undo);
    sr_put_bool_member(json, "keepsShipping", plan->keeps_shipping);
    put_raised(json, plan);
    sr_put_int_member(json, "shippingBasis", plan->contract.state.shipping_basis);
    sr_put_raw_member(json, "back", "[");
    for (int i = 0; i < document->line_count; i++) {
        if (!plan->line_is_back[i])
            continue;
        sr_put_separator(json);
        sr_put_format(json, "{\"variantId\":%" APR_INT64_T_FMT ",\"count\":%d}",
                      document->lines[i].variant_id,
                      count_variant(document, document->lines[i].variant_id));
    }
    for (int i = 0; i < document->discount_count; i++) {
        if (!plan->discount_is_back[i])
            continue;
        sr_put_separator(json);
        sr_put_char(json, '{');
        sr_put_text_member(json, "title", document->discounts[i].title);
        sr_put_int_member(json, "count", count_title(document, document->discounts[i].title));
        sr_put_char(json, '}');
    }
    sr_put(json, "]}");
    return json->data;
}

bool sr_is_restore_intent(const json_t *intent)
{
    return strcmp(sr_intent_text(intent, "kind"), "restore") == 0;
}

/* Lines come first, and show it best: Shopify may drop a discount in committing. */
bool sr_restore_intent_has_landed(const json_t *intent, const sr_shopify_contract *fetched,
                                  apr_pool_t *pool)
{
    const json_t *first = json_array_get(sr_json_get(intent, "back"), 0);
    const json_t *raised = json_array_get(sr_json_get(intent, "raised"), 0);
    int64_t variant_id = sr_json_integer(first, "variantId", pool);
    if (raised && !variant_id)
        return count_units(fetched->document, sr_intent_text(raised, "matchKey"), pool) >=
               sr_json_integer(raised, "units", pool);
    int count = variant_id ? count_variant(fetched->document, variant_id)
                           : count_title(fetched->document, sr_intent_text(first, "title"));
    return count >= sr_json_integer(first, "count", pool);
}

static void find_raised(sr_restoration *restoration, const json_t *intent, apr_pool_t *pool)
{
    const sr_document *document = restoration->contract->document;
    int64_t *raised_by = apr_pcalloc(pool, sizeof *raised_by * (size_t)document->line_count);
    const json_t *element = NULL;
    size_t index = 0;
    json_array_foreach (sr_json_get(intent, "raised"), index, element) {
        int line = 0;
        while (line < document->line_count &&
               (raised_by[line] ||
                document->lines[line].quantity != sr_json_integer(element, "quantity", pool) ||
                strcmp(sr_line_match_key(&document->lines[line], pool),
                       sr_intent_text(element, "matchKey")) != 0))
            line++;
        if (line < document->line_count)
            raised_by[line] = sr_json_integer(element, "by", pool);
        restoration->raised_by = raised_by;
    }
}

/* Of several alike, the last ones are the new. */
static void find_new(sr_restoration *restoration, const json_t *intent, apr_pool_t *pool)
{
    const sr_document *document = restoration->contract->document;
    bool *is_back = apr_pcalloc(pool, sizeof(bool) * (size_t)document->line_count);
    bool *discount_is_back = apr_pcalloc(pool, sizeof(bool) * (size_t)document->discount_count);
    const json_t *element = NULL;
    size_t index = 0;
    restoration->line_is_back = is_back;
    restoration->discount_is_back = discount_is_back;
    json_array_foreach (sr_json_get(intent, "back"), index, element) {
        int64_t variant_id = sr_json_integer(element, "variantId", pool);
        int line = document->line_count - 1;
        while (line >= 0 && (is_back[line] || document->lines[line].variant_id != variant_id))
            line--;
        if (variant_id && line >= 0)
            is_back[line] = true;
        const char *title = sr_json_text(element, "title");
        int discount = title ? document->discount_count - 1 : -1;
        while (discount >= 0 && (discount_is_back[discount] ||
                                 strcmp(document->discounts[discount].title, title) != 0))
            discount--;
        if (discount < 0)
            continue;
        discount_is_back[discount] = true;
        if (index == 0 && !restoration->raised_by)
            restoration->discount_id = document->discounts[discount].id;
    }
}

static sr_error *record_for_job(sr_db *db, sr_events *events, const sr_restoration *restoration,
                                apr_pool_t *pool)
{
    const sr_document *document = restoration->contract->document;
    sr_row_result row_result;
    SR_TRY(sr_row_result_open(&row_result, db, events->call, document->id, SR_STAGE_RESTORE, pool));
    sr_bulk_result result = sr_landed_result(SR_BULK_RESTORED, events->call, restoration->contract,
                                             restoration->rules, pool);
    return sr_row_result_close(&row_result, db, &result, pool);
}

static sr_error *record(sr_db *db, void *baton, apr_pool_t *pool)
{
    const recording *work = baton;
    const sr_shop *shop = work->call.shop;
    sr_contract contract = sr_contract_from_document(work->fetched->document, pool);
    sr_snapshot snapshot = sr_snapshot_whole(&contract, pool);
    sr_events events = sr_events_make(&work->call, pool);
    sr_contract_head head;
    sr_restoration restoration = {.removal_id = sr_intent_text(work->intent, "removalId"),
                                  .mail_count = sr_json_integer(work->intent, "mailCount", pool),
                                  .contract = &contract,
                                  .snapshot = &snapshot,
                                  .totals_before = sr_json_text(work->intent, "draftTotals")};
    find_raised(&restoration, work->intent, pool);
    find_new(&restoration, work->intent, pool);
    SR_TRY(sr_turn_renew_in(db, work->turn, "", pool));
    SR_TRY(sr_mirror_put_outcome(&head, db, shop, work->fetched,
                                 sr_intent_text(work->intent, "revision"), pool));
    SR_TRY(sr_mirror_remember_shipping(
        db, shop->domain, work->fetched,
        json_integer_value(sr_json_get(work->intent, "shippingBasis")), pool));
    SR_TRY(sr_shop_rules(&restoration.rules, db, shop->domain, NULL, pool));
    SR_TRY(sr_undo_point_move(db, shop->domain, restoration.removal_id, "", "", pool));
    SR_TRY(sr_outbox_withdraw(NULL, db, shop->domain, SR_SHOPIFY_DESTINATION, contract.document->id,
                              restoration.removal_id, pool));
    restoration.is_undo =
        !events.call->job.id && !json_is_true(sr_json_get(work->intent, "isRestore"));
    SR_TRY(sr_restoration_events(&events, db, &restoration));
    /* Unlike an undo, a restore does not know the delivery price to go back to. */
    if ((work->call.job.id || json_is_true(sr_json_get(work->intent, "isRestore"))) &&
        !json_is_true(sr_json_get(work->intent, "keepsShipping")) &&
        sr_shipping_takes_quote(contract.document, restoration.rules))
        sr_events_queue(&events, (sr_message){.destination = SR_SHOPIFY_DESTINATION,
                                              .subject = contract.document->id,
                                              .event_type = SR_TASK_SHIPPING});
    if (work->call.job.id)
        SR_TRY(record_for_job(db, &events, &restoration, pool));
    SR_TRY(sr_events_write(db, &events, pool));

    *work->answer =
        sr_restoration_answer(&contract, restoration.rules, head.revision.current, pool);
    return sr_replay_keep(db, &work->call, work->answer, pool);
}

sr_error *sr_restore_intent_record(sr_answer *answer, sr_turn *turn,
                                   const sr_shopify_contract *fetched, apr_pool_t *pool)
{
    recording work = {.answer = answer, .turn = turn, .fetched = fetched};
    SR_TRY(sr_intent_parse(&work.intent, turn->intent, pool));
    work.call = sr_intent_call(work.intent, turn, pool);
    return sr_intent_write(turn, "", &work.call, record, &work, pool);
}
