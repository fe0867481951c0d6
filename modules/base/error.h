/* Errors are values: a function returns NULL, or an error allocated in the caller's pool. */
#ifndef SR_BASE_ERROR_H
#define SR_BASE_ERROR_H

#include <apr_pools.h>
#include <stdbool.h>

/* Every code a client can see, with its HTTP status. */
#define SR_ERROR_CODES(X)                                                                          \
    X(LAST_RECURRING_LINE, 400)                                                                    \
    X(LINE_NOT_FOUND, 400)                                                                         \
    X(DISCOUNT_NOT_FOUND, 400)                                                                     \
    X(INVALID_PARAMETER, 400)                                                                      \
    X(INVALID_BODY, 400)                                                                           \
    X(TOO_MANY_LINES, 400)                                                                         \
    X(NOTHING_SELECTED, 400)                                                                       \
    X(NOT_SUPPORTED_BY_APPSTLE, 400)                                                               \
    X(APPSTLE_REFUSED, 400)                                                                        \
    X(BILLING_IN_PROGRESS, 400)                                                                    \
    X(NOT_SUPPORTED_BY_SHOPIFY, 400)                                                               \
    X(UNAUTHENTICATED, 401)                                                                        \
    X(TOKEN_EXPIRED, 401)                                                                          \
    X(FORBIDDEN, 403)                                                                              \
    X(CONTRACT_NOT_FOUND, 404)                                                                     \
    X(CUSTOMER_NOT_FOUND, 404)                                                                     \
    X(GROUP_NOT_FOUND, 404)                                                                        \
    X(COLLECTION_NOT_FOUND, 404)                                                                   \
    X(OUTBOX_ITEM_NOT_FOUND, 404)                                                                  \
    X(BULK_REMOVAL_NOT_FOUND, 404)                                                                 \
    X(ONE_OFF_NOT_FOUND, 404)                                                                      \
    X(ROUTE_NOT_FOUND, 404)                                                                        \
    X(METHOD_NOT_ALLOWED, 405)                                                                     \
    X(IDEMPOTENCY_KEY_IN_USE, 409)                                                                 \
    X(UNDO_UNAVAILABLE, 409)                                                                       \
    X(OUTBOX_ITEM_DELIVERED, 409)                                                                  \
    X(OUTBOX_ITEM_IN_FLIGHT, 409)                                                                  \
    X(HAS_FUTURE_EDITS, 409)                                                                       \
    X(ERASURE_BLOCKED, 409)                                                                        \
    X(BULK_STATE_CONFLICT, 409)                                                                    \
    X(REPEAT_HELD_BACK, 409)                                                                       \
    X(ALREADY_RESTORED, 409)                                                                       \
    X(PRODUCT_WITHDRAWN, 409)                                                                      \
    X(ORDER_CLOSED, 409)                                                                           \
    X(QUANTITY_CHANGED, 409)                                                                       \
    X(CONTRACT_ENDED, 409)                                                                         \
    X(HAS_VARIANT_AGAIN, 409)                                                                      \
    X(ALREADY_BILLED, 409)                                                                         \
    X(CURRENCY_CHANGED, 409)                                                                       \
    X(CUSTOMER_CHANGED, 409)                                                                       \
    X(CUSTOMER_ERASED, 409)                                                                        \
    X(PRICE_UNKNOWN, 409)                                                                          \
    X(ANSWER_ERASED, 410)                                                                          \
    X(CURSOR_EXPIRED, 410)                                                                         \
    X(CURSOR_UNKNOWN, 410)                                                                         \
    X(REVISION_MISMATCH, 412)                                                                      \
    X(BODY_TOO_LARGE, 413)                                                                         \
    X(MIN_CYCLES_NOT_MET, 422)                                                                     \
    X(BOX_BELOW_MINIMUM, 422)                                                                      \
    X(BOX_ABOVE_MAXIMUM, 422)                                                                      \
    X(ATTEMPT_PROCESSED, 422)                                                                      \
    X(NO_QUEUED_ATTEMPT, 422)                                                                      \
    X(COLLECTION_TOO_LARGE, 422)                                                                   \
    X(CUSTOMER_DATA_TOO_LARGE, 422)                                                                \
    X(IDEMPOTENCY_KEY_REUSED, 422)                                                                 \
    X(SHOPIFY_REFUSED, 422)                                                                        \
    X(QUANTITY_NOT_LOWER, 422)                                                                     \
    X(LINE_BELOW_MINIMUM, 422)                                                                     \
    X(SKIPS_NOT_ENABLED, 422)                                                                      \
    X(PREPAID_CONTRACT, 422)                                                                       \
    X(RATE_LIMITED, 429)                                                                           \
    X(INTERNAL_ERROR, 500)                                                                         \
    X(SHOPIFY_TOKEN_REJECTED, 502)                                                                 \
    X(SHOPIFY_SCOPE_MISSING, 502)                                                                  \
    X(SHOPIFY_SHOP_FROZEN, 502)                                                                    \
    X(APPSTLE_KEY_REJECTED, 502)                                                                   \
    X(APPSTLE_REPLY_TOO_LARGE, 502)                                                                \
    X(STORE_UNAVAILABLE, 503)                                                                      \
    X(SHOPIFY_UNAVAILABLE, 503)                                                                    \
    X(APPSTLE_UNAVAILABLE, 503)                                                                    \
    X(SHOPIFY_OUTCOME_UNKNOWN, 504)                                                                \
    X(APPSTLE_OUTCOME_UNKNOWN, 504)

