#include "domain/contract/quantities.h"

#include <apr_strings.h>

#include "domain/contract/derived_fields.h"

int64_t *sr_quantities_of(const sr_document *document, apr_pool_t *pool)
{
    int64_t *quantities = apr_palloc(pool, sizeof *quantities * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++)
        quantities[i] = document->lines[i].quantity;
    return quantities;
}

void sr_line_set_quantity(sr_line *line, int64_t quantity, json_t *written, apr_pool_t *pool)
{
    json_t *members = sr_json_from_members(line->members, pool);
    if (!written)
        written = sr_json_own(sr_json_text(members, "quantity")
                                  ? json_sprintf("%" APR_INT64_T_FMT, quantity)
                                  : json_integer(quantity),
                              pool);
    line->quantity = quantity;
    if (json_object_set(members, "quantity", written) == 0)
        line->members = sr_json_members(members, pool);
}

sr_document *sr_document_with_quantities(const sr_document *document, const int64_t *quantities,
                                         apr_pool_t *pool)
{
    sr_document *changed = apr_pmemdup(pool, document, sizeof *document);
    changed->lines =
        apr_pmemdup(pool, document->lines, sizeof(sr_line) * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++) {
        if (quantities[i] != document->lines[i].quantity)
            sr_line_set_quantity(&changed->lines[i], quantities[i], NULL, pool);
    }
    changed->derived_members = sr_derived_members_for(changed, document, pool);
    return changed;
}
