#include <apr_strings.h>

#include "base/time/timestamp.h"
#include "service/import/importer.h"

const char *const SR_RECORD_NAMES[SR_RECORD_KINDS] = {"contract", "billing attempt", "one-off",
                                                      "group",    "collection",      "skips"};

#define NAME_OF(name) #name,
const char *const SR_WARNING_NAMES[SR_WARNING_KINDS] = {SR_EACH_WARNING_KIND(NAME_OF)};

static void note(sr_remarks *remarks, int most, const char *sentence)
{
    remarks->count++;
    if (remarks->first->nelts < most)
        APR_ARRAY_PUSH(remarks->first, const char *) = apr_pstrdup(remarks->first->pool, sentence);
}

void sr_remark(sr_remarks *remarks, const char *sentence)
{
    note(remarks, SR_MAX_REMARKS, sentence);
}

void sr_warning_add(sr_import *import, sr_warning_kind kind, const char *sentence)
{
    apr_array_header_t *all = import->all_warnings;
    if (all)
        APR_ARRAY_PUSH(all, sr_import_remark) =
            (sr_import_remark){(int)kind, apr_pstrdup(all->pool, sentence)};
    sr_remark(&import->warnings, sentence);
    note(&import->warnings_by_kind[kind], SR_MAX_EXAMPLES, sentence);
}

void sr_import_remark_add(sr_import *import, sr_import_remark remark)
{
    if (remark.kind >= 0 && remark.kind < SR_WARNING_KINDS)
        sr_warning_add(import, (sr_warning_kind)remark.kind, remark.sentence);
    else
        sr_remark(&import->skipped, remark.sentence);
}

void sr_import_warn(sr_importer *importer, sr_warning_kind kind, apr_pool_t *pool,
                    const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sr_warning_add(importer->import, kind, apr_pvsprintf(pool, format, arguments));
    va_end(arguments);
}

void sr_import_note_unknown(sr_importer *importer, const char *what)
{
    sr_import_tally *tally = importer->tally;
    if (!tally->unknown_data)
        tally->unknown_data =
            sr_fail(tally->pool, SR_INVALID_BODY, "%s: %s, and nothing else here can be imported",
                    importer->source->name, what);
}

void sr_import_await(sr_importer *importer, int64_t contract_id, sr_awaited what)
{
    sr_import_tally *tally = importer->tally;
    if (!tally->awaiting)
        tally->awaiting = apr_array_make(tally->pool, 16, sizeof(sr_awaiting));
    APR_ARRAY_PUSH(tally->awaiting, sr_awaiting) =
        (sr_awaiting){apr_pstrdup(tally->pool, importer->shop), contract_id, what};
}

/* Without an updatedAt a record cannot be told to be late; only a contract, which always has one,
 * is then held back to be safe. */
bool sr_import_admit(sr_importer *importer, sr_record_kind kind, int64_t id, apr_time_t updated_at,
                     apr_time_t stored_at, bool restores, apr_pool_t *pool)
{
    sr_import *import = importer->import;
    if (import->is_forced || !sr_push_is_late(updated_at, stored_at, restores) ||
        (updated_at == 0 && (kind != SR_RECORD_CONTRACT || stored_at == 0))) {
        import->imported[kind]++;
        return true;
    }
    const char *own = updated_at ? sr_time_text(updated_at, pool) : "missing";
    const char *reason =
        apr_time_sec(updated_at) < apr_time_sec(stored_at)
            ? apr_pstrcat(pool, "is older than the stored ", sr_time_text(stored_at, pool), NULL)
            : "is no newer than the stored one, and it would bring back what was removed";
    sr_remark(&import->skipped, apr_psprintf(pool, "%s %" APR_INT64_T_FMT ": its updatedAt (%s) %s",
                                             SR_RECORD_NAMES[kind], id, own, reason));
    return false;
}

/* A large import's records have no source by now. Its commit has noted the whole shop. */
bool sr_import_writes(sr_importer *importer, int64_t subject, bool is_news)
{
    if (importer->rehearsal && is_news)
        importer->rehearsal->is_news = true;
    if (importer->source && is_news)
        sr_import_await(importer, subject, SR_AWAITS_NOTE);
    return is_news && !importer->rehearsal;
}

bool sr_shops_have(const apr_array_header_t *shops, const char *shop)
{
    for (int i = 0; i < shops->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(shops, i, const char *), shop) == 0)
            return true;
    }
    return false;
}

void sr_warn_of_new_shops(sr_import *import, const apr_array_header_t *earlier, apr_pool_t *pool)
{
    sr_remarks rest = import->warnings;
    import->warnings = (sr_remarks){0, apr_array_make(pool, 4, sizeof(const char *))};
    const apr_array_header_t *others = earlier->nelts > 0 ? earlier : import->shops;
    for (int i = earlier->nelts == 0; i < import->shops->nelts; i++) {
        const char *shop = APR_ARRAY_IDX(import->shops, i, const char *);
        if (!sr_shops_have(earlier, shop))
            sr_warning_add(import, SR_WARN_NEW_SHOP,
                           apr_psprintf(pool, "the shop %s is new, beside %s%s; check its spelling",
                                        shop, APR_ARRAY_IDX(others, 0, const char *),
                                        earlier->nelts > 1 ? " and others" : ""));
    }
    import->warnings.count += rest.count - rest.first->nelts;
    for (int i = 0; i < rest.first->nelts; i++)
        sr_remark(&import->warnings, APR_ARRAY_IDX(rest.first, i, const char *));
}
