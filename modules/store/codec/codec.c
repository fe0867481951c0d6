#include "store/codec/codec.h"

#include <apr_strings.h>
#include <stddef.h>

#include "domain/pricing/pricing.h"
#include "store/codec/fields.h"
#include "store/engine/schema.h"

typedef enum field_type {
    END,
    FORMAT, /* no field: the rest came with the storage format in `offset` */
    TEXT,
    JSON,
    INT,
    BOOL,
    DECIMAL
} field_type;

typedef struct field {
    field_type type;
    size_t offset;
} field;

/* These three tables are the storage format: changing one needs a migration. */
static const field DOCUMENT_FIELDS[] = {
    {INT, offsetof(sr_document, id)},
    {TEXT, offsetof(sr_document, status)},
    {TEXT, offsetof(sr_document, currency)},
    {INT, offsetof(sr_document, min_cycles)},
    {INT, offsetof(sr_document, billed_cycles)},
    {BOOL, offsetof(sr_document, is_shipped)},
    {DECIMAL, offsetof(sr_document, delivery_price)},
    {INT, offsetof(sr_document, created_at)},
    {INT, offsetof(sr_document, updated_at)},
    {INT, offsetof(sr_document, next_billing_at)},
    {INT, offsetof(sr_document, customer_id)},
    {TEXT, offsetof(sr_document, customer_name)},
    {TEXT, offsetof(sr_document, customer_first_name)},
    {TEXT, offsetof(sr_document, customer_email)},
    {JSON, offsetof(sr_document, delivery_price_json)},
    {JSON, offsetof(sr_document, updated_at_json)},
    {JSON, offsetof(sr_document, lines_members)},
    {JSON, offsetof(sr_document, discounts_members)},
    {JSON, offsetof(sr_document, members)},
    {FORMAT, 2},
    {JSON, offsetof(sr_document, derived_members)},
    {TEXT, offsetof(sr_document, billing_interval)},
    {INT, offsetof(sr_document, billing_interval_count)},
    {INT, offsetof(sr_document, deliveries)},
    {TEXT, offsetof(sr_document, order_name)},
    {TEXT, offsetof(sr_document, next_billing_text)},
    {END, 0},
};

static const field LINE_FIELDS[] = {
    {JSON, offsetof(sr_line, id)},
    {TEXT, offsetof(sr_line, title)},
    {TEXT, offsetof(sr_line, variant_title)},
    {INT, offsetof(sr_line, quantity)},
    {DECIMAL, offsetof(sr_line, unit_price)},
    {JSON, offsetof(sr_line, imported_price_json)},
    {JSON, offsetof(sr_line, members)},
    {FORMAT, 2},
    {TEXT, offsetof(sr_line, sku)},
    {INT, offsetof(sr_line, product_id)},
    {INT, offsetof(sr_line, variant_id)},
    {INT, offsetof(sr_line, selling_plan_id)},
    {BOOL, offsetof(sr_line, requires_shipping)},
    {END, 0},
};

static const field DISCOUNT_FIELDS[] = {
    {JSON, offsetof(sr_discount, id)},
    {TEXT, offsetof(sr_discount, title)},
    {BOOL, offsetof(sr_discount, targets_shipping)},
    {BOOL, offsetof(sr_discount, is_percentage)},
    {BOOL, offsetof(sr_discount, applies_on_each_item)},
    {DECIMAL, offsetof(sr_discount, value)},
    {BOOL, offsetof(sr_discount, is_spent)},
    {BOOL, offsetof(sr_discount, is_rejected)},
    {BOOL, offsetof(sr_discount, covers_all)},
    {JSON, offsetof(sr_discount, value_json)},
    {JSON, offsetof(sr_discount, value_members)},
    {JSON, offsetof(sr_discount, entitled_members)},
    {JSON, offsetof(sr_discount, entitled_connection_members)},
    {JSON, offsetof(sr_discount, members)},
    {END, 0},
};

enum {
    MAX_STORED_ATTRIBUTES = 1000
};

