#include "store/tables/contract_terms.h"

#include <apr_strings.h>
#include <apr_tables.h>

#include "base/crypto.h"
#include "base/json.h"
#include "statements.h"

/* PostgreSQL limits the size of a key, so longer text goes by its hash. */
enum {
    MAX_TERM_TEXT = 63
};

typedef struct term {
    const char *text;
    int place;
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
    return apr_psprintf(pool, "%c%s", kind, text);
}

static void add_term(apr_array_header_t *terms, const char *text, int place)
{
    if (text)
        APR_ARRAY_PUSH(terms, term) = (term){text, place};
}

static apr_array_header_t *terms_of(const sr_document *document, apr_pool_t *pool)
{
    apr_array_header_t *terms = apr_array_make(pool, 1 + 4 * document->line_count, sizeof(term));
    add_term(terms, sr_text_term(SR_TERM_ORDER_NAME, document->order_name, pool), 0);
    for (int i = 0; i < document->line_count; i++) {
        const sr_line *line = &document->lines[i];
        add_term(terms, sr_id_term(SR_TERM_PRODUCT, line->product_id, pool), i + 1);
        add_term(terms, sr_id_term(SR_TERM_VARIANT, line->variant_id, pool), i + 1);
        add_term(terms, sr_id_term(SR_TERM_SELLING_PLAN, line->selling_plan_id, pool), i + 1);
        add_term(terms, sr_text_term(SR_TERM_SKU, line->sku, pool), i + 1);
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
        SR_TRY(sr_db_run(NULL, db, SQL_SQLITE_TERM_INSERT,
                         SR_ARGS(SR_INT(row), SR_TEXT(next->text), SR_INT(next->place)), pool));
    }
    return NULL;
}

sr_error *sr_contract_terms_replace(sr_db *db, int64_t row, const sr_document *replaced,
                                    const sr_document *document, apr_pool_t *pool)
{
    const apr_array_header_t *terms = terms_of(document, pool);
    if (replaced) {
        const char *old_terms = json_of(terms_of(replaced, pool), pool);
        if (strcmp(old_terms, json_of(terms, pool)) == 0)
            return NULL;
        SR_TRY(sr_db_run(NULL, db,
                         sr_db_is_sqlite(db) ? SQL_SQLITE_TERMS_DELETE : SQL_PGSQL_TERMS_DELETE,
                         SR_ARGS(SR_INT(row), SR_TEXT(old_terms)), pool));
    }
    return insert_terms(db, row, terms, pool);
}

sr_error *sr_contract_terms_purge(sr_db *db, int64_t row, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_TERMS_PURGE, SR_ARGS(SR_INT(row)), pool);
}

sr_error *sr_contract_terms_check(sr_db *db, int64_t row, const sr_document *document,
                                  apr_pool_t *pool)
{
    const sr_value *missing = NULL;
    const char *terms = json_of(terms_of(document, pool), pool);
    SR_TRY(sr_db_select_one(
        &missing, db, sr_db_is_sqlite(db) ? SQL_SQLITE_TERMS_MISSING : SQL_PGSQL_TERMS_MISSING,
        SR_ARGS(SR_INT(row), SR_TEXT(terms)), pool));
    if (missing[0].number == 0)
        return NULL;
    return sr_fail(pool, SR_INTERNAL_ERROR, "the index of its lines is incomplete");
}
