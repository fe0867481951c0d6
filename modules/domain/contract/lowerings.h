/* The lowerings that no push has carried yet. Each is a tombstone with a quantity. One that has
 * been put back counts for nothing, which shows in its line having more than that. */
#ifndef SR_DOMAIN_CONTRACT_LOWERINGS_H
#define SR_DOMAIN_CONTRACT_LOWERINGS_H

#include <apr_tables.h>

#include "domain/contract/new_ids.h"

/* A pushed line that has more than it was lowered to. */
typedef struct sr_excess {
    int line;
    int64_t quantity; /* the lower one */
} sr_excess;

typedef struct sr_lowerings {
    apr_array_header_t *held;   /* of sr_excess: the lines to lower again */
    apr_array_header_t *raised; /* of sr_excess: those that have more, even after that */
    /* Of sr_tombstone: the lowerings that the push lacks and that stay, under its ids. */
    apr_array_header_t *pending;
    int carried_count;
} sr_lowerings;

/* Those of sr_tombstone that are lowerings, or those that are not. */
apr_array_header_t *sr_select_lowerings(const apr_array_header_t *tombstones, bool are_lowerings,
                                        apr_pool_t *pool);

/* `later` is from sr_later_lowerings(). Those hold, and with `holds_all` so do the others. */
sr_lowerings sr_match_lowerings(sr_pushed_copy copy, const sr_contract *stored,
                                const apr_array_header_t *tombstones,
                                const apr_array_header_t *later, bool holds_all,
                                const sr_rules *rules, apr_pool_t *pool);

#endif