static void encode_fields(sr_buffer *buffer, const field *fields, const void *record)
{
    for (; fields->type != END; fields++) {
        const void *at = (const char *)record + fields->offset;
        if (fields->type == TEXT)
            sr_encode_text(buffer, *(const char *const *)at);
        else if (fields->type == JSON)
            sr_encode_json(buffer, *(const char *const *)at);
        else if (fields->type == DECIMAL)
            sr_encode_decimal(buffer, *(const sr_decimal *)at);
        else if (fields->type != FORMAT)
            sr_encode_int(buffer, fields->type == INT ? *(const int64_t *)at : *(const bool *)at);
    }
}

static void decode_fields(void *record, const field *fields, sr_cursor *cursor)
{
    for (; fields->type != END; fields++) {
        void *at = (char *)record + fields->offset;
        if (fields->type == FORMAT && (int)fields->offset > cursor->format)
            return;
        if (fields->type == TEXT)
            *(const char **)at = sr_decode_text(cursor);
        else if (fields->type == JSON)
            *(const char **)at = sr_decode_json(cursor);
        else if (fields->type == DECIMAL)
            *(sr_decimal *)at = sr_decode_decimal(cursor);
        else if (fields->type == INT)
            *(int64_t *)at = sr_decode_int(cursor, 0, INT64_MAX);
        else if (fields->type == BOOL)
            *(bool *)at = sr_decode_int(cursor, 0, 1);
    }
}

static void encode_line(sr_buffer *buffer, const sr_line *line)
{
    encode_fields(buffer, LINE_FIELDS, line);
    sr_encode_price(buffer, &line->imported_price);
    sr_encode_int(buffer, line->attribute_count);
    for (int i = 0; i < line->attribute_count; i++) {
        sr_encode_text(buffer, line->attributes[i].key);
        sr_encode_text(buffer, line->attributes[i].value);
    }
}

static void decode_line(sr_line *line, const sr_document *document, sr_cursor *cursor)
{
    decode_fields(line, LINE_FIELDS, cursor);
    cursor->is_damaged = cursor->is_damaged || line->quantity > SR_MAX_QUANTITY;
    line->imported_price = sr_decode_price(cursor, document->discount_count);
    line->attribute_count = (int)sr_decode_int(cursor, 0, MAX_STORED_ATTRIBUTES);
    line->attributes =
        apr_palloc(cursor->pool, sizeof(sr_attribute) * (size_t)line->attribute_count);
    for (int i = 0; i < line->attribute_count; i++) {
        line->attributes[i].key = sr_decode_text(cursor);
        line->attributes[i].value = sr_decode_text(cursor);
    }
}

static void encode_discount(sr_buffer *buffer, const sr_discount *discount)
{
    encode_fields(buffer, DISCOUNT_FIELDS, discount);
    sr_encode_int(buffer, discount->entitlement_count);
    for (int i = 0; i < discount->entitlement_count; i++) {
        sr_encode_int(buffer, discount->entitlements[i].line);
        sr_encode_json(buffer, discount->entitlements[i].json);
    }
}

static void decode_discount(sr_discount *discount, const sr_document *document, sr_cursor *cursor)
{
    decode_fields(discount, DISCOUNT_FIELDS, cursor);
    discount->entitlement_count = (int)sr_decode_int(cursor, 0, SR_MAX_LINES);
    discount->entitlements =
        apr_palloc(cursor->pool, sizeof(sr_entitlement) * (size_t)discount->entitlement_count);
    int known_lines = 0;
    for (int i = 0; i < discount->entitlement_count; i++) {
        sr_entitlement *entitlement = &discount->entitlements[i];
        entitlement->line = (int)sr_decode_int(cursor, SR_UNKNOWN, document->line_count - 1);
        entitlement->json = sr_decode_json(cursor);
        known_lines += entitlement->line != SR_UNKNOWN;
    }
    cursor->is_damaged = cursor->is_damaged || known_lines > document->line_count;
}

