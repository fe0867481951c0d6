/* What a change to a contract does to its skips. They never stop it: those that no longer pass the
 * checks end. For a contract without skips, none of this reads or writes anything. */
#ifndef SR_SERVICE_SKIP_EFFECT_H
#define SR_SERVICE_SKIP_EFFECT_H

#include "domain/order/skips.h"
#include "service/events.h"

/* All is zero for a contract without skips. */
typedef struct sr_skip_effect {
    const sr_stored_contract *stored; /* before the change */
    const sr_contract *contract;      /* after it */
    sr_skips skips;                   /* as they are to be stored */
    sr_skip_review review;
    bool is_undone;        /* they are those from before the change that is undone */
    const sr_order *order; /* NULL unless the caller has loaded it */
} sr_skip_effect;

/* `undone_id` is the change that this one undoes, or NULL. The skips which that ended return. */
sr_error *sr_skip_effect_of(sr_skip_effect *effect, const sr_stored_contract *stored,
                            const sr_contract *contract, const char *undone_id, apr_pool_t *pool);

/* The same, but also filled in for a contract without skips. */
sr_error *sr_skips_load(sr_skip_effect *effect, const sr_stored_contract *stored,
                        const sr_contract *contract, const char *undone_id, apr_pool_t *pool);

/* As sr_totals_text(), of the next order. The recurring total is the contract's. */
const char *sr_skip_totals_text(const sr_skip_effect *effect, apr_pool_t *pool);

static inline bool sr_ends_skips(const sr_skip_effect *effect)
{
    return effect->stored && effect->review.ended->nelts > 0;
}

/* The JSON array of the lines whose skips end, or NULL. */
const char *sr_skips_ended_json(const sr_skip_effect *effect, apr_pool_t *pool);

/* Adds that as `skipsEnded` to an answer whose body is an object. */
void sr_answer_add_skips_ended(sr_answer *answer, const sr_skip_effect *effect, apr_pool_t *pool);

/* Adds to the facts of the change's mail what it must say of the next order. */
sr_error *sr_skip_effect_tell(const char **facts, sr_db *db, const sr_skip_effect *effect,
                              apr_pool_t *pool);

/* Queues a mail that is about the skips alone. *word says for the log whether it did. */
sr_error *sr_skip_effect_mail(const char **word, sr_events *events, sr_db *db,
                              const sr_skip_effect *effect, const char *removal_id);

/* The change row and the log rows of those that end. `removal_id` names the change that ends them,
 * so that its undo brings them back, and may be NULL. */
void sr_skip_effect_report(sr_events *events, sr_skip_effect *effect, const char *removal_id,
                           const char *mail_word);

/* In the write that stores the change, once that is known not to be stale. */
sr_error *sr_skip_effect_store(sr_db *db, const sr_skip_effect *effect, apr_pool_t *pool);

/* Those three, for a change that is already stored and cannot be undone. `mail_word` is that of its
 * own mail, or NULL; if it has none, one is sent for the skips that end. */
sr_error *sr_skip_effect_conclude(sr_events *events, sr_db *db, sr_skip_effect effect,
                                  const char *mail_word);

/* ORDER_CLOSED while the contract is being charged, in a shop that allows skips. */
sr_error *sr_order_check_open(sr_db *db, const char *shop, const sr_rules *rules,
                              int64_t contract_id, apr_pool_t *pool);

#endif
