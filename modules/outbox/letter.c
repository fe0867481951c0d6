#include "outbox/letter.h"

#include <apr_file_info.h>
#include <apr_strings.h>

#include "base/asset.h"
#include "base/setting.h"
#include "base/text.h"
#include "base/timestamp.h"
#include "domain/pricing.h"
#include "outbox/template.h"

enum {
    KIND_COUNT = 2,
    MAX_TEMPLATE_BYTES = 65536
};
enum {
    SUBJECT,
    TEXT,
    HTML,
    PART_COUNT
};

static const char *const KIND_NAMES[KIND_COUNT] = {"removed", "restored"};
static const char *const PART_NAMES[PART_COUNT] = {"subject", "txt", "html"};

struct sr_templates {
    const char *sources[KIND_COUNT][PART_COUNT];
};

const char *sr_letter_line(const sr_line *line, apr_pool_t *pool)
{
    sr_buffer *json = sr_buffer_make(pool, 95);
    sr_put_char(json, '[');
    sr_put_quoted(json, line->title);
    sr_put_char(json, ',');
    sr_put_quoted(json, line->variant_title);
    sr_put_char(json, ',');
    sr_put_int(json, line->quantity);
    sr_put_char(json, ']');
    return json->data;
}

const char *sr_letter_payload(const char *shop_name, const char *lines, apr_pool_t *pool)
{
    sr_buffer *json = sr_buffer_make(pool, strlen(lines) + 79);
    sr_put_char(json, '{');
    sr_put_text_member(json, "shopName", shop_name);
    sr_put_raw_member(json, "lines", "[");
    sr_put(json, lines);
    sr_put(json, "]}");
    return json->data;
}

static const char *money_text(sr_decimal amount, const char *currency, apr_pool_t *pool)
{
    return apr_pstrcat(pool, sr_decimal_text(amount, sr_currency_digits(currency), pool), " ",
                       currency, NULL);
}

static json_t *line_values(const char *title, const char *variant, int64_t quantity,
                           apr_pool_t *pool)
{
    /* Shopify's name for the variant of a product that has only one. */
    if (sr_text_equal(variant, "Default Title"))
        variant = "";
    return json_pack("{ssssss}", "title", sr_text_or(title, "Item"), "variantTitle",
                     sr_text_or(variant, ""), "quantity",
                     apr_psprintf(pool, "%" APR_INT64_T_FMT, quantity));
}

static json_t *changed_lines(const json_t *payload, apr_pool_t *pool)
{
    json_t *lines = json_array();
    const json_t *line = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(payload, "lines"), i, line)
        json_array_append_new(lines,
                              line_values(json_string_value(json_array_get(line, 0)),
                                          json_string_value(json_array_get(line, 1)),
                                          json_integer_value(json_array_get(line, 2)), pool));
    return lines;
}

static json_t *remaining_lines(const sr_contract *contract, apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    json_t *lines = json_array();
    for (int i = 0; i < document->line_count; i++) {
        const sr_line *line = &document->lines[i];
        if (contract->state.line_is_removed[i])
            continue;
        json_t *values = line_values(line->title, line->variant_title, line->quantity, pool);
        const char *price = money_text(contract->state.prices[i].total, document->currency, pool);
        json_object_set_new(values, "price", json_string(price));
        json_array_append_new(lines, values);
    }
    return lines;
}

/* Empty unless the contract is going to be billed. */
static const char *next_billing_date(const sr_document *document, apr_pool_t *pool)
{
    bool is_running = !*document->status || strcmp(document->status, "active") == 0;
    if (!is_running || !document->next_billing_at)
        return "";
    return apr_pstrndup(pool, sr_time_text(document->next_billing_at, pool), strlen("2026-02-05"));
}