const char *sr_document_encode(const sr_document *document, apr_pool_t *pool)
{
    sr_buffer *buffer = sr_buffer_make(pool, 2048 + 1024 * (size_t)document->line_count);
    encode_fields(buffer, DOCUMENT_FIELDS, document);
    sr_encode_int(buffer, document->line_count);
    sr_encode_int(buffer, document->discount_count);
    for (int i = 0; i < document->line_count; i++)
        encode_line(buffer, &document->lines[i]);
    for (int i = 0; i < document->discount_count; i++)
        encode_discount(buffer, &document->discounts[i]);
    return buffer->data;
}

sr_error *sr_document_decode(sr_document *document, sr_cursor *cursor)
{
    *document = (sr_document){0};
    decode_fields(document, DOCUMENT_FIELDS, cursor);
    cursor->is_damaged = cursor->is_damaged || document->deliveries > SR_MAX_DELIVERIES;
    document->line_count = (int)sr_decode_int(cursor, 0, SR_MAX_LINES);
    document->discount_count = (int)sr_decode_int(cursor, 0, SR_MAX_DISCOUNTS);
    document->lines = apr_pcalloc(cursor->pool, sizeof(sr_line) * (size_t)document->line_count);
    document->discounts =
        apr_palloc(cursor->pool, sizeof(sr_discount) * (size_t)document->discount_count);
    for (int i = 0; i < document->line_count; i++)
        decode_line(&document->lines[i], document, cursor);
    for (int i = 0; i < document->discount_count; i++)
        decode_discount(&document->discounts[i], document, cursor);
    return sr_cursor_finish(cursor);
}

static void encode_discount_state(sr_buffer *buffer, const sr_discount_state *discount)
{
    if (discount->is_dropped)
        sr_encode_json(buffer, discount->is_dropped_by_name ? "X" : "x");
    else if (discount->is_resynced)
        sr_encode_decimal(buffer, discount->percentage);
    else
        sr_encode_json(buffer, "=");
}

/* Added to a state's price source. Prices by the rules are not stored, so their rounding must be.
 */
enum {
    HALF_UP = SR_PRICES_INCOMPLETE + 1
};

/* A mark for each line comes first, where SQL can find it: see contract_terms. */
const char *sr_state_encode(const sr_document *document, const sr_state *state, apr_pool_t *pool)
{
    size_t bytes_per_line = state->prices ? 32 : 1;
    sr_buffer *buffer = sr_buffer_make(pool, 64 + bytes_per_line * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++)
        sr_put_char(buffer, state->line_is_removed[i] ? 'x' : '=');
    sr_put_char(buffer, '\t');
    sr_encode_int(buffer, state->updated_at);
    sr_encode_decimal(buffer, state->delivery_price);
    sr_encode_int(buffer, state->shipping_basis);
    sr_encode_int(buffer, state->price_source + (document->rounds_half_up ? HALF_UP : 0));
    for (int i = 0; i < document->discount_count; i++)
        encode_discount_state(buffer, &state->discounts[i]);
    for (int i = 0; state->prices && i < document->line_count; i++) {
        if (state->line_is_removed[i])
            continue;
        if (sr_line_price_equal(&state->prices[i], &document->lines[i].imported_price))
            sr_encode_json(buffer, "=");
        else
            sr_encode_price(buffer, &state->prices[i]);
    }
    return buffer->data;
}

static sr_line_price decode_line_price(sr_cursor *cursor, const sr_document *document, int line)
{
    if (strncmp(cursor->next, "=\t", 2) != 0)
        return sr_decode_price(cursor, document->discount_count);
    cursor->next += 2;
    return document->lines[line].imported_price;
}

