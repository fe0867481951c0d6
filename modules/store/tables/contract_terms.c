#include "store/tables/contract_terms.h"

#include <apr_encode.h>
#include <apr_strings.h>
#include <apr_tables.h>

#include "base/crypto.h"
#include "base/json/json.h"
#include "statements.h"
#include "store/engine/memo.h"

enum {
    /* PostgreSQL limits the size of a key, so longer text goes by its hash. */
    MAX_TERM_TEXT = 63,
    /* The chance that any two of a million items share a hash is 1 in 10^10. */
    ITEM_HASH_BYTES = 9
};

typedef struct term {
    const char *text;
    int place;
    int span;
    const char *names[3]; /* of an item, the terms that lead to it; any may be NULL */
} term;

const char *sr_id_term(sr_term_kind kind, int64_t id, apr_pool_t *pool)
{
    if (!id)
        return NULL;
    sr_buffer *text = sr_buffer_make(pool, 23);
    sr_put_char(text, (char)kind);
    sr_put_int(text, id);
    return text->data;
}

const char *sr_text_term(sr_term_kind kind, const char *text, apr_pool_t *pool)
{
    if (!text || !*text)
        return NULL;
    text = sr_text_fold(sr_text_trim(text, pool), pool);
    text += kind == SR_TERM_ORDER_NAME && *text == '#';
    if (strlen(text) > MAX_TERM_TEXT) {
        sr_digest digest = sr_sha256(text, strlen(text));
        text = sr_digest_hex(&digest, pool);
    }
    return apr_pstrcat(pool, (char[]){(char)kind, 0}, text, NULL);
}

/* Its text is a hash of its names, which is a quarter of their length. */
static term item_of(const sr_line *line, int place, apr_pool_t *pool)
{
    const char *product = sr_id_term(SR_TERM_PRODUCT, line->product_id, pool);
    const char *variant = sr_id_term(SR_TERM_VARIANT, line->variant_id, pool);
    const char *sku = sr_text_term(SR_TERM_SKU, line->sku, pool);
    const char *names =
        apr_pstrcat(pool, sr_text_or(product, ""), sr_text_or(variant, ""), sku, NULL);
    sr_digest digest = sr_sha256(names, strlen(names));
    char *text = apr_palloc(pool, 1 + ITEM_HASH_BYTES / 3 * 4 + 1);
    text[0] = SR_TERM_ITEM;
    apr_encode_base64_binary(text + 1, digest.bytes, ITEM_HASH_BYTES, APR_ENCODE_NONE, NULL);
    if (!variant)
        variant = sku ? SR_TERM_NO_VARIANT : SR_TERM_NO_VARIANT_OR_SKU;
    return (term){text, place, 1, {product, variant, sku}};
}

static void add_term(apr_array_header_t *terms, term added)
{
    if (added.text)
        APR_ARRAY_PUSH(terms, term) = added;
}

static apr_array_header_t *terms_of(const sr_document *document, apr_pool_t *pool)
{
    const sr_line *lines = document->lines;
    apr_array_header_t *terms = apr_array_make(pool, 2 + document->line_count, sizeof(term));
    add_term(terms, (term){.text = sr_text_term(SR_TERM_ORDER_NAME, document->order_name, pool)});
    for (int i = 0, plan_start = 0; i < document->line_count; i++) {
        add_term(terms, item_of(&lines[i], i + 1, pool));
        int64_t plan_id = lines[i].selling_plan_id;
        if (i + 1 < document->line_count && lines[i + 1].selling_plan_id == plan_id)
            continue;
        add_term(terms, (term){.text = sr_id_term(SR_TERM_SELLING_PLAN, plan_id, pool),
                               .place = plan_start + 1,
                               .span = i + 1 - plan_start});
        plan_start = i + 1;
    }
    return terms;
}

static const char *json_of(const apr_array_header_t *terms, apr_pool_t *pool)
{
    sr_buffer *json = sr_buffer_make(pool, 31 + 24 * (size_t)terms->nelts);
    sr_put_char(json, '[');
    for (int i = 0; i < terms->nelts; i++) {
        sr_put_separator(json);
        sr_put_char(json, '[');
        sr_put_quoted(json, APR_ARRAY_IDX(terms, i, term).text);
        sr_put_char(json, ',');
        sr_put_int(json, APR_ARRAY_IDX(terms, i, term).place);
        sr_put_char(json, ',');
        sr_put_int(json, APR_ARRAY_IDX(terms, i, term).span);
        sr_put_char(json, ']');
    }
    sr_put_char(json, ']');
    return json->data;
}

