/* What making skips and reversing them share. */
#ifndef SR_SERVICE_SKIPPING_H
#define SR_SERVICE_SKIPPING_H

#include "domain/order/skips_json.h"
#include "service/change.h"
#include "service/receipt.h"
#include "service/skip_effect.h"

typedef struct sr_skipping {
    const sr_edit_request *request; /* NULL in an undo or a restore */
    const char *removal_id;
    bool is_undo;
    int64_t withdrawable_mail; /* in an undo, how many messages the change queued */
    sr_stored_contract stored;
    sr_order order;
    sr_skip_effect before;
    sr_skip_effect after;
    const char *text; /* of the skips, to be stored */
    int made_count;
} sr_skipping;

/* Fills in the contract, its order and `before`, and checks the owner and If-Match. */
sr_error *sr_skipping_load(sr_skipping *work, const sr_call *call, sr_db *db, apr_pool_t *pool);

/* Starts a log row's info, and leaves the object open. */
void sr_skipping_open_info(sr_buffer *info, const sr_skipping *work, const char *mail);

/* Fills in what every change to the skips has, and tells the webhooks. */
void sr_skipping_record(sr_events *events, const sr_skipping *work, sr_change_row change);

/* Stores `text`, for a decision whose request is an sr_skipping. */
sr_error *sr_skipping_apply(sr_decision *decision, sr_db *db, apr_pool_t *pool);

#endif
