/* An intent is a change that is about to be sent, as JSON, with all that is needed to log it and to
 * answer it. It is stored with the turn first, so that whoever learns the outcome can record it,
 * even after a crash. */
#ifndef SR_BACKENDS_REMOTE_INTENT_H
#define SR_BACKENDS_REMOTE_INTENT_H

#include "backends/remote/turn.h"
#include "service/receipt.h"

/* Opens the object, with who asked and when. */
sr_buffer *sr_intent_start(const sr_call *call, apr_pool_t *pool);

/* The call that made it. */
sr_call sr_intent_call(const json_t *intent, const sr_turn *turn, apr_pool_t *pool);

/* Empty if there is none. */
const char *sr_intent_text(const json_t *intent, const char *path);

/* Whether a change that got no reply may still land, because the upstream is only slow. */
bool sr_intent_is_recent(const json_t *intent);

/* A turn holds every intent that may still land, newest first. Either argument may be empty. */
const char *sr_intents_join(const char *newer, const char *older, apr_pool_t *pool);

/* Of const char *. */
apr_array_header_t *sr_intents_split(const char *intents, apr_pool_t *pool);

/* Reads the newest, if there are several. */
sr_error *sr_intent_parse(json_t **intent, const char *intents, apr_pool_t *pool);

/* Runs `record` as the write of the call that made the intent. After it the turn holds `left`. */
sr_error *sr_intent_write(sr_turn *turn, const char *left, const sr_call *call, sr_db_work *record,
                          void *baton, apr_pool_t *pool);

/* How far a request has got. */
typedef struct sr_progress {
    const char *removal_id;
    int removed_count;
    const char *results;    /* as in sr_removal_report */
    const char *mail_lines; /* waiting for the request's one mail */
    int64_t mail_count;
    sr_totals totals_before;
    bool lacks_totals; /* the contract could not be read beforehand */
    const char *delivery_price_kept;
} sr_progress;

/* A report that stops at the next line, with that failure. The caller adds the contract. */
sr_removal_report sr_progress_report(const sr_progress *progress, const sr_edit_request *request,
                                     const sr_error *failure);

/* These two add to an open intent, and read back from one, an edit and its progress. */
void sr_put_progress(sr_buffer *intent, const sr_edit_request *request, const sr_progress *progress,
                     const char *currency);
sr_error *sr_progress_read(sr_edit_request *request, sr_progress *progress, const json_t *intent,
                           apr_pool_t *pool);

/* Of an intent that has a request. */
sr_edit_kind sr_intent_edit_kind(const json_t *intent);

/* Takes each of a few turns whose holders left an intent, and has `settle` deal with it. */
sr_error *sr_intents_recover(const sr_shop *shop,
                             sr_error *(*settle)(sr_turn *turn, apr_pool_t *pool),
                             apr_pool_t *pool);

#endif
