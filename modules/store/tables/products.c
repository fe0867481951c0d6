#include "store/tables/products.h"

#include <apr_strings.h>

#include "base/text/buffer.h"
#include "base/text/plain.h"
#include "base/text/text.h"
#include "statements.h"
#include "store/engine/memo.h"
#include "store/engine/write.h"
#include "store/tables/listings.h"

enum {
    MAX_WORDS = 4
};

static sr_error *note_line(sr_db *db, const char *shop, const sr_line *line, apr_pool_t *pool)
{
    int64_t digest = sr_subject(line->title, line->variant_title, line->variant_id) ^
                     sr_subject(shop, line->sku, line->product_id);
    sr_buffer *key = sr_buffer_make(pool, 23);
    sr_put_int(key, digest);
    if (sr_memo_has(db, key->data))
        return NULL;
    const char *words =
        apr_pstrcat(pool, line->title, "\n", line->variant_title, "\n", line->sku, NULL);
    SR_TRY(sr_db_run(NULL, db, SQL_PRODUCT_ADD,
                     SR_ARGS(SR_TEXT(shop), SR_INT(digest), SR_INT(line->product_id),
                             SR_INT(line->variant_id), SR_TEXT(line->sku), SR_TEXT(line->title),
                             SR_TEXT(line->variant_title), SR_TEXT(sr_text_plain(words, pool))),
                     pool));
    sr_memo_add(db, key->data);
    return NULL;
}

sr_error *sr_products_note(sr_db *db, const char *shop, const sr_document *document,
                           apr_pool_t *pool)
{
    for (int i = 0; i < document->line_count; i++) {
        const sr_line *line = &document->lines[i];
        if (line->product_id || line->variant_id || *line->sku)
            SR_TRY(note_line(db, shop, line, pool));
    }
    return NULL;
}

static sr_line line_from(const sr_value *row)
{
    return (sr_line){.product_id = row[0].number,
                     .variant_id = row[1].number,
                     .sku = row[2].text,
                     .title = row[3].text,
                     .variant_title = row[4].text};
}

sr_error *sr_products_find(apr_array_header_t **products, sr_db *db, const char *shop,
                           const char *words, apr_pool_t *pool)
{
    sr_value values[1 + MAX_WORDS] = {SR_TEXT(shop)};
    char *rest = apr_pstrdup(pool, sr_text_plain(words, pool));
    for (int i = 1; i <= MAX_WORDS; i++) {
        /* The last one takes all that is left. */
        const char *word = rest && i < MAX_WORDS ? apr_strtok(NULL, " ", &rest) : rest;
        values[i] = (sr_value){sr_containing_pattern(sr_text_or(word, ""), pool), 0, 0};
    }
    sr_rows rows;
    SR_TRY(
        sr_db_select(&rows, db, SQL_PRODUCTS_FIND, (sr_arguments){values, SR_COUNT(values)}, pool));
    *products = apr_array_make(pool, rows.count, sizeof(sr_line));
    for (int i = 0; i < rows.count; i++)
        APR_ARRAY_PUSH(*products, sr_line) = line_from(sr_row(&rows, i));
    return NULL;
}

sr_error *sr_products_each(sr_db *db, const char *shop, sr_product_visitor *visit, void *baton,
                           apr_pool_t *pool)
{
    sr_rows rows = {.count = 1};
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int64_t after = INT64_MIN; rows.count > 0; apr_pool_clear(iterpool)) {
        SR_TRY(sr_db_select(&rows, db, SQL_PRODUCTS_AFTER, SR_ARGS(SR_TEXT(shop), SR_INT(after)),
                            iterpool));
        for (int i = 0; i < rows.count; i++) {
            sr_line line = line_from(sr_row(&rows, i) + 1);
            after = sr_row(&rows, i)[0].number;
            visit(&line, baton, iterpool);
        }
    }
    return NULL;
}
