#include "domain/bulk/request.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/json/fields.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/contract/contract_views.h"
#include "domain/shop/group.h"

enum {
    DEFAULT_STATUSES = 7,
    OTHER_STATUSES = 1 << (SR_BULK_STATUS_COUNT - 1),
    MAX_SKU_BYTES = 255,
    MAX_NOTE_CHARACTERS = 1000,
    MAX_REASON_CHARACTERS = 200
};

const char *const SR_BULK_STATUSES[] = {"active",    "paused",  "failed",
                                        "cancelled", "expired", "other"};

static const char *const FIELDS[] = {
    "variantIds", "productIds",    "skus",           "statuses",  "contractIds", "billingBefore",
    "lastLine",   "overrideRules", "removeDiscount", "oneOffs",   "groups",      "mail",
    "note",       "reason",        "keepShipping",   "followUpOf"};

static sr_error *check_fields(const json_t *json, apr_pool_t *pool)
{
    const char *name = NULL;
    const json_t *value = NULL;
    if (!json_is_object(json))
        return sr_fail(pool, SR_INVALID_BODY, "The body must be a JSON object.");
    json_object_foreach ((json_t *)json, name, value) {
        int known = 0;
        while (known < SR_COUNT(FIELDS) && strcmp(FIELDS[known], name) != 0)
            known++;
        if (known == SR_COUNT(FIELDS))
            return sr_fail(pool, SR_INVALID_BODY, "There is no field %s.",
                           sr_text_excerpt(name, pool));
    }
    return NULL;
}

static sr_error *read_list(const json_t **list, const json_t *json, const char *name, size_t limit,
                           apr_pool_t *pool)
{
    *list = sr_json_get(json, name);
    if (*list && !json_is_array(*list))
        return sr_field_error(json, name, "an array", pool);
    if (json_array_size(*list) <= limit)
        return NULL;
    return sr_fail(pool, SR_INVALID_BODY, "%s has %d elements; the limit is %d.", name,
                   (int)json_array_size(*list), (int)limit);
}

static sr_error *bad_element(const char *name, size_t index, const json_t *element,
                             const char *expectation, apr_pool_t *pool)
{
    return sr_fail(pool, SR_INVALID_BODY, "%s[%d] must be %s, not %s.", name, (int)index,
                   expectation, sr_text_excerpt(sr_json_dump(element, pool), pool));
}

static sr_error *read_ids(apr_array_header_t **ids, const json_t *json, const char *name,
                          const char *type, size_t limit, apr_pool_t *pool)
{
    const json_t *list = NULL;
    const json_t *element = NULL;
    size_t i = 0;
    SR_TRY(read_list(&list, json, name, limit, pool));
    *ids = apr_array_make(pool, (int)json_array_size(list), sizeof(int64_t));
    json_array_foreach (list, i, element) {
        const char *text = sr_text_or(sr_json_scalar(element, pool), "");
        if (!sr_id_parse(apr_array_push(*ids), sr_text_or(sr_gid_tail(text, type), text)))
            return bad_element(name, i, element,
                               apr_pstrcat(pool, "the id or gid of a ", type, NULL), pool);
    }
    sr_ids_sort(*ids);
    return NULL;
}

static sr_error *read_skus(sr_bulk_request *request, const json_t *json, apr_pool_t *pool)
{
    const json_t *list = NULL;
    const json_t *element = NULL;
    size_t i = 0;
    SR_TRY(read_list(&list, json, "skus", SR_MAX_BULK_SELECTORS, pool));
    request->skus = apr_array_make(pool, (int)json_array_size(list), sizeof(const char *));
    json_array_foreach (list, i, element) {
        const char *sku = sr_text_trim(sr_text_or(sr_json_scalar(element, pool), ""), pool);
        if (!*sku || strlen(sku) > MAX_SKU_BYTES)
            return bad_element("skus", i, element, "text of 1 to 255 bytes", pool);
        APR_ARRAY_PUSH(request->skus, const char *) = sku;
    }
    return NULL;
}

static unsigned status_bit(const char *status)
{
    for (int i = 0; i < SR_BULK_STATUS_COUNT; i++) {
        if (strcasecmp(status, SR_BULK_STATUSES[i]) == 0)
            return 1U << i;
    }
    return 0;
}

static sr_error *read_statuses(sr_bulk_request *request, const json_t *json, apr_pool_t *pool)
{
    const json_t *list = NULL;
    const json_t *element = NULL;
    size_t i = 0;
    SR_TRY(read_list(&list, json, "statuses", SR_MAX_BULK_SELECTORS, pool));
    request->statuses = list ? 0 : DEFAULT_STATUSES;
    json_array_foreach (list, i, element) {
        unsigned bit = status_bit(sr_text_or(sr_json_text(element, ""), ""));
        if (!bit)
            return bad_element("statuses", i, element,
                               "active, paused, failed, cancelled, expired or other", pool);
        request->statuses |= bit;
    }
    return request->statuses ? NULL : sr_fail(pool, SR_INVALID_BODY, "statuses is empty.");
}

