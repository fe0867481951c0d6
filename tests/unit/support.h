/* What the unit tests share. Each test gets a fresh `pool`. */
#ifndef SR_TESTS_SUPPORT_H
#define SR_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "domain/edit/kinds.h"

#define TEST(name) static void name(void **state __attribute__((unused)))
#define CASE(name) cmocka_unit_test_setup_teardown(name, open_pool, close_pool)
#define LINE(name) "gid://shopify/SubscriptionLine/" name

extern apr_pool_t *pool;

int open_pool(void **state);
int close_pool(void **state);

/* Ends the test, with the error's message, unless there is none. */
void must(const sr_error *error);
void assert_error(const sr_error *error, sr_code code, const char *part_of_message);

/* These take JSON with single quotes. */
json_t *json_from(const char *text);
sr_contract contract_from(const char *text);
const sr_rules *rules_from(const char *text);

sr_decimal decimal(const char *text);
void assert_decimal(sr_decimal actual, const char *expected);

#endif
