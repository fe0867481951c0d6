/* The waiting room, with its places filled as other children would leave them. */
#include "support.h"

#include "base/time/timestamp.h"
#include "base/wait.h"

enum {
    DATABASE = 1,
    UPSTREAM = 2,
    TAG_BITS = 24
};

static sr_waiting_room room;

static void fill_room(int64_t dependency, apr_interval_time_t lease)
{
    memset(&room, 0, sizeof room);
    room.places[0] = (uint64_t)apr_time_as_msec(sr_monotonic_now() + lease) << TAG_BITS |
                     (uint64_t)dependency << 1 | 1;
    sr_waits_govern((sr_wait_policy){.room = &room, .place_count = 1});
}

static void a_full_room_refuses_only_what_has_stalled(void **state)
{
    (void)state;
    fill_room(UPSTREAM, apr_time_from_sec(600));
    assert_non_null(sr_wait_begin(UPSTREAM));
    assert_null(sr_wait_begin(DATABASE));
    assert_non_null(sr_wait_sleep(apr_time_from_sec(60)));
    sr_wait_end();
    assert_non_null(sr_wait_begin(DATABASE));
}

static void a_dead_childs_place_is_taken_and_given_back(void **state)
{
    (void)state;
    fill_room(UPSTREAM, -apr_time_from_sec(1));
    assert_null(sr_wait_begin(UPSTREAM));
    assert_null(sr_wait_sleep(SR_STALL_TIME + SR_WAIT_TICK));
    sr_wait_end();
    assert_int_equal(room.places[0], 0);
}

static void a_commit_needs_a_place_unless_others_have_them_all(void **state)
{
    (void)state;
    fill_room(UPSTREAM, apr_time_from_sec(600));
    assert_non_null(sr_wait_insist(UPSTREAM));
    assert_null(sr_wait_insist(DATABASE));
    assert_null(sr_wait_begin(DATABASE));
    sr_wait_note_timeout();
    assert_null(sr_wait_sleep(SR_STALL_TIME + SR_WAIT_TICK));
    sr_wait_relent();
    assert_non_null(sr_wait_check());
    sr_wait_end();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_room_refuses_only_what_has_stalled),
        cmocka_unit_test(a_dead_childs_place_is_taken_and_given_back),
        cmocka_unit_test(a_commit_needs_a_place_unless_others_have_them_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
