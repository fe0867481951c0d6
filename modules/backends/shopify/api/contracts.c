#include "backends/shopify/api/contracts.h"

#include <apr_strings.h>

#include "backends/shopify/api/paging.h"
#include "base/id.h"
#include "base/json/fields.h"
#include "domain/contract/contract_read.h"
#include "store/tables/contracts.h"

enum {
    REVISION_DIGITS = 20,
    MAX_ATTEMPTS_READ = 25000
};

const char *sr_revision_text(const json_t *revision, apr_pool_t *pool)
{
    static const char ZEROS[REVISION_DIGITS + 1] = "00000000000000000000";
    const char *digits = sr_text_or(sr_json_scalar(revision, pool), "");
    size_t length = strlen(digits);
    if (length == 0 || length > REVISION_DIGITS || strspn(digits, "0123456789") != length)
        return digits;
    return apr_pstrcat(pool, ZEROS + length, digits, NULL);
}

static const json_t *entitled_lines_page(const json_t *result)
{
    return sr_json_get(json_array_get(sr_json_get(result, "discounts.nodes"), 0),
                       "entitledLines.lines");
}

static sr_error *page_entitled_lines(sr_pager *pager, const json_t *contract, apr_pool_t *pool)
{
    const char *cursor_before = NULL;
    const json_t *edge = NULL;
    size_t i = 0;
    pager->operation = "discount_lines";
    pager->find_page = entitled_lines_page;
    pager->limit = SR_MAX_LINES;
    json_array_foreach (sr_json_get(contract, "discounts.edges"), i, edge) {
        pager->variables = sr_json_own(json_pack("{ss?ss?}", "id", sr_json_text(contract, "id"),
                                                 "discountAfter", cursor_before),
                                       pool);
        SR_TRY(sr_page_through(pager, sr_json_get(edge, "node.entitledLines.lines"), pool));
        cursor_before = sr_json_text(edge, "cursor");
    }
    return NULL;
}

static sr_error *fetch_other_pages(bool *is_torn, sr_session *session, json_t *contract,
                                   apr_pool_t *pool)
{
    static const struct {
        const char *field;
        const char *operation;
        size_t limit;
        bool shows_revision;
    } CONNECTIONS[] = {{"billingAttempts", "contract_billing_attempts", MAX_ATTEMPTS_READ, false},
                       {"lines", "contract_lines", SR_MAX_LINES, true},
                       {"discounts", "contract_discounts", SR_MAX_DISCOUNTS, true}};
    sr_pager pager = {
        .session = session,
        .variables = sr_json_own(json_pack("{ss?}", "id", sr_json_text(contract, "id")), pool)};
    for (int i = 0; i < SR_COUNT(CONNECTIONS); i++) {
        pager.field = CONNECTIONS[i].field;
        pager.operation = CONNECTIONS[i].operation;
        pager.limit = CONNECTIONS[i].limit;
        pager.revision_id =
            CONNECTIONS[i].shows_revision ? sr_json_text(contract, "revisionId") : NULL;
        SR_TRY(sr_page_through(&pager, sr_json_get(contract, pager.field), pool));
    }
    SR_TRY(page_entitled_lines(&pager, contract, pool));
    *is_torn = pager.is_torn;
    return NULL;
}

static sr_error *fetch_first_pages(json_t **json, sr_session *session, int64_t id, apr_pool_t *pool)
{
    sr_reply reply;
    SR_TRY(sr_shopify_call(&reply, session, "contract",
                           json_pack("{ss}", "id", sr_gid_make("SubscriptionContract", id, pool)),
                           SR_REPEATABLE, pool));
    *json = reply.result;
    return *json ? NULL : sr_contract_not_found(id, pool);
}

sr_error *sr_shopify_contract_complete(sr_shopify_contract *fetched, sr_session *session,
                                       json_t *json, apr_pool_t *pool)
{
    int64_t id = 0;
    SR_TRY(sr_shopify_unreadable(
        sr_field_id(&id, json, "id", "SubscriptionContract", SR_REQUIRED, pool), pool));
    /* The session's deadline ends this if the contract never holds still. */
    for (bool is_torn = true; is_torn;) {
        SR_TRY(fetch_other_pages(&is_torn, session, json, pool));
        if (is_torn)
            SR_TRY(fetch_first_pages(&json, session, id, pool));
    }
    if (!sr_json_get(json, "customer") && sr_json_get(json, "contact"))
        json_object_set(json, "customer", sr_json_get(json, "contact"));
    json_object_del(json, "contact");
    fetched->json = json;
    fetched->revision = sr_revision_text(sr_json_get(json, "revisionId"), pool);
    return sr_shopify_unreadable(sr_error_at(sr_document_read(&fetched->document, json, pool), pool,
                                             "contract %" APR_INT64_T_FMT ": ", id),
                                 pool);
}

sr_error *sr_shopify_contract_read(sr_shopify_contract *fetched, sr_session *session, int64_t id,
                                   apr_pool_t *pool)
{
    json_t *json = NULL;
    SR_TRY(fetch_first_pages(&json, session, id, pool));
    return sr_shopify_contract_complete(fetched, session, json, pool);
}
