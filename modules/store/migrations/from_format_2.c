#include "store/migrations/from_format_2.h"

#include <apr_strings.h>

#include "base/log.h"
#include "base/text/plain.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/owner.h"
#include "statements.h"
#include "store/codec/codec.h"
#include "store/codec/packing.h"
#include "store/migrations/conversion.h"
#include "store/migrations/old_changes.h"
#include "store/migrations/settings.h"
#include "store/tables/contract_terms.h"
#include "store/tables/contracts.h"
#include "store/tables/owners.h"

typedef struct witness {
    const char *shop;
    int64_t contract_id;
    int64_t customer_id;
    const char *email;
    apr_time_t seen_at;
    const char *removal_id;
} witness;

static sr_error *add_witness(sr_db *db, witness seen, apr_pool_t *pool)
{
    const char *digest = sr_email_digest(seen.email, pool);
    return sr_db_run(NULL, db, SQL_CONVERT_WITNESS,
                     SR_ARGS(SR_TEXT(seen.shop), SR_INT(seen.contract_id), SR_INT(seen.customer_id),
                             SR_TEXT(digest), SR_INT(seen.seen_at), SR_TEXT(seen.removal_id)),
                     pool);
}

/* NULL for any other text. */
static json_t *json_in(const char *text, size_t length, apr_pool_t *pool)
{
    json_t *json = NULL;
    return text && !sr_json_parse(&json, text, length, pool) ? json : NULL;
}

/* A record that is no contract, such as a list of one-offs, may say nothing of its customer. */
static sr_error *add_json_witness(sr_db *db, witness seen, const json_t *json, apr_pool_t *pool)
{
    seen.customer_id = sr_customer_in(json, pool);
    seen.email = sr_json_text(json, "customer.email");
    bool is_telling = seen.contract_id && (seen.customer_id || sr_json_get(json, "lines"));
    return is_telling ? add_witness(db, seen, pool) : NULL;
}

enum {
    ANSWER_SHOP,
    ANSWER_KEY,
    ANSWER_CREATED_AT,
    ANSWER_BODY,
    ANSWER_PACKED,
    ANSWER_STATE,
    ANSWER_HAS_EDGES,
    ANSWER_DOCUMENT_STAMP,
    ANSWER_DOCUMENT
};

/* A recipe was a contract's state, and the text that followed the contract's own members. */
static sr_error *follow_recipe(char **body, size_t *length, sr_db *db, const sr_value *row,
                               apr_pool_t *pool)
{
    char *document = NULL;
    sr_contract contract;
    SR_TRY(sr_unpack(&document, db, &row[ANSWER_DOCUMENT], pool));
    if (sr_packed_stamp(&row[ANSWER_DOCUMENT]) != row[ANSWER_DOCUMENT_STAMP].number ||
        sr_contract_decode(&contract, document, (char *)row[ANSWER_STATE].text, pool))
        return NULL;
    sr_buffer *text = sr_contract_buffer(&contract, pool);
    sr_put_contract_open(text, &contract, row[ANSWER_HAS_EDGES].number != 0);
    sr_put(text, row[ANSWER_BODY].text);
    *body = text->data;
    *length = text->length;
    return NULL;
}

/* One that is damaged keeps its key, or a repeat of its request would be carried out. */
static sr_error *move_answer(sr_db *db, const sr_value *row, const void *baton, apr_pool_t *pool)
{
    (void)baton;
    char *body = NULL;
    size_t length = 0;
    sr_value packed = {"", 0, 1};
    if (*row[ANSWER_STATE].text) {
        SR_TRY(follow_recipe(&body, &length, db, row, pool));
    } else if (row[ANSWER_PACKED].size > 0) {
        SR_TRY(sr_unpack_bytes(&body, &length, db, &row[ANSWER_PACKED], pool));
    } else {
        body = (char *)row[ANSWER_BODY].text;
        length = strlen(body);
    }
    if (body)
        SR_TRY(sr_pack_bytes(&packed, db, body, length, pool));
    else
        sr_log(SR_LOG_WARNING, "%s: an answer kept for an Idempotency-Key is damaged",
               row[ANSWER_SHOP].text);
    const json_t *json = json_in(body, length, pool);
    witness seen = {.shop = row[ANSWER_SHOP].text,
                    .contract_id = sr_contract_in(json, pool),
                    .customer_id = sr_customer_in(json, pool),
                    .seen_at = row[ANSWER_CREATED_AT].number,
                    .removal_id = sr_json_text(json, "removal.id")};
    SR_TRY(add_json_witness(db, seen, json, pool));
    return sr_db_run(NULL, db, SQL_CONVERT_ANSWER,
                     SR_ARGS(SR_TEXT(seen.shop), SR_TEXT(row[ANSWER_KEY].text),
                             SR_INT(seen.contract_id), SR_INT(seen.customer_id), packed),
                     pool);
}