/* Gives the document its rounding. */
static sr_error *decode_state(sr_state *state, sr_document *document, char *text, apr_pool_t *pool)
{
    sr_cursor cursor = {text, SR_SCHEMA_VERSION, false, pool};
    state->line_is_removed = sr_decode_removed_flags(&cursor, document->line_count);
    state->updated_at = sr_decode_int(&cursor, 0, INT64_MAX);
    state->delivery_price = sr_decode_decimal(&cursor);
    state->shipping_basis = sr_decode_int(&cursor, SR_SHIPPING_AGREED, SR_MAX_DELIVERIES);
    int64_t source = sr_decode_int(&cursor, 0, HALF_UP + SR_PRICES_INCOMPLETE);
    state->price_source = (sr_price_source)(source % HALF_UP);
    document->rounds_half_up = source >= HALF_UP;
    state->discounts = sr_decode_discount_states(&cursor, document->discount_count);
    if (!cursor.is_damaged && !*cursor.next && state->price_source == SR_PRICES_BY_RULES) {
        state->prices = sr_rule_prices(&(sr_contract){document, *state, 0}, false, pool);
        return NULL;
    }
    sr_line_price *prices = apr_pcalloc(pool, sizeof *prices * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++) {
        if (!state->line_is_removed[i])
            prices[i] = decode_line_price(&cursor, document, i);
    }
    state->prices = prices;
    return sr_cursor_finish(&cursor);
}

sr_error *sr_state_decode(sr_state *state, const sr_document *document, char *text,
                          apr_pool_t *pool)
{
    sr_document as_then = *document;
    sr_contract contract = {.document = &as_then};
    SR_TRY(decode_state(&contract.state, &as_then, text, pool));
    sr_contract_set_rounding(&contract, document->rounds_half_up, pool);
    *state = contract.state;
    return NULL;
}

sr_error *sr_lone_document_decode(sr_document **document, char *text, apr_pool_t *pool)
{
    *document = apr_palloc(pool, sizeof **document);
    return sr_document_decode(*document, &(sr_cursor){text, SR_SCHEMA_VERSION, false, pool});
}

sr_error *sr_contract_decode(sr_contract *contract, char *document_text, char *state_text,
                             apr_pool_t *pool)
{
    sr_document *document = NULL;
    SR_TRY(sr_lone_document_decode(&document, document_text, pool));
    contract->document = document;
    contract->cycle = 1 + document->billed_cycles;
    return decode_state(&contract->state, document, state_text, pool);
}

/* Ids hold no space, and start with a letter. A line's may follow its variant and "=", or "+" for
 * an extra, or else its lower quantity and "<". */
const char *sr_tombstones_encode(const apr_array_header_t *tombstones, apr_pool_t *pool)
{
    sr_buffer *buffer = sr_buffer_make(pool, 80 * (size_t)tombstones->nelts);
    for (int i = 0; i < tombstones->nelts; i++) {
        const sr_tombstone *tombstone = &APR_ARRAY_IDX(tombstones, i, sr_tombstone);
        if (tombstone->quantity)
            sr_put_format(buffer, "%" APR_INT64_T_FMT "<", tombstone->quantity);
        else if (tombstone->variant_id)
            sr_put_format(buffer, "%" APR_INT64_T_FMT "%c", tombstone->variant_id,
                          tombstone->is_extra ? '+' : '=');
        sr_put_format(buffer, "%s%s ", tombstone->is_side_effect ? "~" : "", tombstone->id);
    }
    return buffer->data;
}

static sr_tombstone decode_tombstone(const char *word)
{
    const char *mark = word + strspn(word, "0123456789");
    if (mark > word && *mark == '<')
        return (sr_tombstone){.id = mark + 1, .quantity = apr_atoi64(word)};
    if (mark > word && (*mark == '=' || *mark == '+'))
        return (sr_tombstone){
            .id = mark + 1, .is_extra = *mark == '+', .variant_id = apr_atoi64(word)};
    return (sr_tombstone){.id = word + (*word == '~'), .is_side_effect = *word == '~'};
}

apr_array_header_t *sr_tombstones_decode(char *text, apr_pool_t *pool)
{
    apr_array_header_t *tombstones = apr_array_make(pool, 0, sizeof(sr_tombstone));
    char *rest = NULL;
    for (const char *word = apr_strtok(text, " ", &rest); word; word = apr_strtok(NULL, " ", &rest))
        APR_ARRAY_PUSH(tombstones, sr_tombstone) = decode_tombstone(word);
    return tombstones;
}
