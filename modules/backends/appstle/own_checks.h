/* Checks of ours that Appstle does not make. Each reads from Appstle only if it has to. */
#ifndef SR_BACKENDS_APPSTLE_OWN_CHECKS_H
#define SR_BACKENDS_APPSTLE_OWN_CHECKS_H

#include "backends/appstle/attempt.h"
#include "service/receipt.h"

/* The quantity that the call names, against the request's lines. *contract is NULL unless it has
 * just been read, and is set if this reads it. */
sr_error *sr_check_line_quantities(json_t **contract, const sr_call *call,
                                   const sr_edit_request *request, sr_session *session,
                                   apr_pool_t *pool);

/* APPSTLE_UNAVAILABLE while another quantity for the line may still land. */
sr_error *sr_check_none_awaited(const sr_turn *turn, const char *id, int64_t wanted,
                                apr_pool_t *pool);

/* Appstle's route can raise a quantity too. So this refuses the request's one line unless a fresh
 * read shows that it has at least as many, and no other quantity for it may still land. *contract
 * is as above. */
sr_error *sr_check_lowering(json_t **contract, const sr_edit_request *request, const sr_turn *turn,
                            apr_pool_t *pool);

/* The quantity that the call names, against the one-off that is the attempt's target. */
sr_error *sr_check_one_off_quantity(const sr_removal_attempt *attempt, sr_session *session,
                                    apr_pool_t *pool);

/* LAST_RECURRING_LINE if only the shop's add-ons would remain without the line. `latest` is the
 * contract if it has just been read or returned, or NULL. */
sr_error *sr_check_more_than_add_ons(const json_t *latest, const sr_edit_request *request,
                                     const char *line_id, sr_session *session, apr_pool_t *pool);

#endif
