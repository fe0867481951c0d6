#include "outbox/mail/compose.h"

#include <apr_file_info.h>
#include <apr_strings.h>

#include "base/asset.h"
#include "base/text/setting.h"
#include "base/text/text.h"
#include "domain/contract/status.h"
#include "domain/portal/link.h"
#include "outbox/mail/skip_values.h"
#include "outbox/mail/template.h"

enum {
    MAX_TEMPLATE_BYTES = 65536
};
enum {
    REMOVED,
    REDUCED,
    SKIPPED,
    RESTORED,
    PAUSED,
    RESUMED,
    LINK,
    ENDED,
    KIND_COUNT
};
enum {
    SUBJECT,
    TEXT,
    HTML,
    PART_COUNT
};

static const apr_interval_time_t LINK_LIFE = apr_time_from_sec(7 * 86400);

static const char *const KIND_NAMES[KIND_COUNT] = {"removed", "reduced", "skipped", "restored",
                                                   "paused",  "resumed", "link",    "ended"};
static const char *const PART_NAMES[PART_COUNT] = {"subject", "txt", "html"};

struct sr_templates {
    const char *sources[KIND_COUNT][PART_COUNT];
};

static int kind_of(const char *event_type)
{
    int kind = LINK;
    while (kind > REMOVED && strcmp(event_type + strlen("mail."), KIND_NAMES[kind]) != 0)
        kind--;
    return kind;
}

static const char *with_ending(const char *source, const char *ending, bool is_html,
                               apr_pool_t *pool)
{
    const char *end = is_html ? strcasestr(source, "</body>") : NULL;
    end = end ? end : source + strlen(source);
    return apr_pstrcat(pool, apr_pstrmemdup(pool, source, (size_t)(end - source)), ending, end,
                       NULL);
}

/* A shop's own template may have no place for a note, which can be a recall's warning. */
static const char *with_note(const char *source, bool is_html, apr_pool_t *pool)
{
    if (strstr(source, "note}}"))
        return source;
    return with_ending(
        source, is_html ? "{{#note}}<p>{{note}}</p>{{/note}}" : "{{#note}}\n{{note}}\n{{/note}}",
        is_html, pool);
}

/* What skips do to the next order is one part, which all templates share. One that has no place for
 * it gets it at the end, or its total would pass for that of the next order. */
static const char *with_next_order(const char *source, const char *part, bool is_html,
                                   apr_pool_t *pool)
{
    static const char PLACE[] = "{{>next-order}}";
    const char *place = strstr(source, PLACE);
    size_t length = strlen(part);
    part = apr_pstrmemdup(pool, part, length - (length > 0 && part[length - 1] == '\n'));
    if (place)
        return apr_pstrcat(pool, apr_pstrmemdup(pool, source, (size_t)(place - source)), part,
                           place + strlen(PLACE), NULL);
    return strstr(source, "hasSkips}}") ? source : with_ending(source, part, is_html, pool);
}

/* The mail goes to this same document's address, so the link is its recipient's. */
static void add_link(json_t *values, const sr_link_maker *links, const sr_document *document,
                     apr_pool_t *pool)
{
    const char *link = "";
    if (links->secret && document->customer_id > 0)
        link = sr_portal_link(links->url,
                              sr_token_make(links->secret, links->shop, document->customer_id,
                                            apr_time_now() + LINK_LIFE, pool),
                              pool);
    json_object_set_new(values, "portalLink", json_string(link));
}

