/* What an edit took, as JSON that holds all that restore.h needs. Unlike an earlier state, it
 * stays good when the contract's document is replaced. It is stored: see docs/architecture.md.
 *
 * `lines` has the lines that went. `lowered` is there only if some kept a part of their units:
 *   id, matchKey  by which to find the line (see line_identity.h)
 *   from, to      its quantities before and after
 *   oneTime       whether it is a one-time line
 *   byRules       what the rules made of its price before
 *   node          the whole line as it was, with its price
 * `prices` is there unless the rules give every price, and has the earlier price of each remaining
 * line that moved, lowered ones too. `derivedBefore` is for sr_document_before_lowering().
 * circumstances.h describes `left`. */
#ifndef SR_DOMAIN_EDIT_TAKEN_H
#define SR_DOMAIN_EDIT_TAKEN_H

#include "domain/edit/plan.h"

const char *sr_taken_json(const sr_plan *plan, apr_pool_t *pool);

/* From the document that a lowering left, the one before it, to the byte. `document` itself if
 * `taken` has nothing lowered. */
const sr_document *sr_document_before_lowering(const sr_document *document, const json_t *taken,
                                               apr_pool_t *pool);

/* Equal for contracts whose lines and discounts come to the same prices, whatever their ids. */
const char *sr_pricing_digest(const sr_contract *contract, apr_pool_t *pool);

#endif
