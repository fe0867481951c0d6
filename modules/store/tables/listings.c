#include "store/tables/listings.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/text/buffer.h"
#include "base/text/plain.h"
#include "base/text/query.h"
#include "store/tables/contract_terms.h"

enum {
    MAX_NAME_WORDS = 8,
    MAX_VALUES = 28 + MAX_NAME_WORDS
};

typedef struct sort_field {
    const char *name;
    const char *column;
} sort_field;

typedef struct list_query {
    const char *table;
    const char *columns;
    const sort_field *sort_fields; /* ends with a NULL name */
    const char *default_sort;
    bool hides_order; /* so that the planner goes by a filter's index, and sorts its matches */
    sr_buffer *conditions;
    sr_value values[MAX_VALUES];
    int value_count;
} list_query;

static void add_condition(list_query *query, const char *before, sr_value value, const char *after)
{
    query->values[query->value_count++] = value;
    sr_put_format(query->conditions, " %s %s?%d%s", query->value_count == 1 ? "WHERE" : "AND",
                  before, query->value_count, after);
}

static void filter_by_id(list_query *query, const char *comparison, int64_t id)
{
    if (id)
        add_condition(query, comparison, (sr_value)SR_INT(id), "");
}

static void filter_by_text(list_query *query, const char *comparison, const char *text)
{
    if (text && *text)
        add_condition(query, comparison, (sr_value)SR_TEXT(text), "");
}

static void filter_by_period(list_query *query, const char *column, const sr_period *period)
{
    apr_pool_t *pool = query->conditions->pool;
    if (!period->is_given)
        return;
    add_condition(query, apr_pstrcat(pool, column, " >= ", NULL),
                  (sr_value)SR_INT(period->from > 0 ? period->from : 1), "");
    add_condition(query, apr_pstrcat(pool, column, " <= ", NULL), (sr_value)SR_INT(period->to), "");
}

static sr_error *order_by(const char **clause, const list_query *query, const char *sort,
                          apr_pool_t *pool)
{
    size_t length = strcspn(sort, ",");
    const char *direction = sort[length] ? sort + length + 1 : "asc";
    bool is_descending = strcasecmp(direction, "desc") == 0;
    const char *name = apr_pstrmemdup(pool, sort, length);
    sr_buffer *choices = sr_buffer_make(pool, 127);
    for (const sort_field *field = query->sort_fields; field->name; field++) {
        if (sr_names_resemble(name, field->name) &&
            (is_descending || strcasecmp(direction, "asc") == 0)) {
            const char *way = is_descending ? " DESC" : "";
            bool is_unique = strcmp(field->column, "id") == 0;
            *clause = apr_pstrcat(pool, " ORDER BY ", field->column,
                                  is_unique && query->hides_order ? " + 0" : "", way,
                                  is_unique ? "" : ", id", is_unique ? "" : way, NULL);
            return NULL;
        }
        sr_put_format(choices, "%s%s", choices->length ? ", " : "one of ", field->name);
    }
    sr_put(choices, ", with an optional ,asc or ,desc");
    return sr_parameter_error("sort", choices->data, sort, pool);
}

static sr_error *run_query(sr_listing *listing, sr_db *db, list_query *query, const sr_page *page,
                           apr_pool_t *pool)
{
    const char *order = NULL;
    SR_TRY(order_by(&order, query, sr_text_or(page->sort, query->default_sort), pool));
    const char *source = apr_pstrcat(pool, " FROM ", query->table, query->conditions->data, NULL);
    const sr_value *count = NULL;
    SR_TRY(sr_db_select_one(&count, db, apr_pstrcat(pool, "SELECT COUNT(*)", source, NULL),
                            (sr_arguments){query->values, query->value_count}, pool));
    listing->total = count[0].number;

    const char *sql = apr_psprintf(pool, "SELECT %s%s%s LIMIT ?%d OFFSET ?%d", query->columns,
                                   source, order, query->value_count + 1, query->value_count + 2);
    query->values[query->value_count++] = (sr_value)SR_INT(page->size);
    query->values[query->value_count++] = (sr_value)SR_INT(page->number * page->size);
    return sr_db_select(&listing->rows, db, sql, (sr_arguments){query->values, query->value_count},
                        pool);
}