static sr_error *insert_terms(sr_db *db, int64_t row, const apr_array_header_t *terms,
                              apr_pool_t *pool)
{
    if (terms->nelts > 0 && !sr_db_is_sqlite(db))
        return sr_db_run(NULL, db, SQL_PGSQL_TERMS_INSERT,
                         SR_ARGS(SR_INT(row), SR_TEXT(json_of(terms, pool))), pool);
    for (int i = 0; i < terms->nelts; i++) {
        const term *next = &APR_ARRAY_IDX(terms, i, term);
        SR_TRY(sr_db_run(
            NULL, db, SQL_SQLITE_TERM_INSERT,
            SR_ARGS(SR_INT(row), SR_TEXT(next->text), SR_INT(next->place), SR_INT(next->span)),
            pool));
    }
    return NULL;
}

static sr_error *delete_terms(sr_db *db, int64_t row, const char *json, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SR_DRIVERS_SQL(db, TERMS_DELETE),
                     SR_ARGS(SR_INT(row), SR_TEXT(json)), pool);
}

static sr_error *add_names(sr_db *db, const term *item, apr_pool_t *pool)
{
    if (*item->text != SR_TERM_ITEM || sr_memo_has(db, item->text))
        return NULL;
    for (int i = 0; i < SR_COUNT(item->names); i++) {
        if (item->names[i])
            SR_TRY(sr_db_run(NULL, db, SQL_TERM_ITEM_ADD,
                             SR_ARGS(SR_TEXT(item->names[i]), SR_TEXT(item->text)), pool));
    }
    sr_memo_add(db, item->text);
    return NULL;
}

sr_error *sr_contract_terms_replace(sr_db *db, int64_t row, const sr_document *replaced,
                                    const sr_document *document, apr_pool_t *pool)
{
    const apr_array_header_t *terms = terms_of(document, pool);
    for (int i = 0; i < terms->nelts; i++)
        SR_TRY(add_names(db, &APR_ARRAY_IDX(terms, i, term), pool));
    if (replaced) {
        const char *old_terms = json_of(terms_of(replaced, pool), pool);
        if (strcmp(old_terms, json_of(terms, pool)) == 0)
            return NULL;
        SR_TRY(delete_terms(db, row, old_terms, pool));
    }
    return insert_terms(db, row, terms, pool);
}

sr_error *sr_contract_terms_complete(sr_db *db, int64_t row, const sr_document *document,
                                     apr_pool_t *pool)
{
    bool lacks_variant = false;
    for (int i = 0; i < document->line_count; i++)
        lacks_variant = lacks_variant || !document->lines[i].variant_id;
    if (!lacks_variant)
        return NULL;
    SR_TRY(delete_terms(db, row, json_of(terms_of(document, pool), pool), pool));
    return sr_contract_terms_replace(db, row, NULL, document, pool);
}

sr_error *sr_contract_terms_purge(sr_db *db, int64_t row, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_TERMS_PURGE, SR_ARGS(SR_INT(row)), pool);
}

static sr_error *find_names(bool *has_all, sr_db *db, const term *item, apr_pool_t *pool)
{
    for (int i = 0; *has_all && i < SR_COUNT(item->names); i++) {
        if (item->names[i])
            SR_TRY(sr_db_finds_row(has_all, db, SQL_TERM_ITEM_FIND,
                                   SR_ARGS(SR_TEXT(item->names[i]), SR_TEXT(item->text)), pool));
    }
    return NULL;
}

sr_error *sr_contract_terms_check(sr_db *db, int64_t row, const sr_document *document,
                                  apr_pool_t *pool)
{
    const sr_value *missing = NULL;
    const apr_array_header_t *terms = terms_of(document, pool);
    SR_TRY(sr_db_select_one(&missing, db, SR_DRIVERS_SQL(db, TERMS_MISSING),
                            SR_ARGS(SR_INT(row), SR_TEXT(json_of(terms, pool))), pool));
    bool is_whole = missing[0].number == 0;
    for (int i = 0; i < terms->nelts; i++)
        SR_TRY(find_names(&is_whole, db, &APR_ARRAY_IDX(terms, i, term), pool));
    return is_whole ? NULL
                    : sr_fail(pool, SR_INTERNAL_ERROR, "the index of its lines is incomplete");
}
