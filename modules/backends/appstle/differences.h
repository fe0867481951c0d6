/* What a removal at Appstle did, as the difference between the intent's view and the record that
 * it left. The events have the same form as anywhere else. */
#ifndef SR_BACKENDS_APPSTLE_DIFFERENCES_H
#define SR_BACKENDS_APPSTLE_DIFFERENCES_H

#include "backends/appstle/views.h"
#include "domain/edit/kinds.h"
#include "service/events.h"

/* Also adds an element to the open `results`. */
void sr_contract_events(sr_events *events, sr_buffer *results, const sr_edit_type *type,
                        const json_t *intent, const json_t *after);

void sr_restore_events(sr_events *events, const json_t *intent, const json_t *after);
void sr_one_off_events(sr_events *events, const json_t *intent, const json_t *after);
void sr_one_group_events(sr_events *events, const json_t *intent, const json_t *after);
void sr_all_groups_events(sr_events *events, const json_t *intent);

/* Those of the target's members that a group has lost. If `before` is NULL, those that it names. */
sr_member_ids sr_members_gone(const json_t *before, const json_t *after, const json_t *target,
                              apr_pool_t *pool);

#endif
