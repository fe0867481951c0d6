#include "service/privacy/person.h"

#include <apr_lib.h>
#include <stdlib.h>
#include <string.h>

#include "base/id.h"
#include "service/access.h"
#include "store/tables/owners.h"

typedef struct search {
    sr_person *person;
    const sr_person_query *query;
} search;

static void add_contracts(sr_person *person, const sr_rows *rows)
{
    for (int i = 0; i < rows->count; i++) {
        const sr_value *row = sr_row(rows, i);
        APR_ARRAY_PUSH(row[2].number == SR_TIE_PAST ? person->ever_ids : person->contract_ids,
                       int64_t) = row[0].number;
        if (row[2].number == SR_TIE_SOLE)
            APR_ARRAY_PUSH(person->sole_ids, int64_t) = row[0].number;
    }
}

static sr_error *find(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_person *person = ((search *)baton)->person;
    const sr_person_query *query = ((search *)baton)->query;
    const char *shop = person->shop->domain;
    apr_array_header_t *customers = person->customer_ids = apr_array_make(pool, 1, sizeof(int64_t));
    apr_array_header_t *contracts = person->contract_ids = apr_array_make(pool, 4, sizeof(int64_t));
    person->ever_ids = apr_array_make(pool, 4, sizeof(int64_t));
    person->sole_ids = apr_array_make(pool, 0, sizeof(int64_t));
    sr_rows rows = {0};
    APR_ARRAY_PUSH(customers, int64_t) = query->customer_id;
    if (query->contract_ids)
        apr_array_cat(contracts, query->contract_ids);
    if (query->is_everyone)
        SR_TRY(sr_contracts_of_everyone(contracts, db, shop, pool));
    if (person->email)
        SR_TRY(sr_contracts_of_email(&rows, db, shop, person->email, pool));
    add_contracts(person, &rows);
    for (int i = 0; i < rows.count; i++)
        APR_ARRAY_PUSH(customers, int64_t) = sr_row(&rows, i)[1].number;
    sr_ids_sort(customers);
    for (int i = 0; i < customers->nelts; i++) {
        SR_TRY(
            sr_contracts_of_customer(&rows, db, shop, APR_ARRAY_IDX(customers, i, int64_t), pool));
        add_contracts(person, &rows);
    }
    apr_array_cat(person->ever_ids, contracts);
    sr_ids_sort(contracts);
    sr_ids_sort(person->ever_ids);
    sr_ids_sort(person->sole_ids);
    return NULL;
}

sr_error *sr_person_find(sr_person *person, const sr_call *call, const sr_person_query *query,
                         apr_pool_t *pool)
{
    const char *email = sr_text_fold(sr_text_trim(sr_text_or(query->email, ""), pool), pool);
    *person = (sr_person){
        .shop = call->shop, .is_everyone = query->is_everyone, .email = sr_text_or(email, NULL)};
    return sr_access_snapshot(call, find, &(search){person, query}, pool);
}

int64_t sr_person_id(const sr_person *person)
{
    return person->customer_ids->nelts > 0 ? APR_ARRAY_IDX(person->customer_ids, 0, int64_t) : 0;
}

/* A gateway may learn whose a contract is only after it has written rows about it. */
sr_claim sr_person_claim(const sr_person *person, int64_t customer_id, int64_t contract_id)
{
    if (person->is_everyone)
        return SR_THEIRS;
    if (customer_id && customer_id != SR_SEVERAL_CUSTOMERS)
        return sr_ids_have(person->customer_ids, customer_id) ? SR_THEIRS : SR_NOT_THEIRS;
    if (!contract_id)
        return SR_PERHAPS_ABOUT_THEM;
    if (!customer_id && sr_ids_have(person->sole_ids, contract_id))
        return SR_THEIRS;
    return sr_ids_have(person->ever_ids, contract_id) ? SR_PERHAPS_THEIRS : SR_NOT_THEIRS;
}

/* As in Customer/1, customers/1 and "customerId": "1". With `in_prose`, also "contract 1". */
static bool names_id(const char *text, const char *word, bool in_prose,
                     const apr_array_header_t *ids)
{
    for (text = strcasestr(text, word); text; text = strcasestr(text, word)) {
        text += strlen(word);
        text += sr_text_starts_with(text, "s/");
        text += strncasecmp(text, "id", 2) == 0 ? 2 : 0;
        size_t gap = strspn(text, "\\/\": ");
        if (apr_isdigit(text[gap]) && (in_prose ? gap > 0 : strcspn(text, "/:") < gap) &&
            sr_ids_have(ids, strtoll(text + gap, NULL, 10)))
            return true;
    }
    return false;
}

/* Not as part of a longer one. */
static bool names_address(const char *text, const char *email)
{
    for (const char *at = strcasestr(text, email); at; at = strcasestr(at + 1, email)) {
        const char *end = at + strlen(email);
        end += *end == '.';
        if ((at == text || !(apr_isalnum(at[-1]) || strchr("._+-", at[-1]))) &&
            !apr_isalnum(*end) && *end != '-')
            return true;
    }
    return false;
}

bool sr_person_is_named_in(const sr_person *person, const char *text)
{
    return names_id(text, "contract", true, person->ever_ids) ||
           names_id(text, "customer", false, person->customer_ids) ||
           (person->email && names_address(text, person->email));
}

sr_error *sr_person_not_found(apr_pool_t *pool)
{
    return sr_fail(pool, SR_CUSTOMER_NOT_FOUND, "No data is stored for that customer.");
}
