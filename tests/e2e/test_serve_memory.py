"""The server's memory does not grow with the number of tests."""

from concurrent.futures import ThreadPoolExecutor

from serving import NO_CLIENT_LIMITS, serving

TESTS = 10000
GROWTH_MAX_KIB = 1536  # a leak of 200 bytes a test would exceed it


def test_memory_is_flat(zonesweep, tld):
    domains = [name for name in tld.domains if name != "dead-server.example"]
    fifth = [domains[i % len(domains)] for i in range(TESTS // 5)]
    sizes = []
    with serving(zonesweep, *tld.options, *NO_CLIENT_LIMITS) as server, \
            ThreadPoolExecutor(8) as pool:
        for _ in range(5):
            assert set(pool.map(lambda name: server.test(name)["state"], fifth)) == {"done"}
            sizes.append(server.memory_kib())
    print("resident KiB after each fifth:", sizes)
    assert sizes[-1] - sizes[0] < GROWTH_MAX_KIB
