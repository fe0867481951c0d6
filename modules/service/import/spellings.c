/* Unknown fields are kept and given back, so a misspelt one would silently take its default. */
#include <apr_strings.h>

#include "base/json/fields.h"
#include "base/text/query.h"
#include "domain/contract/read_parts.h"
#include "domain/contract/status.h"
#include "service/import/importer.h"

/* A field that we read, and those that we read in it or in each of its elements. */
typedef struct field {
    const char *name;
    const struct field *inside;
} field;

#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

static const field MONEY[] = {{"amount"}, {"currencyCode"}, {0}};
static const field POLICY[] = {{"interval"}, {"intervalCount"}, {"minCycles"}, {0}};
static const field METHOD[] = {{"pickupOption"}, {0}};
static const field CUSTOMER[] = {
    {"id"}, {"email"}, {"firstName"}, {"lastName"}, {"displayName"}, {"defaultEmailAddress"}, {0}};
static const field ATTRIBUTE[] = {{"key"}, {"value"}, {0}};
static const field REFERENCE[] = {{"id"}, {0}};
static const field ALLOCATION[] = {{"amount", MONEY}, {"discount", REFERENCE}, {0}};
static const field LINE[] = {{"title"},
                             {"variantTitle"},
                             {"productId"},
                             {"variantId"},
                             {"sellingPlanId"},
                             {"sku"},
                             {"requiresShipping"},
                             {"pricingPolicy"},
                             {"currentPrice", MONEY},
                             {"lineDiscountedPrice", MONEY},
                             {"customAttributes", ATTRIBUTE},
                             {"discountAllocations", ALLOCATION},
                             {0}};
static const field VALUE[] = {{"percentage"}, {"amount", MONEY}, {"appliesOnEachItem"}, {0}};
static const field SCOPE[] = {{"all"}, {"lines"}, {0}};
static const field DISCOUNT[] = {
    {"title"},           {"targetType"},   {"usageCount"},           {"recurringCycleLimit"},
    {"rejectionReason"}, {"value", VALUE}, {"entitledLines", SCOPE}, {0}};
static const field OWN_ATTEMPT[] = {{"status"}, {"order"}, {"state"}, {0}};
static const field CONTRACT[] = {{"status"},
                                 {"createdAt"},
                                 {"updatedAt"},
                                 {"nextBillingDate"},
                                 {"currencyCode"},
                                 {"originOrder"},
                                 {"billingPolicy", POLICY},
                                 {"deliveryPolicy", POLICY},
                                 {"deliveryPrice", MONEY},
                                 {"deliveryMethod", METHOD},
                                 {"customer", CUSTOMER},
                                 {"billingAttempts", OWN_ATTEMPT},
                                 {"lines", LINE},
                                 {"discounts", DISCOUNT},
                                 {0}};
static const field ATTEMPT[] = {{"updatedAt"}, {0}};
static const field ONE_OFF[] = {{"variantHandle"}, {"quantity"}, {"price"}, {"updatedAt"}, {0}};
static const field GROUP[] = {{"productIds"}, {"variantIds"}, {"updatedAt"}, {0}};
static const field COLLECTION[] = {{"productIds"}, {"updatedAt"}, {0}};

typedef struct checking {
    sr_importer *importer;
    sr_record_kind kind;
    int64_t id;
    apr_hash_t *warned; /* the fields, so that a hundred lines give one warning */
    apr_pool_t *pool;
} checking;

static void warn(const checking *work, sr_warning_kind kind, const char *concern)
{
    sr_import_warn(work->importer, kind, work->pool, "%s %" APR_INT64_T_FMT ": %s",
                   SR_RECORD_NAMES[work->kind], work->id, concern);
}

