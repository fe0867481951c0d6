/* A bulk removal's running figures, so that showing a job reads none of its rows. */
#ifndef SR_DOMAIN_BULK_TALLY_H
#define SR_DOMAIN_BULK_TALLY_H

#include "base/json/json.h"
#include "domain/bulk/product.h"
#include "domain/bulk/row.h"

#define SR_MAX_FOUND_VARIANTS 5000

/* The order of these enumerations is stored. */
typedef enum sr_tally_count {
    SR_TALLY_ROWS,
    SR_TALLY_PENDING,
    SR_TALLY_RESTORABLE,
    SR_TALLY_RESTORES_TRIED,
    SR_TALLY_FAILED_RUNS,
    SR_TALLY_FAILED_RESTORES,
    SR_TALLY_CUSTOMERS_TO_MAIL,
    SR_TALLY_PENDING_MAILS,
    SR_TALLY_QUEUED_MAILS,
    SR_TALLY_WATCHED,
    SR_TALLY_COUNTS
} sr_tally_count;

typedef enum sr_tally_view {
    SR_VIEW_EXPECTED,
    SR_VIEW_ACTUAL,
    SR_VIEW_RESTORED, /* of money only */
    SR_TALLY_VIEWS
} sr_tally_view;

enum {
    SR_SUM_BEFORE,
    SR_SUM_AFTER,
    SR_SUM_PAUSED,
    SR_SUM_KINDS
};

typedef struct sr_currency_sums {
    const char *currency;
    sr_decimal sums[SR_TALLY_VIEWS][SR_SUM_KINDS];
} sr_currency_sums;

typedef struct sr_tally {
    int64_t counts[SR_TALLY_COUNTS];
    int64_t outcomes[SR_VIEW_RESTORED][SR_BULK_OUTCOMES];
    int64_t cautions[SR_CAUTIONS]; /* how many rows the preview gave each */
    json_t *codes;                 /* from a view's name to an object of counts */
    apr_array_header_t *money;     /* of sr_currency_sums */
    json_t *titles;
    json_t *warnings;
    json_t *unmatched_ids;           /* the first few of contractIds that got no row */
    json_t *unchecked;               /* sentences on where the last check could not look */
    apr_array_header_t *variant_ids; /* of the named products and the lines found, ascending */
    sr_known_product *known;
    apr_pool_t *pool;
} sr_tally;

/* "{}" gives an empty one. */
sr_error *sr_tally_decode(sr_tally *tally, const char *text, apr_pool_t *pool);
const char *sr_tally_encode(const sr_tally *tally, apr_pool_t *pool);

/* `change` is 1 or -1. */
void sr_tally_outcome(sr_tally *tally, sr_tally_view view, sr_bulk_outcome outcome,
                      const char *code, int change);
/* Adds the recurring totals, if the result changed them or `is_of_pause`. `change` is as above. */
void sr_tally_money(sr_tally *tally, sr_tally_view view, const char *currency,
                    const sr_bulk_result *result, bool is_of_pause, int change);
/* A line that the preview found. */
void sr_tally_line(sr_tally *tally, const sr_line *line, apr_pool_t *scratch_pool);
void sr_tally_variant(sr_tally *tally, int64_t variant_id);
/* Once for each text. */
void sr_tally_warn(sr_tally *tally, const char *warning);

/* From the sum before to the sum after, with its sign. */
const char *sr_change_text(const sr_decimal *sums, int digits, apr_pool_t *pool);

/* Adds titles, counts, reasons, money and mail to the open object. */
void sr_put_tally_members(sr_buffer *buffer, const sr_tally *tally, int64_t failed_mails);

#endif
