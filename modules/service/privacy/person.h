/* Whose data is meant, and how it is recognised. */
#ifndef SR_SERVICE_PRIVACY_PERSON_H
#define SR_SERVICE_PRIVACY_PERSON_H

#include "service/call.h"

/* One of the four, or a customer's id with contracts. */
typedef struct sr_person_query {
    int64_t customer_id;
    const char *email;
    const apr_array_header_t *contract_ids; /* of int64_t */
    bool is_everyone;
} sr_person_query;

typedef struct sr_person {
    const sr_shop *shop;
    bool is_everyone;
    const char *email; /* the query's, or NULL */
    /* Of int64_t, ascending. An address can lead to several customers. */
    apr_array_header_t *customer_ids;
    apr_array_header_t *contract_ids; /* theirs now */
    apr_array_header_t *ever_ids;     /* those, and the ones that have been theirs */
    apr_array_header_t *sole_ids;     /* those that are SR_TIE_SOLE */
} sr_person;

/* An address also finds the other contracts of each customer who has it. */
sr_error *sr_person_find(sr_person *person, const sr_call *call, const sr_person_query *query,
                         apr_pool_t *pool);

/* 0 if they have none. */
int64_t sr_person_id(const sr_person *person);

/* Whether a row is theirs, by the customer and the contract that it stores. */
typedef enum sr_claim {
    SR_NOT_THEIRS,
    SR_THEIRS,
    /* These two have no one customer. They are never handed out, but an erasure must reach them. */
    SR_PERHAPS_THEIRS,    /* of a contract that they have had */
    SR_PERHAPS_ABOUT_THEM /* of no contract, such as an import's report: ask sr_person_is_named_in()
                           */
} sr_claim;

sr_claim sr_person_claim(const sr_person *person, int64_t customer_id, int64_t contract_id);

/* Whether the text, in any form, names their id, one of their contracts, or the address. */
bool sr_person_is_named_in(const sr_person *person, const char *text);

SR_NEVER_NULL sr_error *sr_person_not_found(apr_pool_t *pool);

#endif
