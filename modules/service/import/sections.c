#include <apr_strings.h>

#include "base/text/query.h"
#include "domain/shop/rules_read.h"
#include "service/import/importer.h"
#include "store/tables/rewrites.h"
#include "store/tables/shops.h"

static const char *const RULE_SECTIONS[] = {"settings", "boxes", "productDiscounts",
                                            "shippingRates"};

static void warn_of_unknown_settings(sr_importer *importer, json_t *settings, apr_pool_t *pool)
{
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (settings, name, value) {
        if (!sr_setting_is_known(name))
            sr_import_warn(importer, SR_WARN_UNKNOWN_NAME, pool,
                           "%s: settings.%s is not a setting, and has no effect",
                           importer->source->name, sr_text_excerpt(name, pool));
    }
}

typedef struct rules_edit {
    json_t *json;
    const char *stored_text;
    sr_rules *before; /* NULL if they could not be read */
} rules_edit;

static sr_error *begin_edit(rules_edit *edit, sr_db *db, const char *shop, apr_pool_t *pool)
{
    SR_TRY(sr_shop_rules_json(&edit->json, db, shop, pool));
    edit->stored_text = sr_json_dump(edit->json, pool);
    if (sr_rules_read(&edit->before, edit->json, pool))
        edit->before = NULL;
    return NULL;
}

static sr_error *save_edit(const rules_edit *edit, sr_importer *importer, apr_pool_t *pool)
{
    sr_rules *after = NULL;
    SR_TRY(sr_rules_read(&after, edit->json, pool));
    if (strcmp(sr_json_dump(edit->json, pool), edit->stored_text) == 0)
        return NULL;
    SR_TRY(sr_shop_save(importer->db, importer->shop, edit->json,
                        !edit->before || !sr_rules_price_alike(edit->before, after), pool));
    if (!importer->staging)
        sr_import_await(importer, SR_WHOLE_SHOP, SR_AWAITS_NOTE);
    return sr_import_rules_for_skips(importer, after, pool);
}

sr_error *sr_import_rules(sr_importer *importer, const sr_outline *file, apr_pool_t *pool)
{
    rules_edit edit;
    if (!sr_outline_find_any(file, RULE_SECTIONS, SR_COUNT(RULE_SECTIONS)))
        return NULL;
    SR_TRY(begin_edit(&edit, importer->db, importer->shop, pool));
    json_t *sections = sr_json_own(json_object(), pool);
    for (int i = 0; i < SR_COUNT(RULE_SECTIONS); i++) {
        json_t *section = NULL;
        if (!sr_outline_go_to(file, RULE_SECTIONS[i]))
            continue;
        importer->error_offset = sr_scanner_offset(importer->source->scanner);
        SR_TRY(sr_error_at(sr_scanner_read(&section, importer->source->scanner, pool), pool,
                           "%s: ", RULE_SECTIONS[i]));
        json_object_set_new(sections, RULE_SECTIONS[i], json_deep_copy(section));
        SR_TRY(sr_rules_merge(edit.json, RULE_SECTIONS[i], section, pool));
        if (json_array_size(section) > 0 || json_object_size(section) > 0)
            importer->tally->has_known_data = true;
        if (strcmp(RULE_SECTIONS[i], "settings") == 0)
            warn_of_unknown_settings(importer, section, pool);
    }
    importer->error_offset = -1;
    apr_array_header_t *staged = importer->staging ? importer->staging->rules : NULL;
    if (staged)
        APR_ARRAY_PUSH(staged, sr_staged_rules) =
            (sr_staged_rules){apr_pstrdup(staged->pool, importer->shop),
                              apr_pstrdup(staged->pool, sr_json_dump(sections, pool))};
    return save_edit(&edit, importer, pool);
}

sr_error *sr_apply_staged_rules(sr_importer *importer, const sr_staged_rules *rules,
                                apr_pool_t *pool)
{
    rules_edit edit;
    json_t *sections = NULL;
    const char *name = NULL;
    json_t *section = NULL;
    SR_TRY(sr_json_parse(&sections, rules->json, strlen(rules->json), pool));
    importer->shop = rules->shop;
    SR_TRY(begin_edit(&edit, importer->db, importer->shop, pool));
    json_object_foreach (sections, name, section)
        SR_TRY(sr_rules_merge(edit.json, name, section, pool));
    return save_edit(&edit, importer, pool);
}

static const char *resembling_section(const char *name)
{
    for (int i = 0; i < SR_COUNT(RULE_SECTIONS) + SR_RECORD_KINDS; i++) {
        const char *section =
            i < SR_RECORD_KINDS ? SR_RECORD_SECTIONS[i] : RULE_SECTIONS[i - SR_RECORD_KINDS];
        if (sr_names_resemble(name, section))
            return section;
    }
    return NULL;
}

/* A list with elements. Beside sections, an object is more likely a note on the page than data. */
static bool holds_data(sr_scanner *scanner, const sr_outline *file)
{
    int opening = sr_scanner_peek(scanner);
    if (opening != '[' && (opening != '{' || sr_has_sections(file)))
        return false;
    sr_scanner_seek(scanner, sr_scanner_offset(scanner) + 1);
    return sr_scanner_peek(scanner) != (opening == '[' ? ']' : '}');
}

sr_error *sr_import_report_unused(sr_importer *importer, const sr_outline *file, apr_pool_t *pool)
{
    for (int i = 0; i < file->members->nelts; i++) {
        const sr_outline_member *unused = &APR_ARRAY_IDX(file->members, i, sr_outline_member);
        if (unused->is_used)
            continue;
        const char *name = sr_text_excerpt(unused->name, pool);
        sr_scanner_seek(importer->source->scanner, unused->offset);
        if (resembling_section(name))
            return sr_fail(pool, SR_INVALID_BODY, "the section \"%s\" is misspelled: write \"%s\"",
                           name, resembling_section(name));
        const char *what = apr_psprintf(pool, "\"%s\" is not a section of a shop file", name);
        sr_import_warn(importer, SR_WARN_UNKNOWN_NAME, pool, "%s: %s, and was ignored",
                       importer->source->name, what);
        if (holds_data(importer->source->scanner, file))
            sr_import_note_unknown(importer, what);
    }
    return NULL;
}

bool sr_has_sections(const sr_outline *object)
{
    return sr_outline_find_any(object, RULE_SECTIONS, SR_COUNT(RULE_SECTIONS)) ||
           sr_outline_find_any(object, SR_RECORD_SECTIONS, SR_RECORD_KINDS);
}
