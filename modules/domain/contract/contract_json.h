/* The JSON that clients see of a contract. */
#ifndef SR_DOMAIN_CONTRACT_CONTRACT_JSON_H
#define SR_DOMAIN_CONTRACT_CONTRACT_JSON_H

#include "domain/pricing/pricing.h"
#include "domain/shop/rules.h"

/* A buffer that the contract's JSON is unlikely to outgrow. */
sr_buffer *sr_contract_buffer(const sr_contract *contract, apr_pool_t *pool);

/* Leaves the object open for more members. Whatever has not changed is written as imported. */
void sr_put_contract_open(sr_buffer *buffer, const sr_contract *contract, bool emit_edges);
void sr_put_contract(sr_buffer *buffer, const sr_contract *contract, bool emit_edges);

/* The same as a value that may be changed. */
sr_error *sr_contract_to_json(json_t **json, const sr_contract *contract, apr_pool_t *pool);

void sr_put_line(sr_buffer *buffer, const sr_document *document, int line,
                 const sr_line_price *price);
/* discountAllocations and lineDiscountedPrice. */
void sr_put_price_members(sr_buffer *buffer, const sr_document *document, const sr_line *line,
                          const sr_line_price *price);
void sr_put_discount(sr_buffer *buffer, const sr_contract *contract, int discount);
void sr_put_discount_value(sr_buffer *buffer, const sr_discount *discount,
                           const sr_discount_state *state);
void sr_put_totals_member(sr_buffer *buffer, const char *name, const sr_totals *totals,
                          const char *currency);

#endif
