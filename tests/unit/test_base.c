#include "support.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/json/quick.h"
#include "base/text/query.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "outbox/queue.h"

TEST(decimals_keep_every_digit)
{
    static const char *const PAIRS[][2] = {
        {"9.0", "9.00"},
        {"59.963", "59.963"},
        {"0", "0.00"},
        {"007.50", "7.50"},
        {"1.5e2", "150.00"},
        {"15E-3", "0.015"},
        {"1.0000000000000000000000", "1.00"},
        {"19.989999999999998", "19.989999999999998"},
        {"999999999999999.999999999999999999", "999999999999999.999999999999999999"}};
    for (int i = 0; i < SR_COUNT(PAIRS); i++)
        assert_string_equal(sr_decimal_text(decimal(PAIRS[i][0]), 2, pool), PAIRS[i][1]);
}

TEST(what_is_not_a_decimal_is_refused)
{
    static const char *const TEXTS[] = {"",   "-1",   "1.",  ".5",   "1,50",  "1e",           "1e+",
                                        " 1", "0x10", "NaN", "1e15", "1e-19", "1e99999999999"};
    sr_decimal value = 0;
    for (int i = 0; i < SR_COUNT(TEXTS); i++)
        assert_false(sr_decimal_parse(&value, TEXTS[i]));
}

TEST(a_share_is_cut_and_cannot_overflow)
{
    sr_decimal cent = sr_decimal_unit(2);
    sr_decimal largest = SR_DECIMAL_LIMIT - 1;
    assert_decimal(sr_decimal_share(decimal("79.95"), decimal("25"), cent), "19.98");
    assert_decimal(sr_decimal_share(decimal("30"), decimal("33.333333333333333333"), cent), "9.99");
    assert_decimal(sr_decimal_share(largest, SR_DECIMAL_HUNDRED, cent), "999999999999999.99");
}

TEST(currencies_have_their_iso_digits)
{
    assert_int_equal(sr_currency_digits("USD"), 2);
    assert_int_equal(sr_currency_digits("JPY"), 0);
    assert_int_equal(sr_currency_digits("KWD"), 3);
    assert_int_equal(sr_currency_digits("USDC"), 2);
}

TEST(ids_run_from_one_to_the_largest_int64)
{
    static const char *const BAD[] = {"", "0", "-1", "+1", "1 ", "1.0", "9223372036854775808"};
    int64_t id = 0;
    assert_true(sr_id_parse(&id, "9223372036854775807"));
    assert_true(id == INT64_MAX);
    for (int i = 0; i < SR_COUNT(BAD); i++)
        assert_false(sr_id_parse(&id, BAD[i]));
}

TEST(json_numbers_come_back_as_written)
{
    static const char TEXT[] =
        "[19.99,1.10,-2.5e-3,9007199254740993,123456789012345678901,\"1.5\"]";
    assert_string_equal(sr_json_dump(json_from(TEXT), pool), TEXT);
    assert_null(sr_json_text(json_array_get(json_from(TEXT), 0), ""));
}

TEST(a_string_cannot_pose_as_a_number)
{
    static const char *const TEXTS[] = {"\"\\u00001,2\"", "{1.5:2}", "[1.5.5]", "[01.5]", "1.e5"};
    json_t *json = NULL;
    for (int i = 0; i < SR_COUNT(TEXTS); i++)
        assert_error(sr_json_parse(&json, TEXTS[i], strlen(TEXTS[i]), pool), SR_INVALID_BODY, "");
    assert_string_equal(sr_json_text(json_from("'\\\\u0000'"), ""), "\\u0000");
}

/* Each byte of the text in turn is replaced, and the text is cut there. */
TEST(the_quick_parser_takes_just_what_jansson_does_and_reads_it_alike)
{
    static const char SOUND[] =
        "{\"a\":[1,-20,true,null,{}],\"b\" : \"long enough \\\" "
        "\xc3\xa9\\u00e9\\ud83d\\ude00\\/\\n\", "
        "\"c\":{\"\\u0061\":\"plain and long text\",\"b\":\"\xf0\x9f\x98\x80\\u0001\"}}";
    assert_non_null(sr_json_own(sr_json_parse_quickly(SOUND, strlen(SOUND), 3).value, pool));
    assert_null(sr_json_parse_quickly(SOUND, strlen(SOUND), 2).value);
    for (size_t at = 0; at < strlen(SOUND); at++) {
        assert_null(sr_json_parse_quickly(apr_pmemdup(pool, SOUND, at), at, 3).value);
        /* jansson passes over a NUL after a number or a word. */
        for (int byte = 1; byte <= UCHAR_MAX; byte++) {
            char *text = apr_pmemdup(pool, SOUND, strlen(SOUND));
            text[at] = (char)byte;
            json_t *quick = sr_json_own(sr_json_parse_quickly(text, strlen(SOUND), 3).value, pool);
            json_t *slow =
                sr_json_own(json_loadb(text, strlen(SOUND), JSON_REJECT_DUPLICATES, NULL), pool);
            bool has_real = json_is_real(json_array_get(json_object_get(slow, "a"), 0));
            assert_true((!quick && !slow) || has_real || json_equal(quick, slow));
        }
    }
}