static json_t *letter_values(const json_t *payload, const sr_contract *contract, apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    sr_totals totals = sr_contract_totals(contract);
    const char *const texts[][2] = {
        {"shopName", sr_text_or(sr_json_text(payload, "shopName"), "")},
        {"customerName", document->customer_name},
        {"firstName", document->customer_first_name},
        {"contractId", apr_psprintf(pool, "%" APR_INT64_T_FMT, document->id)},
        {"subtotal", money_text(totals.subtotal, document->currency, pool)},
        {"shipping",
         money_text(totals.delivery_price - totals.shipping_discount, document->currency, pool)},
        {"total", money_text(totals.total, document->currency, pool)},
        {"nextBillingDate", next_billing_date(document, pool)},
    };
    json_t *values = sr_json_own(json_object(), pool);
    for (int i = 0; i < SR_COUNT(texts); i++)
        json_object_set_new(values, texts[i][0], json_string(texts[i][1]));
    json_object_set_new(values, "changed", changed_lines(payload, pool));
    json_object_set_new(values, "remaining", remaining_lines(contract, pool));
    return values;
}

sr_error *sr_letter_write(sr_mail *mail, const sr_templates *templates, const char *event_type,
                          const char *payload, const sr_contract *contract, apr_pool_t *pool)
{
    json_t *facts = NULL;
    SR_TRY(sr_json_parse(&facts, payload, strlen(payload), pool));
    const json_t *values = letter_values(facts, contract, pool);
    const char *const *sources = templates->sources[strcmp(event_type, SR_MAIL_RESTORED) == 0];
    mail->to = (sr_mailbox){contract->document->customer_name, contract->document->customer_email};
    mail->from.name = sr_text_or(mail->from.name, sr_json_text(values, "shopName"));
    SR_TRY(sr_template_render(&mail->subject, sources[SUBJECT], values, false, pool));
    SR_TRY(sr_template_render(&mail->text, sources[TEXT], values, false, pool));
    return sr_template_render(&mail->html, sources[HTML], values, true, pool);
}

/* No value is empty, so that every section of a template is entered. */
static sr_error *try_template(const char *source, apr_pool_t *pool)
{
    static const char PAYLOAD[] = "{\"shopName\":\"x\",\"lines\":[[\"x\",\"x\",1]]}";
    sr_line line = {.title = "x", .variant_title = "x", .quantity = 1};
    sr_document document = {.status = "",
                            .currency = "USD",
                            .customer_name = "x",
                            .customer_first_name = "x",
                            .next_billing_at = 1,
                            .line_count = 1,
                            .lines = &line};
    sr_contract contract = sr_contract_from_document(&document, pool);
    json_t *facts = NULL;
    const char *text = NULL;
    SR_TRY(sr_json_parse(&facts, PAYLOAD, strlen(PAYLOAD), pool));
    return sr_template_render(&text, source, letter_values(facts, &contract, pool), false, pool);
}

static sr_error *load_template(const char **source, const char *folder, const char *name,
                               apr_pool_t *pool)
{
    apr_finfo_t info;
    const char *path = folder ? apr_pstrcat(pool, folder, "/", name, NULL) : NULL;
    *source = sr_asset_find("conf/mail", name)->data;
    if (!path || APR_STATUS_IS_ENOENT(apr_stat(&info, path, APR_FINFO_TYPE, pool)))
        return NULL;
    SR_TRY(sr_file_read(source, path, MAX_TEMPLATE_BYTES, pool));
    sr_error *error = try_template(*source, pool);
    return error ? sr_fail(pool, error->code, "%s: %s", path, error->message) : NULL;
}

sr_error *sr_templates_load(const sr_templates **result, const char *folder, apr_pool_t *pool)
{
    apr_finfo_t info;
    if (folder &&
        (apr_stat(&info, folder, APR_FINFO_TYPE, pool) != APR_SUCCESS || info.filetype != APR_DIR))
        return sr_fail(pool, SR_INVALID_PARAMETER, "%s is not a folder", folder);
    sr_templates *templates = apr_palloc(pool, sizeof *templates);
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        for (int part = 0; part < PART_COUNT; part++) {
            const char *name = apr_pstrcat(pool, KIND_NAMES[kind], ".", PART_NAMES[part], NULL);
            SR_TRY(load_template(&templates->sources[kind][part], folder, name, pool));
        }
    }
    *result = templates;
    return NULL;
}
