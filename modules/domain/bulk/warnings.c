#include "domain/bulk/warnings.h"

#include <apr_strings.h>

#include "base/text/text.h"
#include "domain/bulk/finding.h"

/* Each follows "For 2 contracts, ". */
static const char *const CAUTIONS[SR_CAUTIONS] = {
    [SR_CAUTION_SHIPPING_RISES] = "shipping rises.",
    [SR_CAUTION_NEW_QUOTE] = "Shopify will quote shipping again, and it may rise.",
    [SR_CAUTION_PRICES_RISE] = "what remains costs more, since a discount shrinks or goes.",
    [SR_CAUTION_NOTHING_TO_SHIP] = "nothing to ship would remain, and billing would go on. Name "
                                   "products such as parcel insurance in settings.addOnProductIds.",
    [SR_CAUTION_PREPAID] = "deliveries are prepaid. Paid deliveries are not changed, and still "
                           "hold the product.",
    [SR_CAUTION_LOST_IDS] = "a line without a variant id counts as the product, by its SKU or "
                            "title."};

const char *sr_places_in_words(const int64_t *counts, apr_pool_t *pool)
{
    const char *earlier = NULL;
    const char *last = NULL;
    for (int kind = 0; kind < SR_FINDING_KINDS; kind++) {
        if (counts[kind] == 0)
            continue;
        earlier = earlier ? apr_pstrcat(pool, earlier, ", ", last, NULL) : last;
        last = sr_counted(counts[kind], SR_FINDING_KIND_NAMES[kind], pool);
    }
    return earlier ? apr_pstrcat(pool, earlier, " and ", last, NULL) : last;
}

const char *sr_unreached_warning(const char *reason, int64_t count,
                                 const apr_array_header_t *examples, apr_pool_t *pool)
{
    sr_buffer *ids = sr_buffer_make(pool, 127);
    for (int i = 0; i < examples->nelts; i++)
        sr_put_format(ids, "%s%" APR_INT64_T_FMT, i ? ", " : "",
                      APR_ARRAY_IDX(examples, i, sr_finding).subject);
    return apr_psprintf(pool, "The job leaves out %s (%s%s) with %s",
                        sr_counted(count, "contract", pool), ids->data,
                        count > examples->nelts ? " and more" : "",
                        strcmp(reason, SR_UNKNOWN_STATUS) == 0
                            ? "the product and an unknown status. The status \"other\" takes those."
                            : "a line that has no variant id, and may be the product. Name its SKU "
                              "to take it.");
}

static void add(json_t *warnings, const char *warning)
{
    json_array_append_new(warnings, json_string(warning));
}

static void add_of_run(json_t *warnings, const sr_bulk_job *job, apr_pool_t *pool)
{
    const char *remaining = sr_places_in_words(job->figures.remaining, pool);
    const char *came_back = sr_places_in_words(job->figures.came_back, pool);
    if (*job->progress.groups_problem)
        add(warnings, job->progress.groups_problem);
    if (job->progress.check.phase == SR_CHECK_DONE && remaining)
        add(warnings,
            apr_psprintf(pool, "The last check found the product still in %s.", remaining));
    if (came_back)
        add(warnings,
            apr_psprintf(pool, "The product is back in %s that the job took it from.%s", came_back,
                         job->figures.came_back[SR_FINDING_CONTRACT] > 0
                             ? " If billing pushes lines back, set keepRemoved."
                             : ""));
}

json_t *sr_job_warnings(const sr_bulk_job *job, apr_pool_t *pool)
{
    const sr_tally *tally = &job->tally;
    json_t *warnings = sr_json_own(json_copy(tally->warnings), pool);
    for (int i = 0; job->stage != SR_STAGE_RESTORE && i < SR_CAUTIONS; i++) {
        bool can_be_held = (i == SR_CAUTION_SHIPPING_RISES || i == SR_CAUTION_NEW_QUOTE) &&
                           !job->progress.is_estimate;
        if (tally->cautions[i] > 0)
            add(warnings,
                apr_psprintf(pool, "For %s, %s%s", sr_counted(tally->cautions[i], "contract", pool),
                             CAUTIONS[i],
                             can_be_held ? " To prevent that, preview again with keepShipping."
                                         : ""));
    }
    if (job->stage == SR_STAGE_RUN)
        add_of_run(warnings, job, pool);
    if (job->figures.failed_mails > 0)
        add(warnings, apr_psprintf(pool, "%s could not be delivered.",
                                   sr_counted(job->figures.failed_mails, "mail", pool)));
    if (job->figures.rival_id)
        add(warnings,
            apr_psprintf(
                pool,
                "Bulk removal %" APR_INT64_T_FMT " is for the same product, and is not "
                "restored. Check that its reason no longer applies before you restore this one.",
                job->figures.rival_id));
    int64_t held = sr_json_integer(tally->codes, "actual.PRODUCT_WITHDRAWN", pool);
    if (held > 0)
        add(warnings,
            apr_psprintf(pool,
                         "For %s, another bulk removal holds the product back until it is "
                         "restored too. Their rows name it.",
                         sr_counted(held, "contract", pool)));
    if (job->stage == SR_STAGE_RESTORE && job->progress.has_row_in_hand)
        add(warnings, "One contract may or may not have been restored. This is being checked.");
    if (tally->outcomes[SR_VIEW_ACTUAL][SR_BULK_UNKNOWN] > 0)
        add(warnings, "Some contracts may or may not have changed. Their rows will be corrected "
                      "when the outcome is known.");
    return warnings;
}
