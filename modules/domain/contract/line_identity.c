#include "domain/contract/line_identity.h"

#include <apr_hash.h>
#include <apr_strings.h>
#include <apr_tables.h>

#include "base/json/json.h"
#include "base/text/text.h"

const char *sr_line_match_key(const sr_line *line, apr_pool_t *pool)
{
    sr_buffer *match_key = sr_buffer_make(pool, 127);
    sr_put_quoted(match_key, line->title);
    sr_put_quoted(match_key, line->variant_title);
    for (int i = 0; i < line->attribute_count; i++) {
        sr_put_quoted(match_key, line->attributes[i].key);
        sr_put_quoted(match_key, line->attributes[i].value);
    }
    return match_key->data;
}

/* From each match key to the ids of the remaining lines that have it, in order. */
static apr_hash_t *group_twins(const sr_contract *contract, apr_pool_t *pool)
{
    apr_hash_t *groups = apr_hash_make(pool);
    for (int i = 0; i < contract->document->line_count; i++) {
        const sr_line *line = &contract->document->lines[i];
        if (contract->state.line_is_removed[i])
            continue;
        const char *match_key = sr_line_match_key(line, pool);
        apr_array_header_t *twins = apr_hash_get(groups, match_key, APR_HASH_KEY_STRING);
        if (!twins) {
            twins = apr_array_make(pool, 1, sizeof(const char *));
            apr_hash_set(groups, match_key, APR_HASH_KEY_STRING, twins);
        }
        APR_ARRAY_PUSH(twins, const char *) = line->id;
    }
    return groups;
}

int sr_count_twins(const sr_contract *contract, const char *match_key, apr_pool_t *pool)
{
    apr_pool_t *scratch_pool = NULL;
    apr_pool_create(&scratch_pool, pool);
    const apr_array_header_t *twins =
        apr_hash_get(group_twins(contract, scratch_pool), match_key, APR_HASH_KEY_STRING);
    int count = twins ? twins->nelts : 0;
    apr_pool_destroy(scratch_pool);
    return count;
}

const char *sr_discount_match_key(const sr_discount *discount, apr_pool_t *pool)
{
    return apr_pstrcat(pool, discount->value_json, discount->title, NULL);
}

int sr_count_discount_twins(const sr_contract *contract, const char *match_key, apr_pool_t *pool)
{
    int count = 0;
    for (int i = 0; i < contract->document->discount_count; i++)
        count +=
            !contract->state.discounts[i].is_dropped &&
            strcmp(sr_discount_match_key(&contract->document->discounts[i], pool), match_key) == 0;
    return count;
}

bool sr_shares_an_id(const sr_contract *older, const sr_contract *newer)
{
    for (int i = 0; i < newer->document->line_count; i++) {
        if (sr_contract_find_line(older, newer->document->lines[i].id) != SR_UNKNOWN)
            return true;
    }
    return false;
}

static bool cost_the_same(const sr_line *one, const sr_line *other)
{
    return one->quantity == other->quantity && one->unit_price == other->unit_price;
}

void sr_follow_line_ids(const char **line_ids, int count, const sr_contract *older,
                        const sr_contract *newer, apr_pool_t *result_pool, apr_pool_t *scratch_pool)
{
    if (sr_shares_an_id(older, newer))
        return;
    apr_hash_t *old_groups = group_twins(older, scratch_pool);
    apr_hash_t *new_groups = group_twins(newer, scratch_pool);
    for (int i = 0; i < count; i++) {
        int line = sr_contract_find_line(older, line_ids[i]);
        if (line == SR_UNKNOWN)
            continue;
        const char *match_key = sr_line_match_key(&older->document->lines[line], scratch_pool);
        const apr_array_header_t *before = apr_hash_get(old_groups, match_key, APR_HASH_KEY_STRING);
        const apr_array_header_t *after = apr_hash_get(new_groups, match_key, APR_HASH_KEY_STRING);
        if (!after || after->nelts != before->nelts)
            continue;
        int place = 0;
        while (strcmp(APR_ARRAY_IDX(before, place, const char *), line_ids[i]) != 0)
            place++;
        const char *id = APR_ARRAY_IDX(after, place, const char *);
        /* Only their order tells twins apart, and Shopify does not promise that either. */
        if (after->nelts == 1 ||
            cost_the_same(&older->document->lines[line],
                          &newer->document->lines[sr_contract_find_line(newer, id)]))
            line_ids[i] = apr_pstrdup(result_pool, id);
    }
}

bool sr_is_same_variant(const sr_line *line, const sr_line *other)
{
    return line->variant_id ? other->variant_id == line->variant_id
           : *line->sku     ? sr_text_equal_folded(other->sku, line->sku)
                            : strcmp(other->title, line->title) == 0;
}

bool sr_has_variant_of(const sr_line *other, const sr_line *line)
{
    return line->variant_id ? other->variant_id == line->variant_id
           : *line->sku     ? sr_text_equal_folded(other->sku, line->sku)
                            : strcmp(other->title, line->title) == 0;
}

int sr_count_variant(const sr_contract *contract, const sr_line *line)
{
    int count = 0;
    for (int i = 0; i < contract->document->line_count; i++)
        count += !contract->state.line_is_removed[i] &&
                 sr_has_variant_of(&contract->document->lines[i], line);
    return count;
}
