/* Reading and merging the JSON form of a shop's rules. */
#include "domain/shop/rules_read.h"

#include <apr_strings.h>

#include "base/json/fields.h"
#include "base/text/text.h"
#include "base/time/time_zone.h"
#include "domain/pricing/money.h"
#include "domain/shop/rules.h"

enum {
    MAX_RULES_OF_A_KIND = 1000,
    MAX_TIERS = 100
};

static const char *const SETTINGS[] = {"name",          "freezeUntilMinCycles",
                                       "emitEdges",     "mail",
                                       "attributes",    "shipping",
                                       "keepRemoved",   "timeZone",
                                       "taxesIncluded", "addOnProductIds",
                                       "skips",         "reasons",
                                       "rounding",      NULL};

bool sr_setting_is_known(const char *name)
{
    const char *const *known = SETTINGS;
    while (*known && strcmp(*known, name) != 0)
        known++;
    return *known != NULL;
}

static sr_error *read_tier(sr_tier *tier, const json_t *json, apr_pool_t *pool)
{
    SR_TRY(
        sr_field_int(&tier->min_quantity, json, "minQuantity", SR_REQUIRED, 1, SR_MAX_COUNT, pool));
    return sr_field_percentage(&tier->percentage, json, "percentage", pool);
}

static sr_error *read_tiers(sr_tiers *tiers, const json_t *owner, apr_pool_t *pool)
{
    json_t *list = NULL;
    SR_TRY(sr_field_list(&list, owner, "tiers", MAX_TIERS, pool));
    tiers->tiers = apr_pcalloc(pool, sizeof(sr_tier) * json_array_size(list));
    for (int i = 0; i < (int)json_array_size(list); i++) {
        sr_tier *tier = &tiers->tiers[i];
        SR_TRY(sr_error_at(read_tier(tier, json_array_get(list, i), pool), pool, "tiers[%d].", i));
        const sr_tier *earlier = sr_tier_reached(tiers, tier->min_quantity);
        if (earlier && earlier->min_quantity == tier->min_quantity)
            return sr_fail(pool, SR_INVALID_BODY, "tiers[%d].minQuantity repeats an earlier tier's",
                           i);
        tiers->count++;
    }
    return NULL;
}

/* An entry with "deleted": true only names what a merge takes out. */
static bool is_deletion(const json_t *entry)
{
    return json_is_true(sr_json_get(entry, "deleted"));
}

static sr_error *read_box(void *element, const json_t *json, apr_pool_t *pool)
{
    static const char *const OPTIONAL[] = {"minProductCount", "maxProductCount", "tiers", NULL};
    sr_box *box = element;
    SR_TRY(sr_fields_check_spelling(json, OPTIONAL, pool));
    SR_TRY(sr_field_text(&box->ref, json, "ref", SR_REQUIRED, pool));
    box->ref = sr_text_trim(box->ref, pool);
    SR_TRY(
        sr_field_int(&box->min_count, json, "minProductCount", SR_OPTIONAL, 0, SR_MAX_COUNT, pool));
    SR_TRY(sr_field_int(&box->max_count, json, "maxProductCount", SR_OPTIONAL,
                        box->min_count > 1 ? box->min_count : 1, SR_MAX_COUNT, pool));
    return read_tiers(&box->tiers, json, pool);
}

static sr_error *read_product_discount(void *element, const json_t *json, apr_pool_t *pool)
{
    sr_product_discount *discount = element;
    SR_TRY(sr_fields_check_spelling(json, (const char *const[]){"tiers", NULL}, pool));
    SR_TRY(sr_field_text(&discount->title, json, "title", SR_REQUIRED, pool));
    return read_tiers(&discount->tiers, json, pool);
}

static sr_error *read_shipping_rate(void *element, const json_t *json, apr_pool_t *pool)
{
    sr_shipping_rate *rate = element;
    SR_TRY(sr_fields_check_spelling(json, (const char *const[]){"minSubtotal", NULL}, pool));
    SR_TRY(sr_field_currency(&rate->currency, json, "currencyCode", pool));
    SR_TRY(sr_field_amount(&rate->min_subtotal, json, "minSubtotal", SR_OPTIONAL, pool));
    return sr_field_amount(&rate->price, json, "price",
                           is_deletion(json) ? SR_OPTIONAL : SR_REQUIRED, pool);
}

static sr_error *check_deletion_mark(const json_t *entry, apr_pool_t *pool)
{
    bool is_deleted = false;
    SR_TRY(sr_fields_check_spelling(entry, (const char *const[]){"deleted", NULL}, pool));
    return sr_field_bool(&is_deleted, entry, "deleted", pool);
}