static sr_error *read_words(const char **words, const json_t *json, const char *name, int limit,
                            apr_pool_t *pool)
{
    const char *text = "";
    int characters = 0;
    SR_TRY(sr_field_text(&text, json, name, SR_OPTIONAL, pool));
    *words = sr_text_or(sr_text_trim(text, pool), NULL);
    for (; *text; text++)
        characters += ((unsigned char)*text & 0xc0) != 0x80;
    if (characters <= limit)
        return NULL;
    return sr_fail(pool, SR_INVALID_BODY, "%s has %d characters; the limit is %d.", name,
                   characters, limit);
}

static sr_error *read_options(sr_bulk_request *request, const json_t *json, apr_pool_t *pool)
{
    const char *last_line = "skip";
    SR_TRY(sr_field_text(&last_line, json, "lastLine", SR_OPTIONAL, pool));
    request->pauses = strcasecmp(last_line, "pause") == 0;
    if (!request->pauses && strcasecmp(last_line, "skip") != 0)
        return sr_field_error(json, "lastLine", "\"skip\" or \"pause\"", pool);
    SR_TRY(sr_field_time(&request->billing_before, json, "billingBefore", SR_OPTIONAL, pool));
    if (sr_json_get(json, "billingBefore") && request->billing_before < APR_USEC_PER_SEC)
        return sr_field_error(json, "billingBefore", "a time after 1970", pool);
    SR_TRY(sr_field_bool(&request->overrides_rules, json, "overrideRules", pool));
    SR_TRY(sr_field_bool(&request->removes_discounts, json, "removeDiscount", pool));
    SR_TRY(sr_field_bool(&request->takes_one_offs, json, "oneOffs", pool));
    SR_TRY(sr_field_bool(&request->takes_from_groups, json, "groups", pool));
    SR_TRY(sr_field_bool(&request->mails, json, "mail", pool));
    SR_TRY(sr_field_bool(&request->keeps_shipping, json, "keepShipping", pool));
    SR_TRY(
        sr_field_id(&request->follow_up_of, json, "followUpOf", "BulkRemoval", SR_OPTIONAL, pool));
    SR_TRY(read_words(&request->reason, json, "reason", MAX_REASON_CHARACTERS, pool));
    return read_words(&request->note, json, "note", MAX_NOTE_CHARACTERS, pool);
}

static sr_error *read_request(sr_bulk_request *request, const json_t *json, apr_pool_t *pool)
{
    *request = (sr_bulk_request){.removes_discounts = true, .takes_one_offs = true, .mails = true};
    SR_TRY(read_ids(&request->variant_ids, json, "variantIds", "ProductVariant",
                    SR_MAX_BULK_SELECTORS, pool));
    SR_TRY(read_ids(&request->product_ids, json, "productIds", "Product", SR_MAX_BULK_SELECTORS,
                    pool));
    SR_TRY(read_skus(request, json, pool));
    SR_TRY(read_statuses(request, json, pool));
    return read_options(request, json, pool);
}

sr_error *sr_bulk_request_read(sr_bulk_request *request, apr_array_header_t **contract_ids,
                               const json_t *json, apr_pool_t *pool)
{
    SR_TRY(check_fields(json, pool));
    SR_TRY(read_request(request, json, pool));
    SR_TRY(read_ids(contract_ids, json, "contractIds", "SubscriptionContract",
                    SR_MAX_BULK_CONTRACT_IDS, pool));
    request->contract_id_count = (*contract_ids)->nelts;
    if (json_object_get(json, "contractIds") && request->contract_id_count == 0)
        return sr_fail(pool, SR_INVALID_BODY,
                       "contractIds is empty. To mean every contract, leave it out.");
    if (request->variant_ids->nelts + request->product_ids->nelts + request->skus->nelts == 0)
        return sr_fail(pool, SR_NOTHING_SELECTED,
                       "Nothing is selected: give variantIds, productIds or skus.");
    return NULL;
}

