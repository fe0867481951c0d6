/* The gate, on a real store. These call the use cases, since most have no route for a shopper. */
#include <apr_file_io.h>
#include <apr_strings.h>
#include <stdlib.h>

#include "backends/database/backend.h"
#include "base/text/encoding.h"
#include "service/bulk/jobs.h"
#include "service/deliveries.h"
#include "service/import/import.h"
#include "service/lists.h"
#include "service/lookups.h"
#include "service/privacy/disclosure.h"
#include "service/privacy/erasure.h"
#include "service/removals.h"
#include "support.h"

#define SHOP_CASE(name) cmocka_unit_test_setup_teardown(name, open_shop, close_shop)

static const sr_principal KEY = {SR_PRINCIPAL_KEY, "billing"};
static const sr_principal OTHER_KEY = {SR_PRINCIPAL_KEY, "support"};
static const sr_principal STAFF = {SR_PRINCIPAL_STAFF, "billing"};
static const sr_principal OWNER = {SR_PRINCIPAL_SHOPPER, "71"};
static const sr_principal STRANGER = {SR_PRINCIPAL_SHOPPER, "711"};
static const sr_portal PORTAL = {.allowed = ~0U};
static const sr_page PAGE = {.size = 10};

static sr_shop shop;
static sr_shop_counters counters;
static char *folder;
static apr_pool_t *store_pool;

static sr_call call_by(sr_principal principal, const char *key)
{
    return (sr_call){.shop = &shop,
                     .principal = principal,
                     .idempotency_key =
                         key ? sr_scoped_idempotency_key(&principal, key, pool) : NULL,
                     .fingerprint = "the same"};
}

static sr_error *upload(const sr_call *call, const char *text)
{
    apr_file_t *file = NULL;
    sr_import_source source = {.name = "test"};
    const char *json = sr_json_dump(json_from(text), pool);
    must(sr_temp_file(&file, pool));
    must(sr_temp_file_write(file, json, strlen(json), pool));
    must(sr_scanner_open(&source.scanner, file, pool));
    return sr_import_upload(&(sr_answer){0}, call,
                            &(sr_import){.sources = &source, .source_count = 1, .is_forced = true},
                            pool);
}

static void push(int contract_id, const char *customer)
{
    sr_call call = call_by(KEY, NULL);
    must(upload(&call,
                apr_psprintf(pool,
                             "{'contracts':[{'id':%d,'currencyCode':'USD','customer':%s,'lines':["
                             "{'id':'a','quantity':1,'currentPrice':'1.00'},"
                             "{'id':'b','quantity':1,'currentPrice':'2.00'},"
                             "{'id':'c','quantity':1,'currentPrice':'4.00'}]}]}",
                             contract_id, customer)));
}

static int open_shop(void **state)
{
    const char *temporary = NULL;
    if (open_pool(state) || apr_temp_dir_get(&temporary, pool) ||
        apr_pool_create(&store_pool, pool))
        return 1;
    folder = mkdtemp(apr_pstrcat(pool, temporary, "/subremove-unit-XXXXXX", NULL));
    shop = (sr_shop){.domain = "example.com",
                     .backend = &SR_DATABASE_BACKEND,
                     .undo_window = apr_time_from_sec(3600),
                     .restore_window = apr_time_from_sec(3600),
                     .max_vacuum_bytes = INT32_MAX,
                     .portal = &PORTAL,
                     .counters = &counters};
    must(sr_store_create(&shop.store, apr_pstrcat(pool, folder, "/db", NULL), apr_time_from_sec(60),
                         store_pool));
    must(sr_store_migrate(&(sr_migration){0}, shop.store, pool));
    push(1, "{'id':71}");
    push(2, "null");
    return 0;
}

static int close_shop(void **state)
{
    static const char *const FILES[] = {"/db", "/db-wal", "/db-shm", "/db-lock"};
    apr_pool_destroy(store_pool);
    for (int i = 0; i < SR_COUNT(FILES); i++)
        apr_file_remove(apr_pstrcat(pool, folder, FILES[i], NULL), pool);
    apr_dir_remove(folder, pool);
    return close_pool(state);
}

