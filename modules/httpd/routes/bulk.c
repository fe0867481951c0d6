#include <apr_strings.h>

#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/bulk/views.h"
#include "domain/shop/group.h"
#include "httpd/routes/downloads.h"
#include "httpd/routes/handlers.h"
#include "service/bulk/id_file.h"
#include "service/bulk/jobs.h"

typedef struct row_query {
    sr_bulk_job job;
    sr_job_row_filter filter;
    sr_finding_filter finding_filter;
} row_query;

sr_error *sr_handle_bulk_create(sr_exchange *exchange)
{
    json_t *request = NULL;
    sr_bulk_job job;
    SR_TRY(sr_body_json(&request, exchange));
    return sr_bulk_create(&exchange->answer, &job, &exchange->call, request, exchange->pool);
}

sr_error *sr_handle_bulk_list(sr_exchange *exchange)
{
    apr_array_header_t *jobs = NULL;
    int64_t total = 0;
    SR_TRY(sr_page_read(exchange));
    SR_TRY(sr_bulk_list(&jobs, &total, &exchange->call, &exchange->page, exchange->pool));
    sr_buffer *body = sr_buffer_make(exchange->pool, 15 + 2048 * (size_t)jobs->nelts);
    sr_put_char(body, '[');
    for (int i = 0; i < jobs->nelts; i++)
        sr_put_job(body, &APR_ARRAY_IDX(jobs, i, sr_bulk_job), apr_time_now());
    sr_put_char(body, ']');
    exchange->answer = sr_answer_ok(body);
    exchange->answer.is_list = true;
    exchange->answer.total_count = total;
    return NULL;
}

sr_error *sr_handle_bulk_contract_ids(sr_exchange *exchange)
{
    apr_array_header_t *ids = NULL;
    const char *column = NULL;
    SR_TRY(sr_query_text(&column, exchange->query, "column"));
    if (apr_file_seek(exchange->body_file, APR_SET, &(apr_off_t){0}) != APR_SUCCESS)
        return sr_fail_store(exchange->pool, "cannot read a temporary file");
    SR_TRY(sr_id_file_read(&ids, exchange->body_file, sr_text_or(column, NULL), exchange->pool));
    sr_buffer *body = sr_buffer_make(exchange->pool, 31 + 14 * (size_t)ids->nelts);
    sr_put_char(body, '{');
    sr_put_ids_member(body, "contractIds", ids);
    sr_put_char(body, '}');
    exchange->answer = sr_answer_ok(body);
    return NULL;
}

static sr_error *read_job(sr_bulk_job *job, const sr_exchange *exchange)
{
    int64_t id = 0;
    SR_TRY(sr_path_id(&id, exchange));
    return sr_bulk_get(job, &exchange->call, id, exchange->pool);
}

sr_error *sr_handle_bulk_removal(sr_exchange *exchange)
{
    sr_bulk_job job;
    SR_TRY(read_job(&job, exchange));
    exchange->answer = sr_job_answer(&job, exchange->pool);
    return NULL;
}

static sr_error *read_outcome(sr_bulk_outcome *outcome, const sr_query *query, const char *name)
{
    const char *text = "";
    SR_TRY(sr_query_text(&text, query, name));
    *outcome = sr_bulk_outcome_named(text);
    return *outcome || !*text
               ? NULL
               : sr_parameter_error(name, SR_BULK_OUTCOME_CHOICES, text, query->pool);
}

static sr_error *put_more_rows(sr_buffer *part, sr_exchange *exchange, apr_pool_t *scratch_pool)
{
    row_query *rows = exchange->more_state;
    return sr_bulk_next_csv(part, &exchange->call, &rows->job, &rows->filter, scratch_pool);
}

static sr_error *put_more_findings(sr_buffer *part, sr_exchange *exchange, apr_pool_t *scratch_pool)
{
    row_query *rows = exchange->more_state;
    return sr_bulk_next_findings_csv(part, &exchange->call, &rows->job, &rows->finding_filter,
                                     scratch_pool);
}

static sr_error *start_csv(sr_exchange *exchange, row_query *rows, bool is_of_findings)
{
    apr_pool_t *pool = exchange->pool;
    sr_buffer *csv = sr_buffer_make(pool, 65535);
    exchange->more_state = rows;
    (is_of_findings ? sr_put_findings_csv_header : sr_put_csv_header)(csv);
    SR_TRY((is_of_findings ? put_more_findings : put_more_rows)(csv, exchange, pool));
    exchange->put_more = is_of_findings ? put_more_findings : put_more_rows;
    exchange->answer = sr_answer_ok(csv);
    sr_offer_as_csv(exchange, apr_psprintf(pool, "bulk-removal-%" APR_INT64_T_FMT "%s",
                                           rows->job.id, is_of_findings ? "-remaining" : ""));
    return NULL;
}

