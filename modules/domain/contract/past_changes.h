/* The changes that were made here to a contract or group, as a push sees them. A change is
 * **later** if the pushed copy cannot know of it, and is then applied again on top of that copy. */
#ifndef SR_DOMAIN_CONTRACT_PAST_CHANGES_H
#define SR_DOMAIN_CONTRACT_PAST_CHANGES_H

#include <apr_tables.h>

#include "domain/contract/one_off.h"
#include "domain/shop/group.h"
#include "domain/shop/rules.h"

#define SR_NO_POSITION (-1)

/* Up to where a copy knows our changes. */
typedef struct sr_horizon {
    int64_t position; /* in the feed, or SR_NO_POSITION to go by the time */
    apr_time_t time;  /* the copy's updatedAt */
} sr_horizon;

/* Clocks differ below a second, so a change in the copy's own second is later. A position below 0
 * is that of a change in the open transaction. */
bool sr_is_beyond(sr_horizon horizon, int64_t position, apr_time_t time);

/* Whether only its time dates the copy, and that is the last push's. It may then be older than that
 * push and, if its clock runs ahead, than any edit. So every edit is held against it. */
bool sr_repeats_time(sr_horizon horizon, apr_time_t last_push);

/* Text that does not apply is empty. */
typedef struct sr_past_change {
    const char *id;
    const char *type;
    const char *reverses;
    const json_t *taken; /* as in taken.h; NULL if that was not kept */
    const char *details; /* as in the feed */
    int64_t job_id;
    int64_t customer_id;
    apr_time_t created_at;
    bool is_later;
    const struct sr_past_change *reversal; /* these two are set by sr_link_reversals() */
    const struct sr_past_change *original;
} sr_past_change;

/* In all that follows, `changes` holds all the sr_past_change of one contract or group, oldest
 * first. */
void sr_link_reversals(apr_array_header_t *changes, apr_pool_t *pool);

/* Sets is_held and job_id in `removed`, the sr_tombstone of all that is remembered as removed. */
void sr_trace_removals(apr_array_header_t *removed, const apr_array_header_t *changes,
                       const sr_contract *stored, apr_pool_t *pool);

/* Of sr_tombstone, with a quantity: the later lowerings that stand. */
apr_array_header_t *sr_later_lowerings(const apr_array_header_t *changes, apr_pool_t *pool);

/* Whether a later edit may stand of which we cannot say what it took: earlier releases did not
 * keep that, nor the edit itself for long. */
bool sr_has_untraced_edit(const apr_array_header_t *changes, apr_time_t stored_at,
                          sr_horizon horizon);

/* The last later change of that type that stands, or NULL. */
const sr_past_change *sr_last_later(const apr_array_header_t *changes, const char *type);

bool sr_has_later_one_off_edit(const apr_array_header_t *changes, const sr_one_off *one_off,
                               apr_pool_t *pool);

/* Those of a group's `removed` members that later changes took. */
sr_member_ids sr_later_members(const apr_array_header_t *changes, sr_member_ids removed,
                               apr_pool_t *pool);

#endif