static sr_error *remove_line(sr_answer *answer, sr_call call, int64_t contract_id, const char *line)
{
    *answer = (sr_answer){0};
    return sr_apply_edit(answer, &call,
                         &(sr_edit_request){contract_id, {.ids = &line, .count = 1}, false}, pool);
}

static json_t *json_of(const sr_answer *answer)
{
    json_t *json = NULL;
    must(sr_json_parse(&json, answer->body, answer->length, pool));
    return json;
}

static const char *stored_text(const char *sql)
{
    sr_rows rows;
    must(sr_store_select(&rows, shop.store, sql, SR_NO_ARGS, pool));
    assert_int_equal(rows.count, 1);
    return rows.cells[0].text;
}

TEST(a_shopper_reaches_their_own_contract_and_no_other)
{
    static const struct {
        const sr_principal *who;
        int id;
    } CLOSED[] = {{&STRANGER, 1}, {&OWNER, 2}, {&OWNER, 3}};
    sr_answer answer;
    for (sr_lookup what = 0; what < SR_LOOK_UP_GROUP; what++) {
        sr_call call = call_by(OWNER, NULL);
        must(sr_look_up(&answer, &call, what, 1, pool));
        for (int i = 0; i < SR_COUNT(CLOSED); i++) {
            call = call_by(*CLOSED[i].who, NULL);
            assert_error(sr_look_up(&answer, &call, what, CLOSED[i].id, pool),
                         SR_CONTRACT_NOT_FOUND, "There is no contract");
        }
    }
    for (int i = 0; i < 2 * SR_COUNT(CLOSED); i++) {
        sr_call call = call_by(*CLOSED[i / 2].who, NULL);
        sr_one_off one_off = {.contract_id = CLOSED[i / 2].id};
        call.is_dry_run = i % 2;
        assert_error(remove_line(&answer, call, one_off.contract_id, LINE("a")),
                     SR_CONTRACT_NOT_FOUND, "There is no contract");
        assert_error(sr_remove_one_off(&answer, &call, &one_off, pool), SR_CONTRACT_NOT_FOUND, "");
        assert_error(sr_add_one_off(&answer, &call, &one_off, pool), SR_CONTRACT_NOT_FOUND, "");
    }
    assert_string_equal(stored_text("SELECT COUNT(*) || '' FROM changes"), "0");
    must(remove_line(&answer, call_by(OWNER, NULL), 1, LINE("a")));
    assert_int_equal(answer.status, 200);
}

TEST(so_it_is_with_customers_and_removals)
{
    sr_call owner = call_by(OWNER, NULL);
    sr_call stranger = call_by(STRANGER, NULL);
    sr_answer answer;
    must(sr_look_up_customer(&answer, &owner, 71, 0, pool));
    assert_error(sr_look_up_customer(&answer, &stranger, 71, 0, pool), SR_CUSTOMER_NOT_FOUND, "");
    assert_error(sr_look_up_customer_attempts(&answer, &stranger, 71, 0, pool),
                 SR_CUSTOMER_NOT_FOUND, "");
    must(remove_line(&answer, owner, 1, LINE("a")));
    const char *id = sr_json_text(json_of(&answer), "removal.id");
    assert_error(sr_put_back(&answer, &stranger,
                             &(sr_put_back_request){.removal_id = id, .is_undo = true}, pool),
                 SR_UNDO_UNAVAILABLE, "There is no removal");
    assert_error(sr_put_back(&answer, &stranger,
                             &(sr_put_back_request){.removal_id = "none", .is_undo = true}, pool),
                 SR_UNDO_UNAVAILABLE, "There is no removal");
    must(sr_put_back(&answer, &owner, &(sr_put_back_request){.removal_id = id, .is_undo = true},
                     pool));
    assert_int_equal(answer.status, 200);
}

static sr_code restore(sr_principal who, const sr_answer *removal)
{
    sr_call call = call_by(who, NULL);
    sr_answer answer = {0};
    sr_error *error = sr_put_back(
        &answer, &call,
        &(sr_put_back_request){.removal_id = sr_json_text(json_of(removal), "removal.id")}, pool);
    return error ? error->code : answer.code;
}

