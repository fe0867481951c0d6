#include "store/migrations/from_format_1.h"

#include <apr_strings.h>

#include "base/log.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/contract_read.h"
#include "domain/pricing/stated_prices.h"
#include "statements.h"
#include "store/codec/codec.h"
#include "store/codec/fields.h"
#include "store/codec/packing.h"
#include "store/migrations/conversion.h"
#include "store/tables/contract_terms.h"
#include "store/tables/products.h"

/* Each row has its key, a name for messages, a document and a state. */
typedef struct table {
    const char *select_sql;
    int text_keys; /* as in sr_pass */
    sr_error *(*write)(sr_db *db, const sr_value *row, const sr_contract *contract,
                       apr_pool_t *pool);
    bool may_own_document; /* in the next column, which then counts instead */
} table;

static sr_error *decode_state(sr_state *state, const sr_document *document, sr_cursor *cursor)
{
    *state = (sr_state){.updated_at = sr_decode_int(cursor, 0, INT64_MAX)};
    state->delivery_price = sr_decode_decimal(cursor);
    state->line_is_removed = sr_decode_removed_flags(cursor, document->line_count);
    state->discounts = sr_decode_discount_states(cursor, document->discount_count);
    if (!cursor->is_damaged && !*cursor->next) {
        state->prices = sr_rule_prices(&(sr_contract){document, *state, 0}, false, cursor->pool);
        return NULL;
    }
    sr_line_price *prices =
        apr_pcalloc(cursor->pool, sizeof *prices * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++) {
        if (!state->line_is_removed[i])
            prices[i] = sr_decode_price(cursor, document->discount_count);
    }
    state->prices = prices;
    return sr_cursor_finish(cursor);
}

/* Format 1 kept every member, so reading its JSON afresh gives all that it had not worked out. */
static sr_error *read_afresh(sr_document **document, sr_document *old, apr_pool_t *pool)
{
    old->derived_members = "";
    sr_contract imported = sr_contract_from_document(old, pool);
    sr_buffer *text = sr_contract_buffer(&imported, pool);
    sr_put_contract(text, &imported, false);
    json_t *json = NULL;
    SR_TRY(sr_json_parse(&json, text->data, text->length, pool));
    SR_TRY(sr_document_read(document, json, pool));
    (*document)->lines_members = old->lines_members;
    (*document)->discounts_members = old->discounts_members;
    if ((*document)->line_count != old->line_count ||
        (*document)->discount_count != old->discount_count)
        return sr_fail(pool, SR_INTERNAL_ERROR, "The stored contract is damaged.");
    return NULL;
}

/* Every removal priced the whole contract. Before one, a line may still lack its discounts. */
static void find_price_source(sr_contract *contract, apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    if (memchr(contract->state.line_is_removed, true, (size_t)document->line_count)) {
        if (sr_prices_are(contract, sr_rule_prices(contract, false, pool)))
            contract->state.price_source = SR_PRICES_BY_RULES;
        return;
    }
    contract->state.prices = sr_contract_from_document(document, pool).state.prices;
    sr_contract completed = *contract;
    completed.state.price_source = SR_PRICES_INCOMPLETE;
    sr_complete_prices(&completed, pool);
    if (!sr_prices_are(contract, completed.state.prices))
        contract->state.price_source = SR_PRICES_INCOMPLETE;
}

static sr_error *convert(sr_contract *contract, const table *source, const sr_value *row,
                         apr_pool_t *pool)
{
    sr_document old;
    sr_document *document = NULL;
    const char *text =
        source->may_own_document && *row[4].text ? apr_pstrdup(pool, row[4].text) : row[2].text;
    SR_TRY(sr_document_decode(&old, &(sr_cursor){(char *)text, 1, false, pool}));
    SR_TRY(decode_state(&contract->state, &old, &(sr_cursor){(char *)row[3].text, 1, false, pool}));
    SR_TRY(read_afresh(&document, &old, pool));
    contract->document = document;
    find_price_source(contract, pool);
    return NULL;
}

static sr_error *write_undo_point(sr_db *db, const sr_value *row, const sr_contract *contract,
                                  apr_pool_t *pool)
{
    const char *state = sr_state_encode(contract->document, &contract->state, pool);
    return sr_db_run(NULL, db, SQL_CONVERT_REMOVAL, SR_ARGS(SR_TEXT(row[0].text), SR_TEXT(state)),
                     pool);
}

static sr_error *write_message(sr_db *db, const sr_value *row, const sr_contract *contract,
                               apr_pool_t *pool)
{
    const char *state = sr_state_encode(contract->document, &contract->state, pool);
    const char *own_document = *row[4].text ? sr_document_encode(contract->document, pool) : "";
    return sr_db_run(NULL, db, SQL_CONVERT_MESSAGE,
                     SR_ARGS(SR_INT(row[0].number), SR_TEXT(state), SR_TEXT(own_document)), pool);
}

static sr_error *write_contract(sr_db *db, const sr_value *row, const sr_contract *contract,
                                apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    const char *state = sr_state_encode(document, &contract->state, pool);
    sr_value body;
    SR_TRY(sr_pack(&body, db, sr_document_encode(document, pool), pool));
    SR_TRY(sr_db_run(NULL, db, SQL_CONVERT_CONTRACT,
                     SR_ARGS(SR_INT(row[0].number), SR_TEXT(state),
                             SR_TEXT(document->billing_interval),
                             SR_INT(document->billing_interval_count)),
                     pool));
    SR_TRY(sr_db_run(NULL, db, SQL_DOCUMENT_PUT, SR_ARGS(SR_INT(row[0].number), body, SR_TEXT("")),
                     pool));
    SR_TRY(sr_products_note(db, row[4].text, document, pool));
    return sr_contract_terms_replace(db, row[0].number, NULL, document, pool);
}

static sr_error *convert_row(sr_db *db, const sr_value *row, const void *baton, apr_pool_t *pool)
{
    const table *source = baton;
    sr_contract contract;
    sr_error *damage = convert(&contract, source, row, pool);
    if (!damage)
        return source->write(db, row, &contract, pool);
    sr_log(SR_LOG_WARNING, "%s is left as it was: %s", row[1].text, damage->message);
    return NULL;
}

sr_error *sr_convert_format_1(sr_db *db, const sr_migration *migration, apr_pool_t *pool)
{
    /* Contracts come last, since the others are read against their old documents. */
    static const table TABLES[] = {{SQL_CONVERT_REMOVALS_AFTER, 1, write_undo_point, false},
                                   {SQL_CONVERT_MESSAGES_AFTER, 0, write_message, true},
                                   {SQL_CONVERT_CONTRACTS_AFTER, 0, write_contract, false}};
    const sr_value *count = NULL;
    SR_TRY(sr_db_select_one(&count, db, SQL_CONVERT_COUNT, SR_NO_ARGS, pool));
    sr_conversion work = {db, migration, 0, count[0].number};
    for (int i = 0; i < SR_COUNT(TABLES); i++)
        SR_TRY(sr_convert_rows(
            &work, &(sr_pass){TABLES[i].select_sql, TABLES[i].text_keys, convert_row, &TABLES[i]},
            pool));
    return NULL;
}
