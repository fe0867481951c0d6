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
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        APR_ARRAY_PUSH(*products, sr_line) = (sr_line){.product_id = row[0].number,
                                                       .variant_id = row[1].number,
                                                       .sku = row[2].text,
                                                       .title = row[3].text,
                                                       .variant_title = row[4].text};
    }
    return NULL;
}
