#include "service/privacy/copies.h"

#include "domain/contract/anonymity.h"
#include "service/events.h"
#include "store/codec/codec.h"
#include "store/tables/owners.h"
#include "store/tables/shops.h"

sr_error *sr_copy_judge(sr_copy *copy, sr_db *db, const char *shop, const sr_document *document,
                        const sr_contract_head *stored, bool is_forced, apr_pool_t *pool)
{
    int64_t customer_id = document->customer_id;
    sr_erased_customer erased = {.erased_at = customer_id ? 0 : stored->erased_at};
    *copy = (sr_copy){.document = document};
    /* A contract that is stored as theirs has come back already. */
    if (customer_id && customer_id != stored->customer_id)
        SR_TRY(sr_erased_customer_load(&erased, db, shop, customer_id, pool));
    /* Once they are back, only the contracts that were erased are held against older copies. */
    if (!erased.erased_at || (erased.is_back && !stored->erased_at))
        return NULL;
    const sr_rules *rules = NULL;
    sr_document *anonymous = NULL;
    SR_TRY(sr_shop_rules(&rules, db, shop, NULL, pool));
    SR_TRY(sr_anonymise_document(&anonymous, document, rules, pool));
    if (strcmp(sr_document_encode(anonymous, pool), sr_document_encode(document, pool)) == 0)
        return NULL;
    copy->erased_at = erased.erased_at;
    copy->is_stripped = !is_forced && !sr_outdates_erasure(document->updated_at, erased.erased_at);
    copy->document = copy->is_stripped ? anonymous : document;
    copy->brings_back = !copy->is_stripped &&
                        (customer_id || *document->customer_email || *document->customer_name);
    copy->is_first_back = copy->brings_back && !erased.is_back;
    return NULL;
}

sr_error *sr_copy_note(sr_db *db, const sr_call *call, const sr_copy *copy,
                       const sr_contract_head *stored, apr_pool_t *pool)
{
    if (!copy->erased_at)
        return NULL;
    SR_TRY(sr_contract_mark_erased(db, stored->row, copy->is_stripped ? copy->erased_at : 0, pool));
    if (!copy->is_first_back)
        return NULL;
    SR_TRY(sr_erased_customer_note_back(db, call->shop->domain, copy->document->customer_id, pool));
    sr_events events = sr_events_make(call, pool);
    sr_events_log(&events, SR_ENTITY_CUSTOMER, copy->document->customer_id, "CUSTOMER_RETURNED",
                  "{}");
    return sr_events_write(db, &events, pool);
}
