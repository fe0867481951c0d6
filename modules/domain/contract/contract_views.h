/* Views of a contract other than the contract object itself. */
#ifndef SR_DOMAIN_CONTRACT_CONTRACT_VIEWS_H
#define SR_DOMAIN_CONTRACT_CONTRACT_VIEWS_H

#include "domain/shop/rules.h"

/* A member that is null in place of 0. */
void sr_put_count_or_null(sr_buffer *buffer, const char *name, int64_t count);

/* A row of Appstle's contract listing. */
sr_error *sr_put_contract_row(sr_buffer *buffer, const sr_contract *contract,
                              apr_pool_t *scratch_pool);

/* What the rules make of the contract: its cycle, kinds of line, box fill and totals. */
void sr_put_contract_summary(sr_buffer *buffer, const sr_contract *contract, const sr_rules *rules);

#endif
