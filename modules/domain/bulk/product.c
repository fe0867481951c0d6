#include "domain/bulk/product.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/id.h"
#include "base/text/text.h"
#include "domain/shop/group.h"

enum {
    MAX_IDS = 5000,
    MAX_NAMES = 1000,
    NAME_DIGITS = 16
};

static apr_array_header_t *ids_in(const json_t *list, apr_pool_t *pool)
{
    apr_array_header_t *ids = apr_array_make(pool, 1, sizeof(int64_t));
    for (size_t i = 0; i < json_array_size(list); i++)
        APR_ARRAY_PUSH(ids, int64_t) = sr_json_integer(json_array_get(list, i), "", pool);
    return ids;
}

sr_known_product *sr_known_product_read(json_t *json, apr_pool_t *pool)
{
    sr_known_product *product = apr_palloc(pool, sizeof *product);
    json_t *names = sr_json_get(json, "names");
    *product = (sr_known_product){ids_in(sr_json_get(json, "productIds"), pool),
                                  ids_in(sr_json_get(json, "bareVariantIds"), pool),
                                  names ? names : sr_json_own(json_object(), pool)};
    return product;
}

void sr_put_known_product(sr_buffer *buffer, const sr_known_product *product)
{
    sr_put_char(buffer, '{');
    sr_put_ids_member(buffer, "productIds", product->product_ids);
    sr_put_ids_member(buffer, "bareVariantIds", product->bare_variant_ids);
    sr_put_json_member(buffer, "names", product->names);
    sr_put_char(buffer, '}');
}

/* A hash, since a title may be long, and may be a customer's own words. */
static const char *name_from(const char *kind, const char *text, const char *more, apr_pool_t *pool)
{
    text = sr_text_trim(text, pool);
    if (!*text)
        return NULL;
    text = sr_text_fold(apr_pstrcat(pool, kind, text, "\n", more, NULL), pool);
    sr_digest digest = sr_sha256(text, strlen(text));
    return apr_pstrmemdup(pool, sr_digest_hex(&digest, pool), NAME_DIGITS);
}

typedef struct names {
    const char *of[2]; /* by the SKU, and by the titles; either may be NULL */
} names;

static names names_of(const sr_line *line, apr_pool_t *pool)
{
    return (names){{name_from("s", line->sku, "", pool),
                    name_from("t", line->title, line->variant_title, pool)}};
}

static json_t *entry_for(const sr_known_product *product, const char *name)
{
    return name ? json_object_get(product->names, name) : NULL;
}

void sr_product_note_line(sr_known_product *product, const sr_line *line, bool is_named,
                          apr_pool_t *pool)
{
    names own = names_of(line, pool);
    for (int i = 0; i < SR_COUNT(own.of); i++) {
        if (own.of[i] && !entry_for(product, own.of[i]) &&
            json_object_size(product->names) < MAX_NAMES)
            json_object_set_new(product->names, own.of[i], json_boolean(is_named));
    }
    if (!line->product_id || sr_ids_have(product->product_ids, line->product_id) ||
        product->product_ids->nelts == MAX_IDS)
        return;
    APR_ARRAY_PUSH(product->product_ids, int64_t) = line->product_id;
    sr_ids_sort(product->product_ids);
}

void sr_product_note_stranger(sr_known_product *product, const sr_line *line, apr_pool_t *pool)
{
    names own = names_of(line, pool);
    for (int i = 0; i < SR_COUNT(own.of); i++) {
        if (entry_for(product, own.of[i]))
            json_object_set_new(product->names, own.of[i], json_false());
    }
}

bool sr_product_implies(const sr_known_product *product, const sr_line *line, apr_pool_t *pool)
{
    if (line->variant_id)
        return !line->product_id && sr_ids_have(product->bare_variant_ids, line->variant_id);
    if (json_object_size(product->names) == 0 ||
        (line->product_id && !sr_ids_have(product->product_ids, line->product_id)))
        return false;
    names own = names_of(line, pool);
    return json_is_true(entry_for(product, sr_text_or(own.of[0], own.of[1])));
}

bool sr_product_resembles(const sr_known_product *product, const sr_line *line, apr_pool_t *pool)
{
    names own = names_of(line, pool);
    return entry_for(product, own.of[0]) || entry_for(product, own.of[1]);
}
