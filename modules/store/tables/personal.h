/* The one list of the tables whose rows, called traces, a change leaves behind with a customer's
 * data. It drives both disclosure and erasure. To add a table, give it a customer_id, an
 * index by contract, its statements in sql/personal.sql and an entry in personal.c. */
#ifndef SR_STORE_TABLES_PERSONAL_H
#define SR_STORE_TABLES_PERSONAL_H

#include <apr_tables.h>

#include "store/store.h"

#define SR_MAX_PERSONAL_TABLES 16
#define SR_MAX_PERSONAL_FIELDS 12

/* How a field is shown, and what an erasure does to it. */
typedef enum sr_field_kind {
    /* These stay. */
    SR_FIELD_NUMBER,
    SR_FIELD_TIME,
    SR_FIELD_TEXT,
    /* These go whole. The second is compressed, and may be any bytes. */
    SR_FIELD_PERSONAL_TEXT,
    SR_FIELD_PACKED,
    /* These are stripped: see anonymity.h. */
    SR_FIELD_REASON, /* stays if it is a code that the shop lists */
    SR_FIELD_JSON,
    SR_FIELD_DOCUMENT
} sr_field_kind;

typedef struct sr_personal_field {
    const char *name; /* in a disclosure, which leaves out what is empty or 0 */
    sr_field_kind kind;
} sr_personal_field;

/* Which of a table's rows are listed. */
typedef enum sr_trace_scope {
    SR_TRACES_OF_SHOP,
    SR_TRACES_OF_CONTRACT,
    SR_TRACES_WITHOUT_CONTRACT, /* of one customer, or with 0 of none */
    SR_TRACE_SCOPES
} sr_trace_scope;

typedef struct sr_personal_table {
    const char *name;  /* in JSON */
    const char *label; /* for people */
    bool hides_zero;   /* an erasure reports its count only if there is one */
    bool has_text_key;
    bool is_read_by_jobs;
    const char *keys_sql[SR_TRACE_SCOPES]; /* the last is NULL if every row has a contract */
    const char *last_key_sql;              /* NULL if later rows need not have higher keys */
    const char *row_sql;
    const char *erase_sql[2];
    sr_personal_field fields[SR_MAX_PERSONAL_FIELDS + 1]; /* up to one without a name */
} sr_personal_table;

extern const sr_personal_table SR_PERSONAL_TABLES[];
extern const int SR_PERSONAL_TABLE_COUNT;

typedef struct sr_trace {
    const sr_personal_table *table;
    sr_value key;
    int64_t customer_id; /* these two may be 0 */
    int64_t contract_id;
    const sr_value *fields; /* NULL until it is loaded */
} sr_trace;

/* Of sr_trace: the next few after that key, which is NULL at first. */
sr_error *sr_traces_list(apr_array_header_t **traces, sr_db *db, const char *shop,
                         const sr_personal_table *table, sr_trace_scope scope, int64_t id,
                         const sr_value *after, apr_pool_t *pool);

/* INT64_MAX for a table without a last_key_sql. */
sr_error *sr_traces_last_key(int64_t *key, sr_store *store, const sr_personal_table *table,
                             apr_pool_t *pool);

/* The fields stay NULL if the row holds nothing. A packed one comes back as text, with spaces for
 * its bytes beyond ASCII if it is not UTF-8. */
sr_error *sr_trace_load(sr_trace *trace, sr_db *db, const char *shop, apr_pool_t *pool);

/* `stripped` has a text for each field that is stripped, in their order. */
sr_error *sr_trace_erase(sr_db *db, const char *shop, const sr_trace *trace,
                         const apr_array_header_t *stripped, apr_pool_t *pool);

#endif