const char *sr_bulk_request_encode(const sr_bulk_request *request, apr_pool_t *pool)
{
    sr_buffer *json = sr_buffer_make(pool, 511);
    sr_put_char(json, '{');
    sr_put_ids_member(json, "variantIds", request->variant_ids);
    sr_put_ids_member(json, "productIds", request->product_ids);
    sr_put_raw_member(json, "skus", "[");
    for (int i = 0; i < request->skus->nelts; i++) {
        sr_put_separator(json);
        sr_put_quoted(json, APR_ARRAY_IDX(request->skus, i, const char *));
    }
    sr_put(json, "],\"statuses\":[");
    for (int i = 0; i < SR_BULK_STATUS_COUNT; i++) {
        if (!(request->statuses & 1U << i))
            continue;
        sr_put_separator(json);
        sr_put_quoted(json, SR_BULK_STATUSES[i]);
    }
    sr_put_char(json, ']');
    sr_put_int_member(json, "contractIdCount", request->contract_id_count);
    sr_put_text_member(json, "billingBefore",
                       request->billing_before ? sr_precise_time_text(request->billing_before, pool)
                                               : NULL);
    sr_put_text_member(json, "lastLine", request->pauses ? "pause" : "skip");
    sr_put_bool_member(json, "overrideRules", request->overrides_rules);
    sr_put_bool_member(json, "removeDiscount", request->removes_discounts);
    sr_put_bool_member(json, "oneOffs", request->takes_one_offs);
    sr_put_bool_member(json, "groups", request->takes_from_groups);
    sr_put_bool_member(json, "mail", request->mails);
    sr_put_text_member(json, "note", request->note);
    sr_put_text_member(json, "reason", request->reason);
    sr_put_bool_member(json, "keepShipping", request->keeps_shipping);
    if (request->takes_no_contracts)
        sr_put_bool_member(json, "onlyGroups", true);
    sr_put_count_or_null(json, "followUpOf", request->follow_up_of);
    sr_put_char(json, '}');
    return json->data;
}

sr_error *sr_bulk_request_decode(sr_bulk_request *request, const char *text, apr_pool_t *pool)
{
    json_t *json = NULL;
    SR_TRY(sr_json_parse(&json, text, strlen(text), pool));
    SR_TRY(read_request(request, json, pool));
    request->contract_id_count = sr_json_integer(json, "contractIdCount", pool);
    request->takes_no_contracts = json_is_true(sr_json_get(json, "onlyGroups"));
    return NULL;
}

json_t *sr_bulk_follow_up(const json_t *body, const sr_bulk_request *earlier,
                          const apr_array_header_t *variant_ids,
                          const apr_array_header_t *contract_ids, bool has_unknown_status,
                          apr_pool_t *pool)
{
    sr_bulk_request wider = *earlier;
    json_t *json = NULL;
    wider.statuses |= DEFAULT_STATUSES | (has_unknown_status ? OTHER_STATUSES : 0);
    wider.billing_before = 0;
    wider.takes_one_offs = true;
    wider.takes_no_contracts = false;
    if (variant_ids->nelts <= SR_MAX_BULK_SELECTORS)
        wider.variant_ids = apr_array_copy(pool, variant_ids);
    const char *text = sr_bulk_request_encode(&wider, pool);
    if (sr_json_parse(&json, text, strlen(text), pool))
        return NULL;
    json_object_del(json, "contractIdCount");
    if (contract_ids->nelts > 0 && contract_ids->nelts <= SR_MAX_BULK_CONTRACT_IDS) {
        json_t *ids = json_array();
        for (int i = 0; i < contract_ids->nelts; i++)
            json_array_append_new(ids, json_integer(APR_ARRAY_IDX(contract_ids, i, int64_t)));
        json_object_set_new(json, "contractIds", ids);
    }
    json_object_update(json, (json_t *)body);
    return json;
}

bool sr_bulk_has_status(const sr_bulk_request *request, const char *status)
{
    unsigned bit = status_bit(sr_text_or(status, "active"));
    return request->statuses & (bit ? bit : OTHER_STATUSES);
}

bool sr_bulk_covers(const sr_bulk_request *request, const char *status, apr_time_t next_billing_at)
{
    return !request->takes_no_contracts && sr_bulk_has_status(request, status) &&
           (!request->billing_before ||
            (next_billing_at && next_billing_at < request->billing_before));
}

bool sr_bulk_has_sku(const sr_bulk_request *request, const char *sku, apr_pool_t *pool)
{
    sku = request->skus->nelts > 0 ? sr_text_trim(sku, pool) : "";
    for (int i = 0; i < request->skus->nelts; i++) {
        if (sr_text_equal_folded(sku, APR_ARRAY_IDX(request->skus, i, const char *)))
            return true;
    }
    return false;
}

bool sr_bulk_matches(const sr_bulk_request *request, const sr_line *line, apr_pool_t *pool)
{
    return sr_ids_have(request->variant_ids, line->variant_id) ||
           sr_ids_have(request->product_ids, line->product_id) ||
           sr_bulk_has_sku(request, line->sku, pool) ||
           (request->known && sr_product_implies(request->known, line, pool));
}