TEST(a_shopper_restores_their_own_removal_until_the_next_billing)
{
    sr_call key = call_by(KEY, NULL);
    sr_call owner = call_by(OWNER, NULL);
    const char *line = LINE("c");
    sr_answer by_shop;
    sr_answer own;
    sr_answer lowering = {0};
    must(upload(&key, "{'contracts':[{'id':1,'currencyCode':'USD','customer':{'id':71},'lines':["
                      "{'id':'a','quantity':1,'currentPrice':'1.00'},"
                      "{'id':'b','quantity':1,'currentPrice':'2.00'},"
                      "{'id':'c','quantity':3,'currentPrice':'4.00'}]}]}"));
    must(remove_line(&by_shop, key, 1, LINE("a")));
    must(remove_line(&own, owner, 1, LINE("b")));
    assert_int_equal(restore(OWNER, &by_shop), SR_UNDO_UNAVAILABLE);
    assert_int_equal(restore(STRANGER, &own), SR_UNDO_UNAVAILABLE);
    assert_int_equal(restore(OWNER, &own), SR_OK);

    must(remove_line(&own, owner, 1, LINE("b")));
    sr_edit edit = {.kind = SR_EDIT_LOWER, .ids = &line, .quantities = &(int64_t){1}, .count = 1};
    must(sr_apply_edit(&lowering, &owner, &(sr_edit_request){1, edit, true}, pool));
    must(upload(&key, "{'billingAttempts':[{'id':1,'contractId':1,'status':'SUCCESS',"
                      "'billingDate':'2030-01-01'}]}"));
    assert_int_equal(restore(OWNER, &own), SR_ALREADY_BILLED);
    assert_int_equal(restore(OWNER, &lowering), SR_OK);
    assert_int_equal(restore(KEY, &own), SR_OK);
}

TEST(all_else_is_closed_to_a_shopper)
{
    sr_call call = call_by(OWNER, NULL);
    sr_answer answer = {0};
    sr_bulk_job job = {0};
    apr_array_header_t *ids = apr_array_make(pool, 1, sizeof(int64_t));
    APR_ARRAY_PUSH(ids, int64_t) = 1;
    sr_error *const errors[] = {
        sr_look_up(&answer, &call, SR_LOOK_UP_GROUP, 1, pool),
        sr_look_up(&answer, &call, SR_LOOK_UP_ALL_GROUPS, 0, pool),
        sr_list_contracts(&answer, &call, &(sr_contract_filter){0}, &PAGE, pool),
        sr_list_contracts(&answer, &call, &(sr_contract_filter){.customer_id = 71}, &PAGE, pool),
        sr_list_activity(&answer, &call, &(sr_activity_filter){0}, &PAGE, pool),
        sr_list_outbox(&answer, &call, &(sr_outbox_filter){0}, &PAGE, pool),
        sr_list_products(&answer, &call, "a", pool),
        sr_remove_from_all_groups(&answer, &call, (sr_member_ids){ids, ids}, pool),
        sr_retry_delivery(&answer, &call, 1, pool),
        sr_discard_delivery(&answer, &call, 1, pool),
        sr_bulk_create(&answer, &job, &call, json_from("{'variantIds':[1]}"), pool),
        sr_bulk_act(&answer, &job, &call, &(sr_job_order){.job_id = 1}, pool),
        sr_bulk_get(&job, &call, 1, pool),
        sr_bulk_list(&ids, &(int64_t){0}, &call, &PAGE, pool),
        sr_disclose_customer(&answer, &call, 71, pool),
        sr_erase_customer(&answer, &call, 71, pool),
        upload(&call, "{'contracts':[]}")};
    for (int i = 0; i < SR_COUNT(errors); i++)
        assert_error(errors[i], SR_FORBIDDEN, "only their own");
}

/* The back end is called as the gate would have left the call just before the push. */
TEST(a_contract_that_changes_owner_after_the_gate_is_neither_changed_nor_replayed)
{
    const char *line = LINE("a");
    sr_edit_request request = {1, {.ids = &line, .count = 1}, false};
    sr_answer answer;
    must(remove_line(&answer, call_by(OWNER, "first"), 1, line));
    push(1, "{'id':711}");
    assert_error(remove_line(&answer, call_by(OWNER, "first"), 1, line), SR_CONTRACT_NOT_FOUND, "");
    for (int i = 0; i < 2; i++) {
        sr_call admitted = call_by(OWNER, i ? "first" : NULL);
        admitted.contract_id = 1;
        assert_error(shop.backend->apply_edit(&answer, &admitted, &request, pool),
                     SR_CONTRACT_NOT_FOUND, "");
    }
    assert_string_equal(stored_text("SELECT COUNT(*) || '' FROM changes"), "1");
}

