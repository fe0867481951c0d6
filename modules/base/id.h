/* Shopify's ids, and ids of our own. */
#ifndef SR_BASE_ID_H
#define SR_BASE_ID_H

#include <apr_tables.h>
#include <stdbool.h>
#include <stdint.h>

#define SR_GID_PREFIX "gid://shopify/"
#define SR_MAX_OPAQUE_ID 128
#define SR_ID_EXPECTATION "a decimal id from 1 to 9223372036854775807"

/* Decimal digits only, 0 to 2^63-1. */
bool sr_count_parse(int64_t *count, const char *text);
/* Decimal digits only, 1 to 2^63-1. */
bool sr_id_parse(int64_t *id, const char *text);

/* What follows "gid://shopify/<type>/", or NULL if the text does not start so. */
const char *sr_gid_tail(const char *gid, const char *type);
/* A gid of that type ending in 1 to 128 visible ASCII characters, with no quote or backslash. */
bool sr_gid_is_valid(const char *gid, const char *type);
const char *sr_gid_make(const char *type, int64_t id, apr_pool_t *pool);

/* For an array of int64_t: ascending, without repeats and zeros. The second needs that order. */
void sr_ids_sort(apr_array_header_t *list);
bool sr_ids_have(const apr_array_header_t *ids, int64_t id);

/* A version 7 UUID. They sort by time, so an index on them only grows at its end. */
const char *sr_uuid_make(apr_pool_t *pool);

#define SR_SHOP_DOMAIN_RULE "a domain such as example.myshopify.com"
/* Lower-case letters, digits, dots and hyphens, up to 255 of them. */
bool sr_shop_domain_is_valid(const char *domain);

#define SR_KEY_NAME_RULE "1 to 64 letters, digits or any of . _ - @"
bool sr_key_name_is_valid(const char *name);

#endif