#define SR_CODE_ENUMERATOR(name, status) SR_##name,
typedef enum sr_code {
    SR_OK,
    SR_ERROR_CODES(SR_CODE_ENUMERATOR) SR_CODE_COUNT
} sr_code;

typedef struct sr_error {
    sr_code code;
    const char *message; /* safe to show to a client */
    const char *cause;   /* for the log and the command line only; may be NULL */
    bool is_conflict;    /* a 409, whatever its code's status */
} sr_error;

#define SR_TRY(expression)                                                                         \
    do {                                                                                           \
        sr_error *sr_try_error = (expression);                                                     \
        if (sr_try_error)                                                                          \
            return sr_try_error;                                                                   \
    } while (0)

#define SR_PRINTF(format_at, arguments_at) __attribute__((format(printf, format_at, arguments_at)))
#define SR_NEVER_NULL __attribute__((returns_nonnull))
#define SR_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

SR_NEVER_NULL sr_error *sr_fail(apr_pool_t *pool, sr_code code, const char *format, ...)
    SR_PRINTF(3, 4);

/* STORE_UNAVAILABLE with a general message; the formatted text becomes its cause. */
SR_NEVER_NULL sr_error *sr_fail_store(apr_pool_t *pool, const char *format, ...) SR_PRINTF(2, 3);

/* STORE_UNAVAILABLE too, which every caller takes for a reason to try again. */
SR_NEVER_NULL sr_error *sr_fail_memory(const char *purpose, apr_pool_t *pool);

/* Puts text before the message of an INVALID_BODY error, to say where in the input it arose.
 * Any other error, and NULL, passes through. */
sr_error *sr_error_at(sr_error *error, apr_pool_t *pool, const char *format, ...) SR_PRINTF(3, 4);

/* A copy that outlives the pool of the original. NULL passes through. */
sr_error *sr_error_copy(const sr_error *error, apr_pool_t *pool);

/* The most telling text for an administrator. */
const char *sr_error_detail(const sr_error *error);

const char *sr_code_name(sr_code code);
int sr_code_status(sr_code code);
int sr_error_status(const sr_error *error);
SR_NEVER_NULL sr_error *sr_as_conflict(sr_error *error);
/* SR_OK if no code has that name. */
sr_code sr_code_named(const char *name);

#endif