sr_error *sr_mail_compose(sr_mail *mail, const sr_templates *templates, const sr_link_maker *links,
                          const char *event_type, const char *payload, const sr_contract *contract,
                          apr_pool_t *pool)
{
    json_t *facts = NULL;
    if (!sr_address_is_valid(contract->document->customer_email))
        return sr_fail(pool, SR_INTERNAL_ERROR, "the contract no longer has an e-mail address");
    SR_TRY(sr_json_parse(&facts, payload, strlen(payload), pool));
    int kind = kind_of(event_type);
    json_t *values = sr_mail_values(facts, contract, kind == RESTORED || kind == RESUMED, pool);
    sr_add_skip_values(values, facts, contract->document->currency, pool);
    add_link(values, links, contract->document, pool);
    if (kind == LINK && !links->secret)
        return sr_fail(pool, SR_INTERNAL_ERROR,
                       "the host that sends this shop's mail has no SubRemovePortal");
    /* The others quote prices, as if charges were to come. */
    const char *const *sources =
        templates->sources[kind != LINK && sr_status_has_ended(contract->document->status) ? ENDED
                                                                                           : kind];
    mail->to = (sr_mailbox){contract->document->customer_name, contract->document->customer_email};
    mail->from.name = sr_text_or(mail->from.name, sr_json_text(values, "shopName"));
    SR_TRY(sr_template_render(&mail->subject, sources[SUBJECT], values, false, pool));
    SR_TRY(sr_template_render(&mail->text, with_note(sources[TEXT], false, pool), values, false,
                              pool));
    return sr_template_render(&mail->html, with_note(sources[HTML], true, pool), values, true,
                              pool);
}

/* No value is empty, so that every section of a template is entered. */
static sr_error *try_template(const char *source, apr_pool_t *pool)
{
    static const char PAYLOAD[] = "{\"lines\":[[\"x\",\"x\",1]],"
                                  "\"skips\":{\"ended\":[{}],\"lines\":[{\"usualQuantity\":1}]},"
                                  "\"oneOffCount\":1,\"oneOffs\":[[\"x\",\"x\",1,\"1\"]]}";
    sr_line line = {.title = "x", .variant_title = "x", .quantity = 1};
    sr_document document = {.status = "",
                            .currency = "USD",
                            .customer_name = "x",
                            .customer_first_name = "x",
                            .line_count = 1,
                            .lines = &line};
    sr_contract contract = sr_contract_from_document(&document, pool);
    json_t *facts = NULL;
    const char *text = NULL;
    SR_TRY(sr_json_parse(&facts, PAYLOAD, strlen(PAYLOAD), pool));
    json_t *values = sr_mail_values(facts, &contract, false, pool);
    sr_add_skip_values(values, facts, document.currency, pool);
    add_link(values, &(sr_link_maker){0}, &document, pool);
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (values, name, value) {
        if (json_is_string(value))
            json_string_set(value, "x");
    }
    return sr_template_render(&text, source, values, false, pool);
}

/* `next_order` is the shared part, or NULL for a template that does not take it. */
static sr_error *load_template(const char **source, const char *folder, const char *kind, int part,
                               const char *next_order, apr_pool_t *pool)
{
    apr_finfo_t info;
    const char *name = apr_pstrcat(pool, kind, ".", PART_NAMES[part], NULL);
    const char *path = folder ? apr_pstrcat(pool, folder, "/", name, NULL) : NULL;
    bool is_own = path && !APR_STATUS_IS_ENOENT(apr_stat(&info, path, APR_FINFO_TYPE, pool));
    *source = sr_asset_find("conf/mail", name)->data;
    if (is_own)
        SR_TRY(sr_file_read(source, path, MAX_TEMPLATE_BYTES, pool));
    sr_error *error =
        is_own ? try_template(
                     next_order ? with_next_order(*source, "", part == HTML, pool) : *source, pool)
               : NULL;
    if (next_order)
        *source = with_next_order(*source, next_order, part == HTML, pool);
    return error ? sr_fail(pool, error->code, "%s: %s", path, error->message) : NULL;
}

sr_error *sr_templates_load(const sr_templates **result, const char *folder, apr_pool_t *pool)
{
    apr_finfo_t info;
    if (folder &&
        (apr_stat(&info, folder, APR_FINFO_TYPE, pool) != APR_SUCCESS || info.filetype != APR_DIR))
        return sr_fail(pool, SR_INVALID_PARAMETER, "%s is not a folder", folder);
    sr_templates *templates = apr_palloc(pool, sizeof *templates);
    for (int part = 0; part < PART_COUNT; part++) {
        const char *next_order = NULL;
        if (part != SUBJECT)
            SR_TRY(load_template(&next_order, folder, "next-order", part, NULL, pool));
        for (int kind = 0; kind < KIND_COUNT; kind++)
            SR_TRY(load_template(
                &templates->sources[kind][part], folder, KIND_NAMES[kind], part,
                kind == ENDED || kind == PAUSED || kind == LINK ? NULL : next_order, pool));
    }
    *result = templates;
    return NULL;
}
