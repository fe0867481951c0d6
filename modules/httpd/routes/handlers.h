/* One function for each route: it reads the parameters and calls the service. */
#ifndef SR_HTTPD_ROUTES_HANDLERS_H
#define SR_HTTPD_ROUTES_HANDLERS_H

#include "base/json/json.h"
#include "httpd/request/exchange.h"

/* changes.c */
sr_handler sr_handle_remove_line;
sr_handler sr_handle_remove_lines;
sr_handler sr_handle_remove_discount;
sr_handler sr_handle_remove_one_off;
sr_handler sr_handle_add_one_off;
sr_handler sr_handle_remove_group_products;
sr_handler sr_handle_remove_from_all_groups;

/* edits.c */
sr_handler sr_handle_edit;

/* restore.c */
sr_handler sr_handle_undo;
sr_handler sr_handle_restore;

/* next_order.c */
sr_handler sr_handle_next_order;
sr_handler sr_handle_next_orders;

/* reads.c */
sr_handler sr_handle_contract;
sr_handler sr_handle_cycle;
sr_handler sr_handle_summary;
sr_handler sr_handle_shop;
sr_handler sr_handle_customer;
sr_handler sr_handle_queued_attempts;
sr_handler sr_handle_one_offs;
sr_handler sr_handle_upcoming_one_offs;
sr_handler sr_handle_groups;
sr_handler sr_handle_group;

/* lists.c */
sr_handler sr_handle_contracts;
sr_handler sr_handle_activity;
sr_handler sr_handle_outbox;
sr_handler sr_handle_products;

/* operations.c */
sr_handler sr_handle_import;
sr_handler sr_handle_retry;
sr_handler sr_handle_discard;
sr_handler sr_handle_customer_data;
sr_handler sr_handle_erase;
sr_handler sr_handle_shopify_webhook;
sr_handler sr_handle_health;
sr_handler sr_handle_openapi;

/* bulk.c */
sr_handler sr_handle_bulk_create;
sr_handler sr_handle_bulk_list;
sr_handler sr_handle_bulk_contract_ids;
sr_handler sr_handle_bulk_removal;
sr_handler sr_handle_bulk_rows;
sr_handler sr_handle_bulk_remaining;
sr_handler sr_handle_bulk_check;
sr_handler sr_handle_bulk_start;
sr_handler sr_handle_bulk_stop;
sr_handler sr_handle_bulk_restore;

/* metrics.c */
sr_handler sr_handle_metrics;

/* Sets the exchange's page from the query, and refuses a contract's or customer's id that the route
 * does not filter by. */
sr_error *sr_page_read(sr_exchange *exchange);

/* By either of its names; 0 if it is not given. */
sr_error *sr_contract_filter_read(int64_t *id, const sr_query *query);

/* Leaves both results as they were if the parameter is absent or empty. */
sr_error *sr_time_read(bool *is_given, apr_time_t *time, const sr_query *query, const char *name,
                       bool (*parse)(apr_time_t *, const char *));

/* The body as JSON; NULL if it is empty. */
sr_error *sr_body_json(json_t **json, const sr_exchange *exchange);
/* The same for an edit of the path's contract, with bare line ids made whole. */
sr_error *sr_edit_body_json(json_t **json, const sr_exchange *exchange);

/* FORBIDDEN if the call overrides the rules, and the caller is no admin. */
sr_error *sr_check_may_override(const sr_exchange *exchange);

/* The path's {id} as a number. */
sr_error *sr_path_id(int64_t *id, const sr_exchange *exchange);

#endif