static sr_error *read_section(void **elements, int *count, size_t element_size, const json_t *json,
                              const char *section,
                              sr_error *(*read)(void *, const json_t *, apr_pool_t *),
                              apr_pool_t *pool)
{
    json_t *list = NULL;
    SR_TRY(sr_field_list(&list, json, section, MAX_RULES_OF_A_KIND, pool));
    *count = (int)json_array_size(list);
    *elements = apr_pcalloc(pool, element_size * (size_t)*count);
    for (int i = 0; i < *count; i++) {
        void *element = (char *)*elements + element_size * (size_t)i;
        sr_error *error = check_deletion_mark(json_array_get(list, i), pool);
        SR_TRY(sr_error_at(error ? error : read(element, json_array_get(list, i), pool), pool,
                           "%s[%d].", section, i));
    }
    return NULL;
}

/* *choice is the word's place among the three, and 0 if there is none. */
static sr_error *read_choice(int *choice, const json_t *json, const char *path,
                             const char *const words[3], apr_pool_t *pool)
{
    for (*choice = 0; *choice < 3; ++*choice) {
        if (!sr_json_get(json, path) || sr_text_equal(sr_json_text(json, path), words[*choice]))
            return NULL;
    }
    return sr_field_error(
        json, path, apr_psprintf(pool, "\"%s\", \"%s\" or \"%s\"", words[0], words[1], words[2]),
        pool);
}

static sr_error *read_modes(sr_rules *rules, const json_t *json, apr_pool_t *pool)
{
    static const char *const MAIL_MODES[] = {"perLine", "perRequest", "off"};
    static const char *const SHIPPING_MODES[] = {"explained", "always", "never"};
    int choice = 0;
    SR_TRY(read_choice(&choice, json, "settings.mail", MAIL_MODES, pool));
    rules->mail_mode = (sr_mail_mode)choice;
    SR_TRY(read_choice(&choice, json, "settings.shipping", SHIPPING_MODES, pool));
    rules->shipping_mode = (sr_shipping_mode)choice;
    const char *rounding = sr_json_text(json, "settings.rounding");
    rules->rounds_half_up = sr_text_equal(rounding, "half-up");
    if (sr_json_get(json, "settings.rounding") && !rules->rounds_half_up &&
        !sr_text_equal(rounding, "down"))
        return sr_field_error(json, "settings.rounding", "\"down\" or \"half-up\"", pool);
    return NULL;
}

static sr_error *read_time_zone(sr_rules *rules, const json_t *json, apr_pool_t *pool)
{
    const char *path = "settings.timeZone";
    SR_TRY(sr_field_text(&rules->time_zone, json, path, SR_OPTIONAL, pool));
    if (!rules->time_zone)
        return NULL;
    rules->time_zone = sr_text_trim(rules->time_zone, pool);
    if (sr_time_zone_is_known(rules->time_zone))
        return NULL;
    return sr_field_error(json, path, "an IANA time zone such as \"Europe/Berlin\"", pool);
}

/* A mistyped name here would silently turn one-time lines into recurring ones, so it is refused. */
static sr_error *read_attribute_keys(sr_rules *rules, const json_t *json, apr_pool_t *pool)
{
    const struct {
        const char *name;
        const char **key;
    } keys[] = {{"oneTime", &rules->one_time_key},
                {"free", &rules->free_key},
                {"box", &rules->box_key},
                {"minCycles", &rules->min_cycles_key},
                {"minQuantity", &rules->min_quantity_key}};
    const json_t *renamed = sr_json_get(json, "settings.attributes");
    size_t known = 0;
    for (int i = 0; i < SR_COUNT(keys); i++) {
        known += json_object_get(renamed, keys[i].name) != NULL;
        SR_TRY(sr_error_at(sr_field_text(keys[i].key, renamed, keys[i].name, SR_OPTIONAL, pool),
                           pool, "settings.attributes."));
    }
    if (renamed && (!json_is_object(renamed) || known != json_object_size(renamed)))
        return sr_field_error(json, "settings.attributes",
                              "an object with any of oneTime, free, box, minCycles and minQuantity",
                              pool);
    return NULL;
}

static sr_error *read_add_ons(sr_rules *rules, const json_t *json, apr_pool_t *pool)
{
    json_t *list = NULL;
    SR_TRY(sr_field_list(&list, json, "settings.addOnProductIds", MAX_RULES_OF_A_KIND, pool));
    rules->add_on_count = (int)json_array_size(list);
    rules->add_on_product_ids = apr_pcalloc(pool, sizeof(int64_t) * json_array_size(list));
    for (int i = 0; i < rules->add_on_count; i++)
        SR_TRY(sr_error_at(sr_field_id(&rules->add_on_product_ids[i], json_array_get(list, i), "",
                                       "Product", SR_REQUIRED, pool),
                           pool, "settings.addOnProductIds[%d]", i));
    return NULL;
}

