/* How often a question is sent to one address. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "net/peer.h"

static unsigned tries_after(double lost, double answered, double scan_loss)
{
    return peer_tries(&(struct peer){.loss = {lost, answered}}, scan_loss);
}

/* In a scan that loses little, four tries on a path that loses 2% fail once in six million. */
static void few_answers_do_not_show_that_a_path_is_clean(void **state)
{
    (void)state;
    assert_int_equal(tries_after(0, 1, 0.001), 6);
    assert_int_equal(tries_after(0, 40, 0.001), 6);
    assert_int_equal(tries_after(0, 100, 0.001), 5);
    assert_int_equal(tries_after(0, 200, 0.001), 4);
}

static void measured_loss_earns_more_tries(void **state)
{
    (void)state;
    assert_int_equal(tries_after(10, 200, 0.001), 7);
    assert_int_equal(tries_after(0, 200, 0.05), 7);
    assert_int_equal(tries_after(100, 200, 0.001), 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(few_answers_do_not_show_that_a_path_is_clean),
        cmocka_unit_test(measured_loss_earns_more_tries),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
