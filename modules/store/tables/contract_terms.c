#include "store/tables/contract_terms.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/json.h"
#include "statements.h"

/* PostgreSQL limits the size of a key, so longer text goes by its hash. */
enum {
    MAX_TERM_TEXT = 63
};

#define NO_TERMS "[]"

const char *sr_id_term(sr_term_kind kind, int64_t id, apr_pool_t *pool)
{
    return id ? apr_psprintf(pool, "%c%" APR_INT64_T_FMT, kind, id) : NULL;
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

static void put_term(sr_buffer *terms, const char *term, int place)
{
    if (!term)
        return;
    sr_put_separator(terms);
    sr_put_char(terms, '[');
    sr_put_quoted(terms, term);
    sr_put_char(terms, ',');
    sr_put_int(terms, place);
    sr_put_char(terms, ']');
}

static const char *terms_of(const sr_document *document, apr_pool_t *pool)
{
    sr_buffer *terms = sr_buffer_make(pool, 31 + 96 * (size_t)document->line_count);
    sr_put_char(terms, '[');
    put_term(terms, sr_text_term(SR_TERM_ORDER_NAME, document->order_name, pool), 0);
    for (int i = 0; i < document->line_count; i++) {
        const sr_line *line = &document->lines[i];
        put_term(terms, sr_id_term(SR_TERM_PRODUCT, line->product_id, pool), i + 1);
        put_term(terms, sr_id_term(SR_TERM_VARIANT, line->variant_id, pool), i + 1);
        put_term(terms, sr_id_term(SR_TERM_SELLING_PLAN, line->selling_plan_id, pool), i + 1);
        put_term(terms, sr_text_term(SR_TERM_SKU, line->sku, pool), i + 1);
    }
    sr_put_char(terms, ']');
    return terms->data;
}

sr_error *sr_contract_terms_replace(sr_db *db, int64_t row, const sr_document *replaced,
                                    const sr_document *document, apr_pool_t *pool)
{
    bool is_sqlite = sr_db_is_sqlite(db);
    const char *old_terms = replaced ? terms_of(replaced, pool) : NO_TERMS;
    const char *terms = terms_of(document, pool);
    if (strcmp(old_terms, terms) == 0)
        return NULL;
    if (replaced)
        SR_TRY(sr_db_run(NULL, db, is_sqlite ? SQL_SQLITE_TERMS_DELETE : SQL_PGSQL_TERMS_DELETE,
                         SR_ARGS(SR_INT(row), SR_TEXT(old_terms)), pool));
    return sr_db_run(NULL, db, is_sqlite ? SQL_SQLITE_TERMS_INSERT : SQL_PGSQL_TERMS_INSERT,
                     SR_ARGS(SR_INT(row), SR_TEXT(terms)), pool);
}

sr_error *sr_contract_terms_purge(sr_db *db, int64_t row, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_TERMS_PURGE, SR_ARGS(SR_INT(row)), pool);
}

sr_error *sr_contract_terms_check(sr_db *db, int64_t row, const sr_document *document,
                                  apr_pool_t *pool)
{
    const sr_value *missing = NULL;
    const char *terms = terms_of(document, pool);
    SR_TRY(sr_db_select_one(
        &missing, db, sr_db_is_sqlite(db) ? SQL_SQLITE_TERMS_MISSING : SQL_PGSQL_TERMS_MISSING,
        SR_ARGS(SR_INT(row), SR_TEXT(terms)), pool));
    if (missing[0].number == 0)
        return NULL;
    return sr_fail(pool, SR_INTERNAL_ERROR, "the index of its lines is incomplete");
}