const char *sr_containing_pattern(const char *text, apr_pool_t *pool)
{
    sr_buffer *pattern = sr_buffer_make(pool, strlen(text) + 8);
    sr_put_char(pattern, '%');
    for (; *text; text++) {
        if (strchr("%_!", *text))
            sr_put_char(pattern, '!');
        sr_put_char(pattern, *text);
    }
    sr_put_char(pattern, '%');
    return pattern->data;
}

typedef struct term_filter {
    const char *term;
    bool names_items;
} term_filter;

/* True if a line that row t of the index stands for remains in the contract. */
#define REMAINS_IN(contract)                                                                       \
    "(t.place = 0 OR substr(" contract                                                             \
    ".state, CAST(t.place AS INTEGER), CAST(t.span AS INTEGER)) LIKE '%=%')"

/* Either lists all contracts with the term, or looks it up for each that is found otherwise. */
static void filter_by_term(list_query *query, const term_filter *filter, bool lists_all)
{
    const char *source = lists_all
                             ? "pk IN (SELECT c.pk FROM contract_terms t CROSS JOIN contracts c "
                               "WHERE c.pk = t.contract_pk AND " REMAINS_IN("c")
                             : "EXISTS (SELECT 1 FROM contract_terms t "
                               "WHERE t.contract_pk = contracts.pk AND " REMAINS_IN("contracts");
    const char *match = filter->names_items
                            ? " AND t.term IN (SELECT item FROM term_items i WHERE i.term = "
                            : " AND t.term = ";
    add_condition(query, apr_pstrcat(query->conditions->pool, source, match, NULL),
                  (sr_value)SR_TEXT(filter->term), filter->names_items ? "))" : ")");
}

/* The shop's condition comes with them, since a term is far narrower than the shop's index, and
 * concatenating hides that from the planner. */
static void filter_by_terms(list_query *query, const char *shop, const sr_contract_filter *filter,
                            apr_pool_t *pool)
{
    const term_filter terms[] = {
        {sr_text_term(SR_TERM_ORDER_NAME, filter->order_name, pool), false},
        {sr_text_term(SR_TERM_SKU, filter->sku, pool), true},
        {sr_id_term(SR_TERM_VARIANT, filter->variant_id, pool), true},
        {sr_id_term(SR_TERM_PRODUCT, filter->product_id, pool), true},
        {sr_id_term(SR_TERM_SELLING_PLAN, filter->selling_plan_id, pool), false}};
    bool is_narrow = filter->id || filter->customer_id;
    bool goes_by_term = false;
    for (int i = 0; i < SR_COUNT(terms); i++) {
        if (!terms[i].term)
            continue;
        /* A look-up tries each of the term's items, which is for a few contracts only. */
        bool lists_all = !is_narrow && (!goes_by_term || (terms[i].names_items && !terms[0].term));
        filter_by_term(query, &terms[i], lists_all);
        goes_by_term = goes_by_term || lists_all;
    }
    filter_by_text(query, goes_by_term ? "shop || '' = " : "shop = ", shop);
}

/* Goes on with the condition that is open. */
static void extend_condition(list_query *query, const char *before, sr_value value,
                             const char *after)
{
    query->values[query->value_count++] = value;
    sr_put_format(query->conditions, "%s?%d%s", before, query->value_count, after);
}

#define WORD_BREAKS " ,-'"
#define SPACED_WORDS                                                                               \
    "' ' || replace(replace(replace(replace(search_text, '\n', ' '), ',', ' '), '-', ' '), '''', " \
    "' ')"

static void or_words_in_any_order(list_query *query, const char *plain, apr_pool_t *pool)
{
    const char *words[MAX_NAME_WORDS + 1];
    const char *longest = "";
    char *rest = apr_pstrdup(pool, plain);
    int count = 0;
    for (; count <= MAX_NAME_WORDS && (words[count] = apr_strtok(NULL, WORD_BREAKS, &rest));
         count++)
        longest = strlen(words[count]) > strlen(longest) ? words[count] : longest;
    if (count < 2 || count > MAX_NAME_WORDS)
        return;
    /* This spares most rows the replacing. */
    extend_condition(query, " OR search_text LIKE ",
                     (sr_value)SR_TEXT(sr_containing_pattern(longest, pool)), " ESCAPE '!'");
    for (int i = 0; i < count; i++) {
        const char *start = apr_pstrcat(pool, " ", words[i], NULL);
        extend_condition(query, " AND " SPACED_WORDS " LIKE ",
                         (sr_value)SR_TEXT(sr_containing_pattern(start, pool)), " ESCAPE '!'");
    }
}