TEST(api_keys_share_idempotency_keys_and_nobody_else_does)
{
    sr_answer answer;
    must(remove_line(&answer, call_by(KEY, "k"), 1, LINE("a")));
    must(remove_line(&answer, call_by(OTHER_KEY, "k"), 1, LINE("a")));
    assert_true(answer.is_replay);
    for (int i = 0; i < 4; i++) {
        must(remove_line(&answer, call_by(i < 2 ? STAFF : OWNER, "k"), 1, LINE("a")));
        assert_int_equal(answer.code, SR_LINE_NOT_FOUND);
        assert_int_equal(answer.is_replay, i % 2);
    }
}

TEST(a_change_says_who_and_why_until_the_customer_is_erased)
{
    sr_call key = call_by(KEY, NULL);
    sr_call owner = call_by(OWNER, NULL);
    sr_answer answer;
    owner.reason = "moving house";
    must(remove_line(&answer, call_by(STAFF, NULL), 1, LINE("a")));
    must(remove_line(&answer, owner, 1, LINE("b")));
    const char *const expected[][2] = {{"MERCHANT_PORTAL", "billing"}, {"CUSTOMER_PORTAL", "71"}};
    for (int i = 0; i < SR_COUNT(expected); i++) {
        must(sr_list_activity(&answer, &key, &(sr_activity_filter){.source = expected[i][0]}, &PAGE,
                              pool));
        assert_int_equal(answer.total_count, 1);
        const json_t *row = json_array_get(json_of(&answer), 0);
        assert_string_equal(sr_json_text(row, "eventSource"), expected[i][0]);
        assert_string_equal(sr_json_text(row, "activityBy"), expected[i][1]);
    }
    const char *sql =
        "SELECT c.actor || ' ' || c.reason || ' ' || a.actor FROM changes c, activity a "
        "WHERE c.seq = 2 AND a.id = 2";
    assert_string_equal(stored_text(sql), "shopper:71 moving house shopper:71");
    answer = (sr_answer){0};
    must(sr_erase_customer(&answer, &key, 71, pool));
    assert_string_equal(stored_text(sql), "shopper:  shopper:");
    assert_error(sr_look_up(&answer, &owner, SR_LOOK_UP_CONTRACT, 1, pool), SR_CONTRACT_NOT_FOUND,
                 "");
}

TEST(a_principal_survives_being_stored)
{
    const sr_principal principals[] = {KEY, STAFF, OWNER, {SR_PRINCIPAL_STAFF, "shopper:71"}};
    for (int i = 0; i < SR_COUNT(principals); i++) {
        sr_principal read = sr_principal_of(sr_actor_of(&principals[i], pool));
        assert_int_equal(read.kind, principals[i].kind);
        assert_string_equal(read.name, principals[i].name);
    }
    assert_int_equal(sr_principal_of(sr_actor_of(&(sr_principal){0}, pool)).kind,
                     SR_PRINCIPAL_SYSTEM);
    assert_false(sr_principal_reaches(&(sr_principal){SR_PRINCIPAL_SHOPPER, ""}, 0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOP_CASE(a_shopper_reaches_their_own_contract_and_no_other),
        SHOP_CASE(so_it_is_with_customers_and_removals),
        SHOP_CASE(a_shopper_restores_their_own_removal_until_the_next_billing),
        SHOP_CASE(all_else_is_closed_to_a_shopper),
        SHOP_CASE(a_contract_that_changes_owner_after_the_gate_is_neither_changed_nor_replayed),
        SHOP_CASE(api_keys_share_idempotency_keys_and_nobody_else_does),
        SHOP_CASE(a_change_says_who_and_why_until_the_customer_is_erased),
        CASE(a_principal_survives_being_stored)};
    /* apr_dbd cannot be started twice, so APR stays up between the tests. */
    apr_initialize();
    int failures = cmocka_run_group_tests_name("access", tests, NULL, NULL);
    apr_terminate();
    return failures;
}
