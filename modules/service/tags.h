/* ETags for what has no revision: a contract's one-offs, and groups. A tag is a hash of the
 * content, as a positive number, so it travels wherever a revision does. */
#ifndef SR_SERVICE_TAGS_H
#define SR_SERVICE_TAGS_H

#include "domain/shop/group.h"
#include "service/call.h"

/* Where a sum of tags starts. */
#define SR_TAG_OF_NOTHING 1

int64_t sr_tag_of(const void *data, size_t length);

/* The order in which tags are added does not matter. */
int64_t sr_tag_add(int64_t sum, int64_t tag);

/* Of its id and its members' ids. */
int64_t sr_group_tag(const sr_group *group);

/* Of a removal from a group with that tag. With a collection it covers what that selects too. */
int64_t sr_group_removal_tag(int64_t group_tag, const sr_group_selector *selector,
                             sr_member_ids removed);

/* True also without If-Match. */
bool sr_call_accepts_tag(const sr_call *call, int64_t tag, apr_pool_t *pool);

/* REVISION_MISMATCH. `subject` begins its message, as in "The group has". */
SR_NEVER_NULL sr_error *sr_tag_mismatch(const sr_call *call, const char *subject, apr_pool_t *pool);

/* If-Match may name the group as it was before the removal, or the removal's preview. */
sr_error *sr_call_check_group(const sr_call *call, int64_t group_tag, int64_t removal_tag,
                              apr_pool_t *pool);

/* Against the stored groups, which are read only if the call has an If-Match. */
sr_error *sr_call_check_all_groups(const sr_call *call, sr_db *db, apr_pool_t *pool);

#endif
