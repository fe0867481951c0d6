/* The table of the kinds of edit: how each is planned, logged and mailed. */
#ifndef SR_DOMAIN_EDIT_KINDS_H
#define SR_DOMAIN_EDIT_KINDS_H

#include "domain/edit/plan.h"

#define SR_MAIL_REMOVED "mail.removed"
#define SR_MAIL_REDUCED "mail.reduced"

struct sr_planning;

typedef struct sr_edit_type {
    const char *name; /* stored in intents */
    void (*plan)(struct sr_planning *work);
    const char *event;   /* of its activity rows and its change */
    const char *mail;    /* NULL if the customer is not told */
    const char *id_name; /* of the member that names a target, in results and log rows */
    const char *status;  /* of a result that succeeded */
    const char *change;  /* in a list of unknown outcomes */
    bool removes_lines;  /* which the metrics count */
} sr_edit_type;

extern const sr_edit_type SR_EDIT_TYPES[SR_EDIT_KINDS];

/* SR_EDIT_KINDS if no kind has the name. */
sr_edit_kind sr_edit_kind_named(const char *name);

/* In a lowering, a step that leaves nothing of its line is a removal. */
const sr_edit_type *sr_step_type(const sr_plan *plan, int step);

sr_plan *sr_plan_edit(const sr_contract *contract, const sr_rules *rules, const sr_edit *edit,
                      apr_time_t now, apr_pool_t *pool);

#endif
