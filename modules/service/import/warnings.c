#include <apr_strings.h>

#include "domain/contract/derived_fields.h"
#include "domain/contract/schedule.h"
#include "domain/pricing/shipping.h"
#include "domain/pricing/stated_prices.h"
#include "service/import/importer.h"

static void warn_of_line(sr_importer *importer, sr_warning_kind kind, const sr_document *document,
                         int line, const char *concern, apr_pool_t *pool)
{
    sr_import_warn(importer, kind, pool, "contract %" APR_INT64_T_FMT ", lines[%d]: %s",
                   document->id, line, concern);
}

static void warn_of_attributes(sr_importer *importer, const sr_document *document,
                               const sr_line_kind *kinds, const sr_rules *rules, apr_pool_t *pool)
{
    const char *warned_ref = NULL;
    for (int i = 0; i < document->line_count; i++) {
        if (kinds[i].box_ref && !kinds[i].box && !sr_text_equal(warned_ref, kinds[i].box_ref)) {
            warned_ref = kinds[i].box_ref;
            warn_of_line(
                importer, SR_WARN_UNBOUND_LINE, document, i,
                apr_psprintf(pool,
                             "the shop defines no box \"%s\", so no minimum or maximum applies",
                             sr_text_excerpt(warned_ref, pool)),
                pool);
        }
        if (kinds[i].has_unreadable_commitment)
            warn_of_line(importer, SR_WARN_UNBOUND_LINE, document, i,
                         apr_psprintf(pool,
                                      "%s is not a whole number, so the line has no commitment",
                                      rules->min_cycles_key),
                         pool);
    }
}

static bool names_unknown_discount(const sr_line_price *price)
{
    for (int i = 0; i < price->allocation_count; i++) {
        if (price->allocations[i].discount == SR_UNKNOWN)
            return true;
    }
    return false;
}

static void warn_of_prices(sr_importer *importer, const sr_document *document, apr_pool_t *pool)
{
    sr_contract imported = sr_contract_from_document(document, pool);
    sr_decimal by_rules = 0;
    int line = sr_unexplained_line(&by_rules, &imported, pool);
    if (line == SR_UNKNOWN)
        return;
    const sr_line_price *stated = &document->lines[line].imported_price;
    int digits = sr_currency_digits(document->currency);
    warn_of_line(
        importer, SR_WARN_UNEXPLAINED_PRICE, document, line,
        apr_psprintf(
            pool,
            "%sits imported price is %s, but the shop's rules give %s; the imported price stands",
            names_unknown_discount(stated) ? "an allocation names a discount that is not among the "
                                             "contract's, and "
                                           : "",
            sr_decimal_text(stated->total, digits, pool), sr_decimal_text(by_rules, digits, pool)),
        pool);
}

static bool has_commitment(const sr_contract *contract, const sr_rules *rules, apr_pool_t *pool)
{
    const sr_line_kind *kinds = sr_line_kinds(contract->document, rules, pool);
    for (int i = 0; i < contract->document->line_count; i++) {
        if (kinds[i].min_cycles > 1 && !contract->state.line_is_removed[i])
            return true;
    }
    return false;
}

void sr_warn_of_contract(sr_importer *importer, bool has_more_attempts, const sr_document *document,
                         const sr_contract *contract, const sr_rules *rules, apr_pool_t *pool)
{
    warn_of_attributes(importer, document, sr_line_kinds(document, rules, pool), rules, pool);
    warn_of_prices(importer, document, pool);
    if (has_more_attempts) {
        sr_import_warn(importer, SR_WARN_INCOMPLETE, pool,
                       "contract %" APR_INT64_T_FMT ": billingAttempts has a next page, so its "
                       "cycle may be too low; import the other attempts too",
                       document->id);
        return;
    }
    if (document->billed_cycles > 0 || !has_commitment(contract, rules, pool) ||
        !sr_dates_show_billing(document, apr_time_now()))
        return;
    sr_import_await(importer, document->id, SR_AWAITS_ATTEMPTS);
}

void sr_warn_of_missing_method(sr_importer *importer, const sr_document *document,
                               const sr_rules *rules, apr_pool_t *pool)
{
    if (rules->shipping_rate_count == 0)
        return;
    sr_contract contract = sr_contract_from_document(document, pool);
    if (sr_has_something_to_ship(&contract))
        sr_import_warn(importer, SR_WARN_NO_DELIVERY_METHOD, pool,
                       "contract %" APR_INT64_T_FMT ": it has goods to ship and no deliveryMethod, "
                       "so its deliveryPrice will not follow the shop's rates; give one, or null "
                       "if nothing is shipped",
                       document->id);
}

/* These are habits of the exporting system, so one contract speaks for all. */
void sr_warn_of_habits(sr_importer *importer, const json_t *json, const sr_document *document,
                       apr_pool_t *pool)
{
    const sr_remarks *so_far = importer->import->warnings_by_kind;
    if (!so_far[SR_WARN_DELETED_FLAG].count && json_is_true(json_object_get(json, "deleted")))
        sr_import_warn(importer, SR_WARN_DELETED_FLAG, pool,
                       "contract %" APR_INT64_T_FMT ": \"deleted\": true does nothing, on this or "
                       "any other contract; to end one, give it the status CANCELLED",
                       document->id);
    if (!so_far[SR_WARN_TOTAL_WITH_TAX].count && sr_total_seems_taxed(document, pool))
        sr_import_warn(
            importer, SR_WARN_TOTAL_WITH_TAX, pool,
            "contract %" APR_INT64_T_FMT ": its totalPrice seems to hold tax, as may "
            "others; an edit leaves that tax as it was, so do not charge from totalPrice",
            document->id);
}
