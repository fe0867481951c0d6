#include "service/import/rows/row_json.h"

#include "service/import/rows/row_mark.h"

static void put_if_any(sr_buffer *json, const char *name, const sr_cell *cell)
{
    if (cell->text)
        sr_put_text_member(json, name, cell->text);
}

static void put_money(sr_buffer *json, const char *name, const sr_cell *cells, sr_column column)
{
    if (!cells[column].text)
        return;
    sr_put_raw_member(json, name, "{");
    sr_put_text_member(json, "amount", cells[column].text);
    sr_put_text_member(json, "currencyCode", cells[SR_COLUMN_CURRENCY].text);
    sr_put_char(json, '}');
}

static void put_customer(sr_buffer *json, const sr_cell *cells)
{
    if (!cells[SR_COLUMN_CUSTOMER_ID].text && !cells[SR_COLUMN_EMAIL].text &&
        !cells[SR_COLUMN_FIRST_NAME].text && !cells[SR_COLUMN_LAST_NAME].text)
        return;
    sr_put_raw_member(json, "customer", "{");
    put_if_any(json, "id", &cells[SR_COLUMN_CUSTOMER_ID]);
    put_if_any(json, "email", &cells[SR_COLUMN_EMAIL]);
    put_if_any(json, "firstName", &cells[SR_COLUMN_FIRST_NAME]);
    put_if_any(json, "lastName", &cells[SR_COLUMN_LAST_NAME]);
    sr_put_char(json, '}');
}

void sr_put_contract_cells(sr_buffer *json, const sr_cell *cells)
{
    const char *count = cells[SR_COLUMN_INTERVAL_COUNT].text;
    sr_put_char(json, '{');
    put_if_any(json, "id", &cells[SR_COLUMN_CONTRACT_ID]);
    put_if_any(json, "currencyCode", &cells[SR_COLUMN_CURRENCY]);
    put_if_any(json, "status", &cells[SR_COLUMN_STATUS]);
    put_if_any(json, "updatedAt", &cells[SR_COLUMN_UPDATED_AT]);
    put_if_any(json, "nextBillingDate", &cells[SR_COLUMN_NEXT_BILLING_DATE]);
    put_money(json, "deliveryPrice", cells, SR_COLUMN_DELIVERY_PRICE);
    if (cells[SR_COLUMN_INTERVAL].text || count) {
        sr_put_raw_member(json, "billingPolicy", "{");
        put_if_any(json, "interval", &cells[SR_COLUMN_INTERVAL]);
        sr_put_raw_member(json, "intervalCount", count ? count : "1");
        sr_put_char(json, '}');
    }
    if (cells[SR_COLUMN_DELIVERY_METHOD].text) {
        sr_put_raw_member(json, "deliveryMethod", "{");
        put_if_any(json, "__typename", &cells[SR_COLUMN_DELIVERY_METHOD]);
        sr_put_char(json, '}');
    }
    put_customer(json, cells);
    sr_put_raw_member(json, "lines", "[");
}

static void put_attribute(sr_buffer *json, const char *key, const sr_cell *cell)
{
    if (!cell->text)
        return;
    sr_put_separator(json);
    sr_put_char(json, '{');
    sr_put_text_member(json, "key", key);
    sr_put_text_member(json, "value", cell->text);
    sr_put_char(json, '}');
}

void sr_put_line_cells(sr_buffer *json, const sr_cell *cells, const sr_rules *rules)
{
    sr_put_separator(json);
    sr_put_char(json, '{');
    put_if_any(json, "id", &cells[SR_COLUMN_LINE_ID]);
    sr_put_raw_member(json, "quantity", cells[SR_COLUMN_QUANTITY].text);
    put_money(json, "currentPrice", cells, SR_COLUMN_PRICE);
    put_money(json, "lineDiscountedPrice", cells, SR_COLUMN_DISCOUNTED_PRICE);
    put_if_any(json, "title", &cells[SR_COLUMN_TITLE]);
    put_if_any(json, "variantTitle", &cells[SR_COLUMN_VARIANT_TITLE]);
    put_if_any(json, "productId", &cells[SR_COLUMN_PRODUCT_ID]);
    put_if_any(json, "variantId", &cells[SR_COLUMN_VARIANT_ID]);
    put_if_any(json, "sku", &cells[SR_COLUMN_SKU]);
    sr_put_raw_member(json, "customAttributes", "[");
    put_attribute(json, rules->one_time_key, &cells[SR_COLUMN_ONE_TIME]);
    put_attribute(json, rules->free_key, &cells[SR_COLUMN_FREE]);
    put_attribute(json, rules->box_key, &cells[SR_COLUMN_BOX]);
    if (cells[SR_COLUMN_MIN_CYCLES].number > 0)
        put_attribute(json, rules->min_cycles_key, &cells[SR_COLUMN_MIN_CYCLES]);
    sr_put(json, "]}");
}

void sr_put_attempt_cells(sr_buffer *json, const sr_cell *cells)
{
    sr_put_char(json, '{');
    put_if_any(json, "id", &cells[SR_COLUMN_ATTEMPT_ID]);
    put_if_any(json, "contractId", &cells[SR_COLUMN_CONTRACT_ID]);
    put_if_any(json, "status", &cells[SR_COLUMN_STATUS]);
    put_if_any(json, "billingDate", &cells[SR_COLUMN_BILLING_DATE]);
    put_if_any(json, "updatedAt", &cells[SR_COLUMN_UPDATED_AT]);
    sr_put_bool_member(json, SR_ROW_MARK, true);
    sr_put_char(json, '}');
}