static sr_error *read_settings(sr_rules *rules, const json_t *json, apr_pool_t *pool)
{
    const json_t *settings = sr_json_get(json, "settings");
    if (settings && !json_is_object(settings))
        return sr_field_error(json, "settings", "an object", pool);
    SR_TRY(sr_error_at(sr_fields_check_spelling(settings, SETTINGS, pool), pool, "settings."));
    SR_TRY(sr_field_text(&rules->shop_name, json, "settings.name", SR_OPTIONAL, pool));
    SR_TRY(sr_field_bool(&rules->freeze_until_min_cycles, json, "settings.freezeUntilMinCycles",
                         pool));
    SR_TRY(sr_field_bool(&rules->emit_edges, json, "settings.emitEdges", pool));
    SR_TRY(sr_field_bool(&rules->keeps_removed, json, "settings.keepRemoved", pool));
    SR_TRY(sr_field_bool(&rules->includes_taxes, json, "settings.taxesIncluded", pool));
    SR_TRY(sr_field_bool(&rules->allows_skips, json, "settings.skips", pool));
    SR_TRY(read_modes(rules, json, pool));
    SR_TRY(sr_reasons_read(&rules->reasons, json, pool));
    SR_TRY(read_add_ons(rules, json, pool));
    SR_TRY(read_time_zone(rules, json, pool));
    return read_attribute_keys(rules, json, pool);
}

static sr_error *check_rates_differ(const sr_rules *rules, apr_pool_t *pool)
{
    for (int i = 0; i < rules->shipping_rate_count; i++) {
        const sr_shipping_rate *rate = &rules->shipping_rates[i];
        if (sr_shipping_rate_for(rules, rate->currency, rate->min_subtotal) != rate)
            return sr_fail(pool, SR_INVALID_BODY,
                           "shippingRates[%d].minSubtotal repeats an earlier %s rate's", i,
                           rate->currency);
    }
    return NULL;
}

sr_error *sr_rules_read(sr_rules **result, const json_t *json, apr_pool_t *pool)
{
    sr_rules *rules = *result = apr_palloc(pool, sizeof *rules);
    *rules = (sr_rules){.one_time_key = "_appstle-one-time-product",
                        .free_key = "_appstle-free-product",
                        .box_key = "_appstle-bb-id",
                        .min_cycles_key = "_min-cycles",
                        .min_quantity_key = "_min_quantity"};
    void *elements = NULL;
    SR_TRY(read_settings(rules, json, pool));
    SR_TRY(
        read_section(&elements, &rules->box_count, sizeof(sr_box), json, "boxes", read_box, pool));
    rules->boxes = elements;
    SR_TRY(read_section(&elements, &rules->product_discount_count, sizeof(sr_product_discount),
                        json, "productDiscounts", read_product_discount, pool));
    rules->product_discounts = elements;
    SR_TRY(read_section(&elements, &rules->shipping_rate_count, sizeof(sr_shipping_rate), json,
                        "shippingRates", read_shipping_rate, pool));
    rules->shipping_rates = elements;
    return check_rates_differ(rules, pool);
}

/* What an element of the section is upserted by. */
static const char *identity(const char *section, const json_t *element, apr_pool_t *pool)
{
    if (strcmp(section, "productDiscounts") == 0)
        return sr_json_scalar(sr_json_get(element, "title"), pool);
    const char *field = strcmp(section, "boxes") == 0 ? "ref" : "currencyCode";
    return sr_text_fold(sr_text_trim(sr_json_scalar(sr_json_get(element, field), pool), pool),
                        pool);
}

static sr_error *merge_list(json_t *stored, const char *section, json_t *incoming, apr_pool_t *pool)
{
    json_t *named = sr_json_own(json_object(), pool);
    json_t *merged = sr_json_own(json_array(), pool);
    json_t *element = NULL;
    size_t i = 0;
    json_array_foreach (incoming, i, element) {
        const char *name = identity(section, element, pool);
        if (json_object_get(named, name) && strcmp(section, "shippingRates") != 0)
            return sr_fail(pool, SR_INVALID_BODY, "%s[%d] repeats \"%s\"", section, (int)i,
                           sr_text_excerpt(name, pool));
        json_object_set_new(named, name, json_true());
    }
    json_array_foreach (json_object_get(stored, section), i, element) {
        if (!json_object_get(named, identity(section, element, pool)))
            json_array_append(merged, element);
    }
    json_array_foreach (incoming, i, element) {
        if (!is_deletion(element))
            json_array_append(merged, element);
    }
    json_object_set(stored, section, merged);
    return NULL;
}

sr_error *sr_rules_merge(json_t *stored, const char *section, json_t *incoming, apr_pool_t *pool)
{
    /* Checked alone first, so that an error counts positions as the file does. */
    sr_rules *rules = NULL;
    SR_TRY(sr_rules_read(&rules, sr_json_own(json_pack("{sO}", section, incoming), pool), pool));
    if (json_is_null(incoming))
        return NULL;
    if (strcmp(section, "settings") != 0)
        SR_TRY(merge_list(stored, section, sr_connection_nodes(incoming, pool), pool));
    else if (json_object_get(stored, section))
        json_object_update_recursive(json_object_get(stored, section), incoming);
    else
        json_object_set(stored, section, incoming);
    return sr_rules_read(&rules, stored, pool);
}
