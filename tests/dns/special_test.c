/* The special-purpose registries, at the edges of their blocks. */
#include <setjmp.h>
#include <stdarg.h>

#include "dns/special.h"

#include <cmocka.h>

static struct address parse(const char *text)
{
    struct address address;
    assert_true(address_from_text(text, &address));
    return address;
}

/* The addresses are parted by spaces. */
static void expect(const char *list, enum address_use use, bool contacted)
{
    for (const char *at = list; *at; at += strspn(at, " ")) {
        char text[ADDRESS_TEXT_SIZE] = "";
        size_t size = strcspn(at, " ");
        struct address address = parse(memcpy(text, at, size));
        if (address_use(&address) != use || address_is_global(&address) != contacted)
            fail_msg("%s: use %d, global %d", text, address_use(&address),
                     address_is_global(&address));
        at += size;
    }
}

static void neighbours_of_blocks_are_global(void **state)
{
    (void)state;
    expect("1.0.0.0 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 126.255.255.255 128.0.0.0 "
           "169.253.255.255 169.255.0.0 172.15.255.255 172.32.0.0 192.0.1.0 192.0.3.0 192.169.0.0 "
           "198.17.255.255 198.20.0.0 223.255.255.255 2001:200:: 2001:db7:ffff:: 2001:db9:: "
           "2003:: 3fff:1000::",
           ADDRESS_GLOBAL, true);
}

static void the_most_specific_block_decides(void **state)
{
    (void)state;
    expect("192.0.0.9 192.0.0.10 2001:1::1 2001:1::2 2001:1::3 2001:3::1 2001:4:112::1 "
           "2001:20::1 2001:3f::1",
           ADDRESS_GLOBAL, true);
    expect("192.0.0.8 192.0.0.11 192.0.0.170 2001::1 2001:1::4 2001:2::1 2001:10::1 2001:1ff::",
           ADDRESS_NOT_GLOBAL, false);
}

static void blocks_have_their_use(void **state)
{
    (void)state;
    expect("192.0.2.0 198.51.100.255 203.0.113.7 2001:db8::1 3fff:fff::1", ADDRESS_DOCUMENTATION,
           false);
    expect("10.0.0.0 100.64.0.0 100.127.255.255 127.0.0.1 169.254.1.1 172.16.0.0 172.31.255.255 "
           "192.168.0.1 ::1 fc00:: fdff::1 fe80::1 febf::1",
           ADDRESS_LOCAL_USE, false);
    expect("0.0.0.0 0.1.2.3 192.88.99.1 198.18.0.0 198.19.255.255 240.0.0.0 255.255.255.255 :: "
           "::ffff:11.0.0.1 64:ff9b:1::1 100::1 100:0:0:1::1 2002:a00:1::1 5f00::1",
           ADDRESS_NOT_GLOBAL, false);
}

static void some_unregistered_addresses_are_not_contacted(void **state)
{
    (void)state;
    expect("224.0.0.251 239.255.255.255 ff02::fb fec0::1 ::10.0.0.1 4000::1 64:ff9b::10.0.0.1 "
           "64:ff9b::127.0.0.1 64:ff9b::224.0.0.1",
           ADDRESS_GLOBAL, false);
    expect("64:ff9b::11.0.0.1", ADDRESS_GLOBAL, true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(neighbours_of_blocks_are_global),
        cmocka_unit_test(the_most_specific_block_decides),
        cmocka_unit_test(blocks_have_their_use),
        cmocka_unit_test(some_unregistered_addresses_are_not_contacted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