static void warn_of_name(checking *work, const char *written, const field *meant)
{
    if (!work->warned)
        work->warned = apr_hash_make(work->pool);
    if (apr_hash_get(work->warned, meant->name, APR_HASH_KEY_STRING))
        return;
    apr_hash_set(work->warned, meant->name, APR_HASH_KEY_STRING, meant);
    warn(work, SR_WARN_UNKNOWN_NAME,
         apr_psprintf(work->pool, "%s is misspelled, and has no effect; write %s",
                      sr_text_excerpt(written, work->pool), meant->name));
}

static void check_names(checking *work, const json_t *json, const field *fields)
{
    const json_t *elements = sr_connection_nodes(json, work->pool);
    for (size_t i = 0; i < json_array_size(elements); i++)
        check_names(work, json_array_get(elements, i), fields);
    const char *written = NULL;
    const json_t *value = NULL;
    json_object_foreach ((json_t *)json, written, value) {
        const field *meant = fields;
        while (meant->name && !sr_names_resemble(written, meant->name))
            meant++;
        if (!meant->name || json_is_null(value))
            continue;
        if (strcmp(written, meant->name) != 0 && !sr_json_get(json, meant->name))
            warn_of_name(work, written, meant);
        else if (meant->inside)
            check_names(work, value, meant->inside);
    }
}

/* Appstle's, and the few that other systems use for an order that has not been paid. */
static bool is_attempt_status(const char *status)
{
    static const char *const KNOWN[] = {"success",
                                        "failure",
                                        "failed",
                                        "queued",
                                        "pending",
                                        "requesting",
                                        "progress",
                                        "refunded",
                                        "cancelled",
                                        "immediate_triggered",
                                        "security_challenge",
                                        "auto_charge_disabled",
                                        "social_connection_null",
                                        "shopify_exception"};
    bool is_known = !*status || sr_text_starts_with(status, "skipped") ||
                    sr_text_starts_with(status, "contract_");
    for (int i = 0; i < SR_COUNT(KNOWN); i++)
        is_known = is_known || strcmp(status, KNOWN[i]) == 0;
    return is_known;
}

static const char *status_in(const json_t *record, apr_pool_t *pool)
{
    return sr_text_fold(sr_searchable_text(record, "status", pool), pool);
}

/* Returns whether it warned. */
static bool check_attempt_status(const checking *work, const json_t *attempt)
{
    const char *status = status_in(attempt, work->pool);
    if (is_attempt_status(status) || sr_json_get(attempt, "order"))
        return false;
    warn(work, SR_WARN_UNKNOWN_STATUS,
         apr_psprintf(
             work->pool,
             "the attempt status \"%s\" is unknown, and counts as neither SUCCESS nor QUEUED",
             sr_text_excerpt(status, work->pool)));
    return true;
}

static void check_contract_statuses(const checking *work, const json_t *contract)
{
    const char *status = status_in(contract, work->pool);
    const json_t *attempts =
        sr_connection_nodes(sr_json_get(contract, "billingAttempts"), work->pool);
    if (!sr_status_is_known(status))
        warn(work, SR_WARN_UNKNOWN_STATUS,
             apr_psprintf(work->pool,
                          "the status \"%s\" is unknown, so a bulk removal leaves it out; "
                          "write ACTIVE, PAUSED, FAILED, CANCELLED or EXPIRED",
                          sr_text_excerpt(status, work->pool)));
    for (size_t i = 0; i < json_array_size(attempts); i++) {
        if (check_attempt_status(work, json_array_get(attempts, i)))
            return;
    }
}

void sr_warn_of_spellings(sr_importer *importer, sr_record_kind kind, int64_t id,
                          const json_t *json, apr_pool_t *pool)
{
    static const field *const FIELDS[SR_RECORD_KINDS] = {CONTRACT, ATTEMPT, ONE_OFF, GROUP,
                                                         COLLECTION};
    checking work = {.importer = importer, .kind = kind, .id = id, .pool = pool};
    check_names(&work, json, FIELDS[kind]);
    if (kind == SR_RECORD_CONTRACT)
        check_contract_statuses(&work, json);
    if (kind == SR_RECORD_ATTEMPT)
        check_attempt_status(&work, json);
}
