/* Appstle's refusals, passed on in its own words. */
#ifndef SR_BACKENDS_APPSTLE_REFUSAL_H
#define SR_BACKENDS_APPSTLE_REFUSAL_H

#include "backends/appstle/client.h"

typedef struct sr_refusal {
    sr_error *error;  /* with our code, or APPSTLE_REFUSED; NULL if the reply is no refusal */
    bool is_conflict; /* the contract was being changed: sending it again is safe, and works */
    bool is_passing;  /* a repeat may fare better, so it is not kept as the answer */
    int status;
    json_t *json; /* NULL unless it is an object */
} sr_refusal;

/* A 2xx with an errorKey is one too. */
sr_refusal sr_refusal_read(const sr_appstle_reply *reply, apr_pool_t *pool);

/* `more_members` is as for sr_answer_refusal(). */
sr_answer sr_refusal_answer(const sr_refusal *refusal, const char *more_members, apr_pool_t *pool);

#endif