/* A message holds a document of its own, the contract's stored one, or else JSON. */
static sr_error *own_message(sr_db *db, const sr_value *row, const void *baton, apr_pool_t *pool)
{
    (void)baton;
    witness seen = {row[1].text, row[2].number, 0, NULL, row[3].number, row[4].text};
    const char *payload = row[5].text;
    char *document_text = (char *)row[6].text;
    bool has_state = *row[7].text != '\0';
    sr_document *document = NULL;
    if (!has_state) {
        const json_t *json = json_in(payload, strlen(payload), pool);
        seen.customer_id = sr_customer_in(json, pool);
        SR_TRY(add_json_witness(db, seen, json, pool));
    } else if (!*document_text) {
        seen.customer_id = row[8].number;
        SR_TRY(add_witness(db, seen, pool));
    } else if (!sr_lone_document_decode(&document, document_text, pool)) {
        seen.customer_id = document->customer_id;
        seen.email = document->customer_email;
        SR_TRY(add_witness(db, seen, pool));
    }
    return sr_db_run(NULL, db, SQL_CONVERT_MESSAGE_CUSTOMER,
                     SR_ARGS(SR_INT(row[0].number), SR_INT(seen.customer_id)), pool);
}

/* A change that a gateway forwarded for a customer, and for no one contract. */
static sr_error *own_forwarded(sr_db *db, const sr_value *row, const void *baton, apr_pool_t *pool)
{
    (void)baton;
    const json_t *info = json_in(row[1].text, strlen(row[1].text), pool);
    int64_t customer_id = sr_customer_in(sr_json_get(info, "parameters"), pool);
    return sr_db_run(NULL, db, SQL_CONVERT_ACTIVITY_CUSTOMER,
                     SR_ARGS(SR_INT(row[0].number), SR_INT(customer_id)), pool);
}

/* In Shopify, an undo point was JSON. */
static sr_error *split_undo_point(sr_db *db, const sr_value *row, const void *baton,
                                  apr_pool_t *pool)
{
    (void)baton;
    const json_t *point = json_in(row[1].text, strlen(row[1].text), pool);
    const char *revision = sr_json_text(point, "revision");
    const char *taken = sr_json_dump(sr_json_get(point, "taken"), pool);
    return point
               ? sr_db_run(NULL, db, SQL_CONVERT_UNDO_POINT,
                           SR_ARGS(SR_INT(row[0].number), SR_TEXT(revision), SR_TEXT(taken)), pool)
               : NULL;
}

/* The owner came with the stored document. That was before every later row, unless a forced push
 * has brought an older one: then more lines have been removed since its date than it has lost. */
static sr_error *date_document(apr_time_t *since, sr_db *db, const sr_value *row, apr_pool_t *pool)
{
    char *text = NULL;
    sr_contract contract;
    const sr_value *logged = NULL;
    SR_TRY(sr_unpack(&text, db, &row[6], pool));
    if (sr_contract_decode(&contract, text, (char *)row[7].text, pool) ||
        contract.document->updated_at == 0)
        return NULL;
    apr_time_t date = contract.document->updated_at;
    SR_TRY(sr_db_select_one(&logged, db, SQL_CONVERT_LINES_REMOVED_SINCE,
                            SR_ARGS(SR_TEXT(row[1].text), SR_INT(row[2].number), SR_INT(date)),
                            pool));
    int64_t unexplained = logged[0].number;
    for (int i = 0; i < contract.document->line_count; i++)
        unexplained -= contract.state.line_is_removed[i];
    *since = unexplained <= 0 && date < *since ? date : *since;
    return NULL;
}

