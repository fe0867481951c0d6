/* Inside restoring: what an edit took is written into the contract's JSON, which is then read and
 * priced. */
#ifndef SR_DOMAIN_EDIT_MERGING_H
#define SR_DOMAIN_EDIT_MERGING_H

#include <apr_hash.h>

#include "domain/edit/restoring.h"

typedef struct sr_merging {
    const sr_restoring *request;
    const sr_rules *rules;
    sr_contract current;
    const sr_line_kind *kinds; /* of the current lines */
    json_t *json;              /* the contract, into which things are put back */
    /* These three have ids for keys. */
    apr_hash_t *back;    /* the element of `taken` of each line and discount that is back */
    apr_hash_t *raised;  /* the same for each lowered line */
    apr_hash_t *renamed; /* the present id of a line that cannot have its earlier one */
    bool is_unchanged;   /* in all that bears on prices */
    bool is_whole;       /* everything that went is back, at its earlier price */
    int left_out;        /* of the list in hand, so far */
    const json_t *first; /* what the edit took to whose start the contract has returned, or NULL */
    apr_pool_t *pool;
} sr_merging;

/* Takes a copy of the node, and puts it where the element says that it was. */
void sr_merge_node(sr_merging *work, const char *list, const json_t *node, const json_t *element);
void sr_merge_leave_out(sr_merging *work);
json_t *sr_node_with(const json_t *nodes, const char *name, const char *value);

/* The id that a line has now, or NULL. */
const char *sr_present_id(const sr_merging *work, const char *id, const char *match_key);

sr_error *sr_merge_lines(sr_merging *work);
sr_error *sr_merge_discounts(sr_merging *work);
/* If the history has a run, and the contract now has the lines that the run began with, gives it
 * the prices and discounts of that time too. */
void sr_merge_start(sr_merging *work);

#endif