/* People write both an order's name and a contract's id after a #. */
static void or_number(list_query *query, const char *name, apr_pool_t *pool)
{
    const char *term = sr_text_term(SR_TERM_ORDER_NAME, name, pool);
    int64_t id = 0;
    if (term)
        extend_condition(query, " OR pk IN (SELECT contract_pk FROM contract_terms WHERE term = ",
                         (sr_value)SR_TEXT(term), ")");
    if (sr_id_parse(&id, name))
        extend_condition(query, " OR id = ", (sr_value)SR_INT(id), "");
}

static void filter_by_customer(list_query *query, const char *text, apr_pool_t *pool)
{
    const char *plain = sr_text_plain(text, pool);
    add_condition(query, "(search_text LIKE ",
                  (sr_value)SR_TEXT(sr_containing_pattern(plain, pool)), " ESCAPE '!'");
    or_words_in_any_order(query, plain, pool);
    text = sr_text_trim(text, pool);
    if (*text == '#')
        or_number(query, sr_text_trim(text + 1, pool), pool);
    sr_put_char(query->conditions, ')');
}

sr_error *sr_contracts_list(sr_listing *listing, sr_db *db, const char *shop,
                            const sr_contract_filter *filter, const sr_page *page, apr_pool_t *pool)
{
    static const sort_field SORT_FIELDS[] = {{"id", "id"},
                                             {"subscriptionContractId", "id"},
                                             {"createdAt", "created_at"},
                                             {"updatedAt", "updated_at"},
                                             {"nextBillingDate", "next_billing_at"},
                                             {"status", "status"},
                                             {"customerId", "customer_id"},
                                             {"customerName", "search_text"},
                                             {NULL, NULL}};
    list_query query = {.table = "contracts",
                        .columns = "id",
                        .sort_fields = SORT_FIELDS,
                        .default_sort = "id",
                        .conditions = sr_buffer_make(pool, 255)};
    filter_by_terms(&query, shop, filter, pool);
    filter_by_id(&query, "id = ", filter->id);
    /* Each index is hidden where a filter that is likely to be narrower has one. */
    bool is_narrow = filter->id || filter->customer_id;
    query.hides_order = filter->created.is_given || filter->next_billing.is_given;
    /* A scan is kept to the index of ids, whose order is nearest the table's. By another it took
     * ten times as long. */
    bool scans =
        !query.hides_order &&
        (filter->updated.is_given || filter->billing_interval_count ||
         sr_text_or(filter->billing_interval, NULL) || sr_text_or(filter->customer_text, NULL));
    if (filter->after_id || scans)
        add_condition(&query, "id > ", (sr_value)SR_INT(filter->after_id), "");
    filter_by_period(&query, is_narrow ? "created_at + 0" : "created_at", &filter->created);
    filter_by_period(&query, "updated_at", &filter->updated);
    filter_by_period(&query, is_narrow ? "next_billing_at + 0" : "next_billing_at",
                     &filter->next_billing);
    filter_by_text(&query, "billing_interval = ",
                   sr_text_fold(sr_text_or(filter->billing_interval, ""), pool));
    filter_by_id(&query, "billing_interval_count = ", filter->billing_interval_count);
    filter_by_id(&query, "customer_id = ", filter->customer_id);
    filter_by_text(&query, is_narrow || query.hides_order ? "status || '' = " : "status = ",
                   sr_text_fold(sr_text_or(filter->status, ""), pool));
    if (filter->customer_text && *filter->customer_text)
        filter_by_customer(&query, filter->customer_text, pool);
    return run_query(listing, db, &query, page, pool);
}

static list_query activity_query(const char *shop, const sr_activity_filter *filter,
                                 apr_pool_t *pool)
{
    static const sort_field SORT_FIELDS[] = {{"id", "id"}, {"createAt", "id"}, {NULL, NULL}};
    list_query query = {.table = filter->entity_id ? "activity_about" : "activity",
                        .columns = "id, entity_type, entity_id, event_type, created_at, actor, "
                                   "client_ip, info, " SR_ACTIVITY_STATUS_SQL
                                   ", " SR_ACTIVITY_SOURCE_SQL ", job_id",
                        .sort_fields = SORT_FIELDS,
                        .default_sort = "id,desc",
                        .conditions = sr_buffer_make(pool, 255)};
    /* Concatenating hides the shop's index from the planner, as the entity's is far narrower. */
    filter_by_text(&query, filter->entity_id ? "shop || '' = " : "shop = ", shop);
    filter_by_id(&query, "entity_id = ", filter->entity_id);
    filter_by_text(&query, "entity_type = ", filter->entity_type);
    filter_by_text(&query, "event_type = ", filter->event_type);
    filter_by_text(&query, SR_ACTIVITY_STATUS_SQL " = ", filter->status);
    filter_by_text(&query, SR_ACTIVITY_SOURCE_SQL " = ", filter->source);
    filter_by_text(&query, SR_ACTIVITY_BY_SQL " = ", filter->by);
    filter_by_period(&query, "created_at", &filter->created);
    return query;
}

