/* What a restore is asked to put back. */
#ifndef SR_DOMAIN_EDIT_RESTORING_H
#define SR_DOMAIN_EDIT_RESTORING_H

#include "domain/edit/history.h"

typedef struct sr_restoring {
    const json_t *taken; /* from sr_taken_json() */
    const sr_history *history;
    bool is_undo;   /* the caller knows that nothing else has changed the contract since */
    bool is_by_job; /* the merchant took it, so its discounts return beside any new ones */
    bool can_ask_for_quote;
    apr_time_t now;
} sr_restoring;

#endif