/* Shopify does not give a contract to another customer. */
static sr_error *add_tenure(sr_db *db, const sr_value *row, const void *baton, apr_pool_t *pool)
{
    (void)baton;
    const sr_value *facts = NULL;
    bool is_mirrored = *row[5].text != '\0';
    SR_TRY(sr_db_select_one(
        &facts, db, SQL_CONVERT_TENURE_FACTS,
        SR_ARGS(SR_TEXT(row[1].text), SR_INT(row[2].number), SR_INT(row[3].number)), pool));
    bool had_other_owner = facts[0].number > 0;
    apr_time_t since = facts[1].number > 0 ? facts[1].number : INT64_MAX;
    bool was_never_pushed = row[4].number <= 1 + facts[2].number;
    if (!had_other_owner && (is_mirrored || was_never_pushed))
        since = 0;
    else if (!had_other_owner)
        SR_TRY(date_document(&since, db, row, pool));
    return sr_db_run(
        NULL, db, SQL_CONVERT_TENURE,
        SR_ARGS(SR_TEXT(row[1].text), SR_INT(row[2].number), SR_INT(row[3].number), SR_INT(since)),
        pool);
}

/* The text was the name and the address in lower case, with a line break between them. */
static sr_error *respell_customer(sr_db *db, const sr_value *row, const void *baton,
                                  apr_pool_t *pool)
{
    (void)baton;
    const char *old = row[1].text;
    size_t length = strcspn(old, "\n");
    const char *text = sr_contract_search_text(apr_pstrmemdup(pool, old, length),
                                               old + length + (old[length] != '\0'), pool);
    return strcmp(text, old) == 0 ? NULL
                                  : sr_db_run(NULL, db, SQL_CONVERT_CUSTOMER_WORDS,
                                              SR_ARGS(SR_INT(row[0].number), SR_TEXT(text)), pool);
}

static sr_error *respell_product(sr_db *db, const sr_value *row, const void *baton,
                                 apr_pool_t *pool)
{
    (void)baton;
    const char *text = sr_text_plain(row[2].text, pool);
    return sr_db_run(NULL, db, SQL_CONVERT_PRODUCT_WORDS,
                     SR_ARGS(SR_TEXT(row[1].text), SR_INT(row[0].number), SR_TEXT(text)), pool);
}

/* A document that cannot be read is left for `check` to name. */
static sr_error *index_lines(sr_db *db, const sr_value *row, const void *baton, apr_pool_t *pool)
{
    (void)baton;
    char *text = NULL;
    sr_document *document = NULL;
    sr_error *error = sr_unpack(&text, db, &row[1], pool);
    if (error || sr_lone_document_decode(&document, text, pool))
        return error && error->code == SR_STORE_UNAVAILABLE ? error : NULL;
    return sr_contract_terms_complete(db, row[0].number, document, pool);
}

sr_error *sr_convert_format_2(sr_db *db, const sr_migration *migration, apr_pool_t *pool)
{
    /* Tenures come last, since they need every witness. */
    static const sr_pass PASSES[] = {{SQL_CONVERT_ANSWERS_AFTER, 2, move_answer, NULL},
                                     {SQL_CONVERT_UNOWNED_MESSAGES_AFTER, 0, own_message, NULL},
                                     {SQL_CONVERT_FORWARDED_AFTER, 0, own_forwarded, NULL},
                                     {SQL_CONVERT_UNDO_POINTS_AFTER, 0, split_undo_point, NULL},
                                     {SQL_CONVERT_CHANGES_AFTER, 0, sr_describe_old_change, NULL},
                                     {SQL_CONVERT_CUSTOMER_WORDS_AFTER, 0, respell_customer, NULL},
                                     {SQL_CONVERT_PRODUCT_WORDS_AFTER, 0, respell_product, NULL},
                                     {SQL_CONVERT_DOCUMENTS_AFTER, 0, index_lines, NULL},
                                     {SQL_CONVERT_OWNED_CONTRACTS_AFTER, 0, add_tenure, NULL}};
    const sr_value *count = NULL;
    SR_TRY(sr_db_select_one(&count, db, SQL_CONVERT_COUNT_OF_FORMAT_2, SR_NO_ARGS, pool));
    sr_conversion work = {db, migration, 0, count[0].number};
    for (int i = 0; i < SR_COUNT(PASSES); i++)
        SR_TRY(sr_convert_rows(&work, &PASSES[i], pool));
    return sr_set_aside_bad_settings(db, pool);
}
