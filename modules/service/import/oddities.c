#include <apr_strings.h>

#include "domain/schedule.h"
#include "domain/stated_prices.h"
#include "service/import/importer.h"
#include "store/tables/awaiting_attempts.h"

static void warn_of_line(sr_importer *importer, const sr_document *document, int line,
                         const char *concern, apr_pool_t *pool)
{
    sr_import_warn(importer, pool, "contract %" APR_INT64_T_FMT ", lines[%d]: %s", document->id,
                   line, concern);
}

static void warn_of_attributes(sr_importer *importer, const sr_document *document,
                               const sr_line_kind *kinds, const sr_rules *rules, apr_pool_t *pool)
{
    const char *warned_ref = NULL;
    for (int i = 0; i < document->line_count; i++) {
        if (kinds[i].box_ref && !kinds[i].box && !sr_text_equal(warned_ref, kinds[i].box_ref)) {
            warned_ref = kinds[i].box_ref;
            warn_of_line(importer, document, i,
                         apr_psprintf(pool, "the shop defines no box \"%s\", so it has no bounds",
                                      sr_text_excerpt(warned_ref, pool)),
                         pool);
        }
        if (kinds[i].has_unreadable_commitment)
            warn_of_line(importer, document, i,
                         apr_psprintf(pool, "%s is not a whole number, so it binds nothing",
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
    warn_of_line(importer, document, line,
                 apr_psprintf(pool,
                              "%sthe rules cannot reproduce its stated price of %s (they give %s); "
                              "the stated price stands",
                              names_unknown_discount(stated)
                                  ? "an allocation names a discount that is not among the "
                                    "contract's, and "
                                  : "",
                              sr_decimal_text(stated->total, digits, pool),
                              sr_decimal_text(by_rules, digits, pool)),
                 pool);
}

static bool has_commitment(const sr_contract *contract, const sr_line_kind *kinds)
{
    for (int i = 0; i < contract->document->line_count; i++) {
        if (kinds[i].min_cycles > 1 && !contract->state.line_is_removed[i])
            return true;
    }
    return false;
}

static const char *missing_attempts(int64_t contract_id, apr_pool_t *pool)
{
    return apr_psprintf(pool,
                        "contract %" APR_INT64_T_FMT ": by its dates it has been billed, but "
                        "it has no successful billing attempts, so it counts as cycle 1 and "
                        "its committed lines cannot be removed; import its attempts",
                        contract_id);
}

/* If the rehearsal counts, no attempt is new, so the stored ones are all that there will be. */
static sr_error *rehearse_waiting(const sr_importer *importer, int64_t id, apr_pool_t *pool)
{
    sr_rehearsal *rehearsal = importer->rehearsal;
    sr_predecessor stored;
    SR_TRY(sr_predecessor_load(&stored, importer->db, importer->shop, id, pool));
    if (stored.contract && stored.contract->cycle == 1 &&
        stored.head.row != rehearsal->last_unbilled_row)
        sr_remark(&rehearsal->unbilled, missing_attempts(id, pool));
    rehearsal->last_unbilled_row = stored.head.row;
    return NULL;
}

sr_error *sr_warn_of_oddities(sr_importer *importer, bool has_more_attempts,
                              const sr_contract *contract, const sr_rules *rules, apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    const sr_line_kind *kinds = sr_line_kinds(document, rules, pool);
    warn_of_attributes(importer, document, kinds, rules, pool);
    warn_of_prices(importer, document, pool);
    if (has_more_attempts) {
        sr_import_warn(importer, pool,
                       "contract %" APR_INT64_T_FMT ": billingAttempts has a next page, so its "
                       "cycle may be too low; import the other attempts too",
                       document->id);
        return NULL;
    }
    if (document->billed_cycles > 0 || !has_commitment(contract, kinds) ||
        !sr_dates_show_billing(document, apr_time_now()))
        return NULL;
    if (importer->rehearsal)
        return rehearse_waiting(importer, document->id, pool);
    importer->tally->awaits_attempts = true;
    return sr_awaiting_attempts_add(importer->db, importer->shop, document->id, pool);
}

sr_error *sr_warn_of_missing_attempts(sr_import *import, sr_db *db, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_awaiting_attempts_take(&rows, db, SR_MAX_REMARKS, pool));
    for (int i = 0; i < rows.count; i++)
        sr_remark(&import->warnings, missing_attempts(sr_row(&rows, i)[0].number, pool));
    if (rows.count > 0)
        import->warnings.count += sr_row(&rows, 0)[1].number - rows.count;
    return NULL;
}
