/* What came of one attempt to deliver a message. */
#ifndef SR_OUTBOX_ATTEMPT_H
#define SR_OUTBOX_ATTEMPT_H

#include <apr_time.h>
#include <stdbool.h>

typedef struct sr_attempt_result {
    const char *failure; /* NULL after a delivery */
    bool is_permanent;
    bool awaits_allowance;           /* the sender may send no more for now */
    bool is_interrupted;             /* no fault of the receiver's: due again at once */
    bool may_have_arrived;           /* it failed only for want of an answer */
    apr_interval_time_t retry_after; /* what the receiver asked for, or 0 */
} sr_attempt_result;

static inline sr_attempt_result sr_attempt_interrupted(bool may_have_arrived)
{
    return (sr_attempt_result){.failure = "the server was stopping",
                               .is_interrupted = true,
                               .may_have_arrived = may_have_arrived};
}

#endif