TEST(the_size_of_json_counts_values_and_containers_fourfold)
{
    static const struct {
        const char *text;
        int size;
    } CASES[] = {{"1", 1},
                 {" [ ] ", 4},
                 {"[[],{}]", 12},
                 {"{\"a\":1,\"b\":[2]}", 10},
                 {"[\"[,\\\",{\"]", 5},
                 {"a,[b,c],d", 1},
                 {"[1] [2]", 5},
                 {"[\"\\", 5}};
    for (int i = 0; i < SR_COUNT(CASES); i++)
        assert_int_equal(sr_json_size(CASES[i].text, strlen(CASES[i].text)), CASES[i].size);
}

TEST(quoting_makes_any_bytes_valid_json)
{
    sr_buffer *text = sr_buffer_make(pool, 0);
    sr_put_quoted(text, "a\"\\\n\x01\xc3\xa9\xff\xed\xa0\x80");
    assert_string_equal(text->data, "\"a\\\"\\\\\\n\\u0001\xc3\xa9\\ufffd\\ufffd\\ufffd\\ufffd\"");
}

TEST(times_need_a_real_date_and_a_zone)
{
    static const char *const BAD[] = {
        "2026-02-05T09:00:00",   "2026-02-29", "05/02/2026", "2026-02-05T24:00:00Z",
        "2026-02-05T09:00:00Zx", "2026-02"};
    apr_time_t time = 0;
    assert_true(sr_time_parse(&time, "2024-02-29T23:30:00.25-01:00"));
    assert_string_equal(sr_time_text(time, pool), "2024-03-01T00:30:00Z");
    assert_int_equal(apr_time_usec(time), 250000);
    assert_true(sr_time_parse(&time, "9999-12-31T23:59:59.99-11:00"));
    assert_string_equal(sr_time_text(time, pool), "9999-12-31T23:59:59Z");
    for (int i = 0; i < SR_COUNT(BAD); i++)
        assert_false(sr_time_parse(&time, BAD[i]));
}

TEST(updated_at_advances_within_one_second)
{
    const apr_time_t second = apr_time_from_sec(100);
    assert_int_equal(sr_time_advance(second, apr_time_make(200, 5)), apr_time_from_sec(200));
    assert_int_equal(sr_time_advance(second, second + 250999), second + 250000);
    assert_int_equal(sr_time_advance(second, second + 5), second + 5);
    assert_int_equal(sr_time_advance(second + 5, second + 5), second + 6);
    assert_int_equal(sr_time_advance(second, apr_time_from_sec(50)), second + 1000);
    assert_string_equal(sr_precise_time_text(second, pool), "1970-01-01T00:01:40Z");
    assert_string_equal(sr_precise_time_text(second + 50000, pool), "1970-01-01T00:01:40.050Z");
    assert_string_equal(sr_precise_time_text(second + 5, pool), "1970-01-01T00:01:40.000005Z");
}

TEST(case_is_folded_beyond_ascii)
{
    assert_true(sr_text_equal_folded("ÉTÉ Box", "été bOX"));
    assert_false(sr_text_equal_folded("box", "boxes"));
}

TEST(a_bare_parameter_is_empty_and_repeats_are_seen)
{
    sr_query *query = NULL;
    int64_t id = 0;
    apr_array_header_t *ids = NULL;
    must(sr_query_parse(&query, "bare&twice=1&twice=2&list=1,+2&list=&list=3&nul=%00", pool));
    assert_error(sr_query_id(&id, query, "bare"), SR_INVALID_PARAMETER, "bare");
    assert_error(sr_query_id(&id, query, "twice"), SR_INVALID_PARAMETER, "given twice");
    assert_error(sr_query_id(&id, query, "nul"), SR_INVALID_PARAMETER, "%00");
    must(sr_query_id_list(&ids, query, "list"));
    assert_int_equal(ids->nelts, 3);
    assert_memory_equal(ids->elts, ((int64_t[]){1, 2, 3}), 3 * sizeof(int64_t));
}

TEST(retries_start_near_five_seconds_and_level_off_near_six_hours)
{
    for (int i = 0; i < 100; i++) {
        assert_in_range(sr_retry_delay(1), apr_time_from_sec(4), apr_time_from_sec(6));
        assert_in_range(sr_retry_delay(3), apr_time_from_sec(36), apr_time_from_sec(54));
        assert_in_range(sr_retry_delay(1000), apr_time_from_sec(17280), apr_time_from_sec(25920));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(decimals_keep_every_digit),
        CASE(what_is_not_a_decimal_is_refused),
        CASE(a_share_is_cut_and_cannot_overflow),
        CASE(currencies_have_their_iso_digits),
        CASE(ids_run_from_one_to_the_largest_int64),
        CASE(json_numbers_come_back_as_written),
        CASE(a_string_cannot_pose_as_a_number),
        CASE(the_quick_parser_takes_just_what_jansson_does_and_reads_it_alike),
        CASE(the_size_of_json_counts_values_and_containers_fourfold),
        CASE(quoting_makes_any_bytes_valid_json),
        CASE(times_need_a_real_date_and_a_zone),
        CASE(updated_at_advances_within_one_second),
        CASE(case_is_folded_beyond_ascii),
        CASE(a_bare_parameter_is_empty_and_repeats_are_seen),
        CASE(retries_start_near_five_seconds_and_level_off_near_six_hours),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
