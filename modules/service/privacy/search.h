/* Going through a person's traces, a few at a time. They are found through the contracts that
 * the person has or had, and by customer where they have no contract. */
#ifndef SR_SERVICE_PRIVACY_SEARCH_H
#define SR_SERVICE_PRIVACY_SEARCH_H

#include "service/privacy/person.h"
#include "store/tables/personal.h"

typedef struct sr_trace_visitor {
    sr_error *(*visit)(sr_db *db, const sr_trace *trace, void *baton, apr_pool_t *pool);
    /* If set, only the traces that pass are visited. It is asked outside the writers' lock first.
     */
    bool (*wants)(const sr_trace *trace, void *baton, apr_pool_t *pool);
    void *baton;
    bool takes_doubtful; /* also those that are only perhaps theirs */
    bool writes;         /* those to visit are read again, in writes of their own */
} sr_trace_visitor;

sr_error *sr_traces_visit(const sr_person *person, const sr_personal_table *table,
                          const sr_trace_visitor *visitor, apr_pool_t *pool);

#endif