sr_error *sr_handle_bulk_remaining(sr_exchange *exchange)
{
    row_query *rows = apr_pcalloc(exchange->pool, sizeof *rows);
    bool is_csv = false;
    SR_TRY(sr_page_read(exchange));
    SR_TRY(sr_query_text(&rows->finding_filter.reason, exchange->query, "reason"));
    SR_TRY(sr_format_read(&is_csv, exchange->query));
    SR_TRY(read_job(&rows->job, exchange));
    if (is_csv)
        return start_csv(exchange, rows, true);
    return sr_bulk_list_findings(&exchange->answer, &exchange->call, &rows->job,
                                 &rows->finding_filter, &exchange->page, exchange->pool);
}

sr_error *sr_handle_bulk_check(sr_exchange *exchange)
{
    sr_bulk_job job;
    int64_t id = 0;
    SR_TRY(sr_path_id(&id, exchange));
    return sr_bulk_check(&exchange->answer, &job, &exchange->call, id, exchange->pool);
}

sr_error *sr_handle_bulk_rows(sr_exchange *exchange)
{
    const sr_query *query = exchange->query;
    row_query *rows = apr_pcalloc(exchange->pool, sizeof *rows);
    const char *mail = "";
    bool is_csv = false;
    SR_TRY(sr_page_read(exchange));
    SR_TRY(read_outcome(&rows->filter.outcome, query, "outcome"));
    SR_TRY(read_outcome(&rows->filter.expected, query, "expected"));
    SR_TRY(sr_query_text(&rows->filter.code, query, "code"));
    SR_TRY(sr_query_text(&rows->filter.currency, query, "currencyCode"));
    SR_TRY(sr_query_text(&mail, query, "mail"));
    rows->filter.has_failed_mail = strcasecmp(mail, "failed") == 0;
    if (*mail && !rows->filter.has_failed_mail)
        return sr_parameter_error("mail", "failed", mail, exchange->pool);
    SR_TRY(sr_format_read(&is_csv, query));
    SR_TRY(read_job(&rows->job, exchange));
    if (is_csv)
        return start_csv(exchange, rows, false);
    return sr_bulk_list_rows(&exchange->answer, &exchange->call, &rows->job, rows->filter,
                             &exchange->page, exchange->pool);
}

/* Here an unknown or empty parameter, or one sent in the body, is refused: ignored, it would turn a
 * trial or a later start into the whole run. */
static sr_error *check_strictly(const sr_exchange *exchange)
{
    const apr_array_header_t *parameters = exchange->query->parameters;
    const char *body = sr_text_trim(exchange->body->data, exchange->pool);
    if (*body && strcmp(body, "{}") != 0)
        return sr_fail(exchange->pool, SR_INVALID_BODY,
                       "This route takes no body. Its parameters go in the query.");
    for (int i = 0; i < parameters->nelts; i++) {
        const sr_parameter *given = &APR_ARRAY_IDX(parameters, i, sr_parameter);
        const char *const *known = exchange->route->parameters;
        while (*known && strcmp(*known, given->name) != 0)
            known++;
        if (*known ? !*given->value
                   : strcmp(given->name, "api_key") != 0 && strcmp(given->name, "dryRun") != 0)
            return sr_fail(exchange->pool, SR_INVALID_PARAMETER, "The parameter %s is %s.",
                           sr_text_excerpt(given->name, exchange->pool),
                           *known ? "empty or malformed" : "not supported by this route");
    }
    return NULL;
}

static sr_error *act(sr_exchange *exchange, sr_job_action action)
{
    sr_job_order order = {.action = action};
    sr_bulk_job job;
    SR_TRY(sr_path_id(&order.job_id, exchange));
    if (action != SR_JOB_STOP) {
        bool is_later = false;
        SR_TRY(check_strictly(exchange));
        SR_TRY(sr_query_int(&order.limit, exchange->query, "limit", 1, INT32_MAX));
        SR_TRY(sr_time_read(&is_later, &order.at, exchange->query, "at", sr_time_parse));
        const char *at = "";
        SR_TRY(sr_query_text(&at, exchange->query, "at"));
        order.is_date = strlen(at) == SR_DATE_LENGTH;
        order.at += is_later && !order.at; /* 0 stands for none */
    }
    return sr_bulk_act(&exchange->answer, &job, &exchange->call, &order, exchange->pool);
}

sr_error *sr_handle_bulk_start(sr_exchange *exchange)
{
    return act(exchange, SR_JOB_START);
}

sr_error *sr_handle_bulk_stop(sr_exchange *exchange)
{
    return act(exchange, SR_JOB_STOP);
}

sr_error *sr_handle_bulk_restore(sr_exchange *exchange)
{
    return act(exchange, SR_JOB_RESTORE);
}