sr_error *sr_activity_list(sr_listing *listing, sr_db *db, const char *shop,
                           const sr_activity_filter *filter, const sr_page *page, apr_pool_t *pool)
{
    list_query query = activity_query(shop, filter, pool);
    return run_query(listing, db, &query, page, pool);
}

sr_error *sr_activity_next(sr_rows *rows, sr_db *db, const char *shop,
                           const sr_activity_filter *filter, const char *sort, int64_t last_id,
                           apr_pool_t *pool)
{
    list_query query = activity_query(shop, filter, pool);
    const char *order = NULL;
    SR_TRY(order_by(&order, &query, sr_text_or(sort, query.default_sort), pool));
    filter_by_id(&query, strstr(order, " DESC") ? "id < " : "id > ", last_id);
    const char *sql = apr_psprintf(pool, "SELECT %s FROM %s%s%s LIMIT 250", query.columns,
                                   query.table, query.conditions->data, order);
    return sr_db_select(rows, db, sql, (sr_arguments){query.values, query.value_count}, pool);
}

/* A row that tells of a job, such as its start, names it first in its info. */
static int64_t job_in(const char *info)
{
    static const char START[] = "{\"bulkRemovalId\":";
    return sr_text_starts_with(info, START) ? apr_atoi64(info + strlen(START)) : 0;
}

sr_activity sr_activity_from_row(const sr_value *row)
{
    return (sr_activity){.entity_type = row[1].text,
                         .entity_id = row[2].number,
                         .event_type = row[3].text,
                         .created_at = row[4].number,
                         .actor = row[5].text,
                         .client_ip = row[6].text,
                         .info = row[7].text,
                         .job_id = row[10].number ? row[10].number : job_in(row[7].text)};
}

/* Spelled out, not bound, because only then do the partial indexes apply. */
static const char *outbox_status_condition(const sr_outbox_filter *filter)
{
    if (!filter->status || !*filter->status)
        return filter->id ? "" : " AND status <> 'delivered' AND status <> 'discarded'";
    if (strcasecmp(filter->status, "pending") == 0)
        return " AND status = 'pending'";
    if (strcasecmp(filter->status, "failed") == 0)
        return " AND status <> 'pending' AND status = 'failed'";
    if (strcasecmp(filter->status, "delivered") == 0)
        return " AND status <> 'pending' AND status = 'delivered'";
    if (strcasecmp(filter->status, "discarded") == 0)
        return " AND status <> 'pending' AND status = 'discarded'";
    return NULL;
}

sr_error *sr_outbox_list(sr_listing *listing, sr_db *db, const char *shop,
                         const sr_outbox_filter *filter, const sr_page *page, apr_pool_t *pool)
{
    static const sort_field SORT_FIELDS[] = {{"id", "id"}, {NULL, NULL}};
    list_query query = {.table = "outbox",
                        .columns = "id, destination, subject, status, event_type, message_id, "
                                   "attempts, created_at, due_at, finished_at, last_error",
                        .sort_fields = SORT_FIELDS,
                        .default_sort = "id,desc",
                        .conditions = sr_buffer_make(pool, 255)};
    const char *status_condition = outbox_status_condition(filter);
    if (!status_condition)
        return sr_parameter_error("status", "pending, failed, delivered or discarded",
                                  filter->status, pool);
    filter_by_text(&query, "shop = ", shop);
    filter_by_id(&query, "id = ", filter->id);
    sr_put(query.conditions, status_condition);
    return run_query(listing, db, &query, page, pool);
}

sr_outbox_entry sr_outbox_entry_from_row(const sr_value *row)
{
    return (sr_outbox_entry){row[0].number, row[1].text,   row[2].number, row[3].text,
                             row[4].text,   row[5].text,   row[6].number, row[7].number,
                             row[8].number, row[9].number, row[10].text};
}
