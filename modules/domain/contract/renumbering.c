#include "domain/contract/renumbering.h"

#include <apr_hash.h>
#include <apr_strings.h>

#include "base/json/fields.h"
#include "base/text/text.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/contract_read.h"

/* Stands for a key that several lines have. */
static const sr_line SEVERAL;

static const char *key_of(const sr_line *line, bool by_variant, apr_pool_t *pool)
{
    if (!by_variant)
        return line->sku;
    return line->variant_id ? apr_psprintf(pool, "%" APR_INT64_T_FMT, line->variant_id) : "";
}

static apr_hash_t *lines_by_key(const sr_document *document, bool by_variant, apr_pool_t *pool)
{
    apr_hash_t *lines = apr_hash_make(pool);
    for (int i = 0; i < document->line_count; i++) {
        const char *key = key_of(&document->lines[i], by_variant, pool);
        bool is_taken = !*key || apr_hash_get(lines, key, APR_HASH_KEY_STRING);
        apr_hash_set(lines, key, APR_HASH_KEY_STRING, is_taken ? &SEVERAL : &document->lines[i]);
    }
    return lines;
}

sr_document *sr_under_stored_ids(sr_document *rows, const sr_contract *stored, apr_pool_t *pool)
{
    sr_contract whole = sr_contract_from_document(stored->document, pool);
    bool by_variant = false;
    for (int i = 0; i < rows->line_count; i++) {
        if (sr_contract_find_line(&whole, rows->lines[i].id) != SR_UNKNOWN)
            return rows;
        by_variant = by_variant || rows->lines[i].variant_id;
    }
    apr_hash_t *ours = lines_by_key(stored->document, by_variant, pool);
    apr_hash_t *theirs = lines_by_key(rows, by_variant, pool);
    sr_document *renamed = apr_pmemdup(pool, rows, sizeof *rows);
    renamed->lines = apr_pmemdup(pool, rows->lines, sizeof(sr_line) * (size_t)rows->line_count);
    bool has_any = false;
    for (int i = 0; i < rows->line_count; i++) {
        const char *key = key_of(&rows->lines[i], by_variant, pool);
        const sr_line *line = apr_hash_get(ours, key, APR_HASH_KEY_STRING);
        if (!line || line == &SEVERAL || apr_hash_get(theirs, key, APR_HASH_KEY_STRING) == &SEVERAL)
            continue;
        renamed->lines[i].id = line->id;
        has_any = true;
    }
    return has_any ? renamed : rows;
}

static void rename_nodes(const json_t *nodes, apr_hash_t *ids)
{
    for (size_t i = 0; i < json_array_size(nodes); i++) {
        json_t *node = json_array_get(nodes, i);
        const char *id =
            apr_hash_get(ids, sr_text_or(sr_json_text(node, "id"), ""), APR_HASH_KEY_STRING);
        if (id)
            json_object_set_new(node, "id", json_string(id));
    }
}

sr_error *sr_under_own_ids(sr_document **document, const sr_document *renamed,
                           const sr_document *rows, apr_pool_t *pool)
{
    if (renamed == rows)
        return NULL;
    const sr_document *made = *document;
    sr_contract contract = sr_contract_from_document(made, pool);
    apr_hash_t *ids = apr_hash_make(pool);
    json_t *json = NULL;
    for (int i = 0; i < rows->line_count; i++)
        apr_hash_set(ids, renamed->lines[i].id, APR_HASH_KEY_STRING, rows->lines[i].id);
    SR_TRY(sr_contract_to_json(&json, &contract, pool));
    rename_nodes(sr_json_get(json, "lines.nodes"), ids);
    const json_t *discounts = sr_json_get(json, "discounts.nodes");
    for (size_t i = 0; i < json_array_size(discounts); i++)
        rename_nodes(sr_json_get(json_array_get(discounts, i), "entitledLines.lines.nodes"), ids);
    SR_TRY(sr_document_read_rounded(document, json, made->rounds_half_up, pool));
    (*document)->billed_cycles = made->billed_cycles;
    return NULL;
}

static const char *present_id(const json_t *element, const sr_document *document, apr_pool_t *pool)
{
    const char *id = sr_text_or(sr_json_text(element, "node.id"), "");
    const char *heir = id;
    int64_t variant_id = 0;
    int count = 0;
    if (sr_field_id(&variant_id, element, "node.variantId", "ProductVariant", SR_REQUIRED, pool))
        return id;
    for (int i = 0; i < document->line_count; i++) {
        if (strcmp(document->lines[i].id, id) == 0)
            return id;
        if (document->lines[i].variant_id == variant_id && count++ == 0)
            heir = document->lines[i].id;
    }
    return count == 1 ? heir : id;
}

static const char *new_id(apr_hash_t *ids, const char *text)
{
    const char *id = apr_hash_get(ids, text, APR_HASH_KEY_STRING);
    return id ? id : text;
}

const json_t *sr_taken_under_stored_ids(const json_t *taken, const sr_document *stored,
                                        apr_pool_t *pool)
{
    static const char *const LISTS[] = {"lines", "lowered"};
    apr_hash_t *ids = apr_hash_make(pool);
    json_t *renamed = NULL;
    for (int list = 0; list < SR_COUNT(LISTS); list++) {
        const json_t *element = NULL;
        size_t i = 0;
        json_array_foreach (sr_json_get(taken, LISTS[list]), i, element) {
            const char *old_id = sr_text_or(sr_json_text(element, "node.id"), "");
            const char *id = present_id(element, stored, pool);
            if (strcmp(id, old_id) != 0)
                apr_hash_set(ids, old_id, APR_HASH_KEY_STRING, id);
        }
    }
    if (apr_hash_count(ids) == 0)
        return taken;
    /* Ids are keys as well as values, at many depths, and are whole strings without escapes. */
    char *rest = apr_pstrdup(pool, sr_json_dump(taken, pool));
    sr_buffer *text = sr_buffer_make(pool, strlen(rest) + 255);
    for (char *quote = strchr(rest, '"'); quote; rest = quote + 1, quote = strchr(rest, '"')) {
        *quote = '\0';
        sr_put(text, new_id(ids, rest));
        sr_put_char(text, '"');
    }
    sr_put(text, rest);
    return sr_json_parse(&renamed, text->data, text->length, pool) ? taken : renamed;
}
