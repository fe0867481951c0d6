/* One function for each route: it reads the parameters and calls the service. */
#ifndef SR_HTTPD_ROUTES_HANDLERS_H
#define SR_HTTPD_ROUTES_HANDLERS_H

#include "httpd/request/exchange.h"

/* changes.c */
sr_handler sr_handle_remove_line;
sr_handler sr_handle_remove_lines;
sr_handler sr_handle_remove_discount;
sr_handler sr_handle_remove_one_off;
sr_handler sr_handle_add_one_off;
sr_handler sr_handle_remove_group_products;
sr_handler sr_handle_remove_from_all_groups;
sr_handler sr_handle_undo;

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

/* operations.c */
sr_handler sr_handle_import;
sr_handler sr_handle_retry;
sr_handler sr_handle_discard;
sr_handler sr_handle_customer_data;
sr_handler sr_handle_erase;
sr_handler sr_handle_shopify_webhook;
sr_handler sr_handle_health;
sr_handler sr_handle_openapi;

/* metrics.c */
sr_handler sr_handle_metrics;

/* The path's {id} as a number. */
sr_error *sr_path_id(int64_t *id, const sr_exchange *exchange);

#endif
