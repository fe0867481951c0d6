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
    apr_array_header_t *contract_ids;
} sr_person;

/* An address also finds the other contracts of each customer who has it. */
sr_error *sr_person_find(sr_person *person, const sr_call *call, const sr_person_query *query,
                         apr_pool_t *pool);

/* 0 if they have none. */
int64_t sr_person_id(const sr_person *person);
bool sr_person_owns(const sr_person *person, int64_t contract_id);
/* Whether the text, in any form, names their id, one of their contracts, or the address. */
bool sr_person_is_named_in(const sr_person *person, const char *text);

SR_NEVER_NULL sr_error *sr_person_not_found(apr_pool_t *pool);

#endif
