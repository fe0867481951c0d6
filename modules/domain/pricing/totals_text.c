#include "domain/pricing/totals_text.h"

#include <apr_strings.h>

#include "base/text/buffer.h"
#include "base/text/text.h"
#include "domain/pricing/money.h"
#include "domain/pricing/pricing.h"

const char *sr_totals_text(const sr_contract *contract, const sr_rules *rules, apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    const sr_line_kind *kinds = sr_line_kinds(document, rules, pool);
    sr_totals totals = sr_contract_totals(contract);
    sr_decimal parts[SR_TOTAL_PARTS] = {totals.subtotal, totals.delivery_price,
                                        totals.shipping_discount, totals.total, totals.total};
    for (int i = 0; i < document->line_count; i++) {
        if (kinds[i].is_one_time && !contract->state.line_is_removed[i])
            parts[SR_PART_RECURRING] -= contract->state.prices[i].total;
    }
    sr_buffer *text = sr_buffer_make(pool, 63);
    int digits = sr_currency_digits(document->currency);
    for (int i = 0; i < SR_TOTAL_PARTS; i++) {
        sr_put(text, i ? " " : "");
        sr_put_decimal(text, parts[i], digits);
    }
    return text->data;
}

const char *sr_total_part_of(const char *totals, sr_total_part part, apr_pool_t *pool)
{
    totals = sr_text_or(totals, "");
    for (sr_total_part i = 0; i < part; i++) {
        totals += strcspn(totals, " ");
        totals += *totals == ' ';
    }
    return apr_pstrmemdup(pool, totals, strcspn(totals, " "));
}
