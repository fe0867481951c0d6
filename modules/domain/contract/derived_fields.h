/* A contract's totalPrice, lineCount and linesCount, which other systems work out from its lines.
 */
#ifndef SR_DOMAIN_CONTRACT_DERIVED_FIELDS_H
#define SR_DOMAIN_CONTRACT_DERIVED_FIELDS_H

#include "base/json/json.h"
#include "domain/contract/contract.h"

/* Takes them out of the contract's object, and returns them as members. */
const char *sr_derived_fields_take(json_t *contract, apr_pool_t *pool);

/* Writes those that the contract has, moved as far as removals have moved what they sum up. Each
 * keeps its form, and one that cannot be read stays as it came. */
void sr_put_derived_members(sr_buffer *buffer, const sr_contract *contract);

/* Moves those among `fields` from what sums up one contract to what sums up the other. */
void sr_derived_fields_move(json_t *fields, const sr_contract *from, const sr_contract *to,
                            apr_pool_t *pool);

/* Those of `document`, for a copy of it that has other quantities and the same imported prices. */
const char *sr_derived_members_for(const sr_document *copy, const sr_document *document,
                                   apr_pool_t *pool);

/* Whether its totalPrice is above what its lines and shipping come to. */
bool sr_total_seems_taxed(const sr_document *document, apr_pool_t *pool);

#endif
