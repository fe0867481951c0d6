/* What is said and logged about lines that are back, wherever the contract lives. */
#ifndef SR_SERVICE_RESTORATION_H
#define SR_SERVICE_RESTORATION_H

#include "domain/edit/restore.h"
#include "service/call.h"
#include "service/skip_effect.h"

typedef struct sr_restoration {
    const char *removal_id;
    int64_t mail_count; /* of the removal */
    const sr_rules *rules;
    const sr_contract *contract; /* as it now stands */
    const sr_snapshot *snapshot;
    const bool *line_is_back;
    const bool *discount_is_back; /* also with a line; may be NULL */
    const char *discount_id;      /* the one that had been removed by name, or NULL */
    const char *totals_before;    /* from sr_totals_text() */
    const int64_t *raised_by;     /* as in sr_restore_plan; may be NULL */
    sr_skip_effect skips;         /* zero unless the store has the contract, with skips */
    bool is_undo;                 /* so all is as it was */
} sr_restoration;

/* Of a plan that has been carried out just as it was made. The caller adds the snapshot. */
sr_restoration sr_restoration_of(const sr_restore_plan *plan, const sr_undo_point *point,
                                 const sr_contract *before, const sr_rules *rules,
                                 apr_pool_t *pool);

/* A mail's `lines`. NULL lists none. */
const char *sr_mail_lines(const sr_document *document, const bool *is_listed, apr_pool_t *pool);

/* Withdraws the removal's mail or, if any of it or a later one may go out, tells the customer.
 * *word says which, for the log. */
sr_error *sr_correct_mail(const char **word, sr_events *events, sr_db *db,
                          const sr_restoration *restoration, const char *event_type);

/* The row of a change that reverses the removal, or the pause. */
void sr_record_reversal(sr_events *events, const sr_restoration *restoration, const char *type);

/* Those two, the log row and the webhooks. It also stores what becomes of the skips. */
sr_error *sr_restoration_events(sr_events *events, sr_db *db, const sr_restoration *restoration);

sr_answer sr_restoration_answer(const sr_contract *contract, const sr_rules *rules,
                                int64_t revision, apr_pool_t *pool);

/* A dry run's answer, with the totals in a header, since its body is that of the real call. */
sr_answer sr_undo_preview(const sr_contract *before, const sr_contract *after,
                          const sr_rules *rules, int64_t revision, apr_pool_t *pool);

#endif
