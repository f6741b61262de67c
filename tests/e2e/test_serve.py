"""Tests through the JSON API: their results, their limits and the guards around them."""

import contextlib
import json
import socket
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from serving import NO_CLIENT_LIMITS, refusal, serving, tags

pytestmark = pytest.mark.sanitize
SLOW = "dead-server.example"  # with PATIENT, its test runs until the server stops
PATIENT = ["--timeout", "60"]


@pytest.fixture(scope="module")
def server(zonesweep, tld, tmp_path_factory):
    excluded = tmp_path_factory.mktemp("serve") / "excluded"
    excluded.write_text("opted-out.example\n")
    with serving(zonesweep, *tld.options, *NO_CLIENT_LIMITS, "--exclude", excluded,
                 "--allow-host", "DNS.example") as running:
        yield running


@pytest.fixture(scope="module")
def scanned(results):
    return {record["domain"]: record for record in map(json.loads, results.open())}


def connect(server):
    return socket.create_connection(("127.0.0.1", server.port), 30)


def test_a_test_gives_the_record_of_a_scan_with_sentences_and_the_chain(server, scanned):
    started = server.start("Expired.example.")
    assert (started.status, started.body["state"], started.body["record"]) == (202, "running", None)
    test = server.wait(started.body)
    assert test["record"]["messages"] == scanned["expired.example"]["messages"]
    assert server.ask(started.headers["Location"] + "/record").body == test["record"]
    assert test["progress"]["done"] == test["progress"]["total"] > 50
    assert test["findings"][0]["level"] == "ERROR"
    assert all(one["advice"] and "{" not in one["message"] for one in test["findings"])
    chain = test["chain"]
    assert {key["keytag"] for key in chain["keys"]} == \
        {key["keytag"] for key in test["record"]["facts"]["keys"]} >= {chain["ds"][0]["keytag"]}
    assert {(one["covers"], one["in_force"]) for one in chain["signatures"]} == \
        {("DNSKEY", False), ("SOA", False)}


def test_findings_show_while_the_test_runs(server):
    test = server.start(SLOW, level="info").body
    while test["state"] == "running" and not test["findings"]:
        time.sleep(0.05)
        test = server.ask(f"/api/v1/tests/{test['id']}").body
    assert test["state"] == "running"
    assert 0 < test["progress"]["done"] < test["progress"]["total"]
    assert tags(test) < tags(server.wait(test))


def test_a_repair_shows_at_once(server, next_night):
    assert server.test("repaired.example")["record"]["outcome"] == "fail"
    assert "B01_NO_CHILD" in tags(server.test("arrives.example"))
    with next_night():
        assert server.test("repaired.example")["record"]["outcome"] == "pass"
        assert server.test("arrives.example")["record"]["outcome"] == "pass"


def test_given_servers_change_no_other_test(server):
    found = server.ask("/api/v1/delegation", {"domain": "healthy.example"}).body
    assert server.test(**found)["record"]["outcome"] == "pass"
    other = server.ask("/api/v1/delegation", {"domain": "one-server.example"}).body
    address = other["nameservers"][0].split("/")[1]
    wrong = [f"{one.split('/')[0]}/{address}" for one in found["nameservers"]]
    pair = [server.start("healthy.example", nameservers=wrong), server.start("healthy.example")]
    given, plain = (server.wait(reply.body)["record"] for reply in pair)
    assert (given["parent_source"], given["outcome"]) == ("given", "fail")
    assert plain["outcome"] == server.test("healthy.example")["record"]["outcome"] == "pass"
    assert server.ask("/api/v1/delegation", {"domain": "absent.example"}).body == \
        {"domain": "absent.example", "nameservers": [], "ds": []}


@pytest.mark.namespace
@pytest.mark.parametrize("allowed", [False, True])
def test_only_the_operator_can_open_private_addresses(zonesweep, tld, allowed):
    with socket.socket(type=socket.SOCK_DGRAM) as mock, \
            serving(zonesweep, *tld.options, "--tries", "1",
                    *["--allow-private"] * allowed) as server:
        mock.bind(("127.0.0.99", tld.port))
        mock.setblocking(False)
        server.test("healthy.example", tests=["basic02"],
                    nameservers=["a.example/127.0.0.99", "b.example/::ffff:127.0.0.99"])
        with contextlib.nullcontext() if allowed else pytest.raises(BlockingIOError):
            assert b"healthy" in mock.recv(512)


@pytest.mark.parametrize("body, status, code, field", [
    (b"", 400, "bad_request", None),
    (b"[" * 10000, 400, "bad_request", None),
    ({"domain": "healthy.example\0"}, 400, "bad_request", None),
    ({"domain": "healthy.example", "allow_private": True}, 400, "bad_request", None),
    ({"domain": 7}, 400, "bad_request", "domain"),
    ({"domain": "a b.example"}, 400, "bad_name", "domain"),
    ({"domain": "https://shop.opted-out.example/"}, 403, "excluded", "domain"),
    ({"domain": "healthy.example", "ds": ["1,2"]}, 400, "bad_request", "ds"),
    ({"domain": "healthy.example", "nameservers": "a.example"}, 400, "bad_request", "nameservers"),
    ({"domain": "healthy.example", "tests": ["zone99"]}, 400, "bad_request", "tests"),
    ({"domain": "x" * 20000}, 413, "too_large", None),
], ids=lambda value: str(value)[:50])
def test_a_bad_order_is_refused(server, body, status, code, field):
    for path in "/api/v1/tests", "/api/v1/delegation":
        reply = server.ask(path, body)
        assert (*refusal(reply), reply.body["error"]["field"]) == (status, code, field)


def test_other_sites_are_refused(server):
    def start(**headers):
        return server.start("healthy.example", {k.replace("_", "-"): v for k, v in headers.items()})

    assert refusal(server.ask("/", headers={"Host": "other.example"})) == (421, "unknown_host")
    assert refusal(start(Origin="http://other.example")) == (403, "cross_site")
    assert refusal(start(Sec_Fetch_Site="same-site")) == (403, "cross_site")
    assert refusal(start(Content_Type="text/plain")) == (415, "bad_media_type")
    assert start(Host="dns.example", Origin="https://dns.example").status == 202
    assert refusal(server.ask("/api/v1/tests", method="OPTIONS")) == (405, "bad_method")


def test_only_the_built_in_files_are_served_under_a_strict_policy(server, tld):
    for file in (Path(__file__).parents[2] / "data/web").iterdir():
        reply = server.ask(f"/static/{file.name}")
        assert reply.body == file.read_bytes()
        policy = reply.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "unsafe" not in policy
    for path in str(tld.zone), f"/static/{tld.zone}", f"/static/{'../' * 9}{tld.zone}", "/report":
        assert server.ask(path).status == 404
    assert refusal(server.ask("/api/v1/results/stats")) == (404, "no_results")
    with connect(server) as link:
        link.sendall(b"HEAD / HTTP/1.0\r\nHost: localhost\r\n\r\n")
        assert link.makefile("rb").read().endswith(b"\r\n\r\n")


@pytest.mark.parametrize("head", [b"Content-Length: 1000000\r\n\r\n", b"X: " + b"x" * 20000])
def test_a_huge_request_is_not_read(server, head):
    with connect(server) as link:
        link.sendall(b"POST /api/v1/tests HTTP/1.1\r\nHost: localhost\r\n" + head)
        assert link.recv(12) in (b"HTTP/1.1 413", b"HTTP/1.1 400")


def test_an_endless_chunk_header_is_cut_off(server):
    with connect(server) as link, contextlib.suppress(ConnectionError):
        link.sendall(b"POST /api/v1/tests HTTP/1.1\r\nHost: localhost\r\n"
                     b"Transfer-Encoding: chunked\r\n\r\n")
        link.settimeout(5)  # well before the deadline for a request
        link.sendall(b"0" * 100_000)
        assert link.recv(1) == b""
    assert server.ask("/").status == 200


def test_slow_and_idle_clients_are_dropped_and_keep_nobody_out(server):
    with contextlib.ExitStack() as stack:
        links = [stack.enter_context(connect(server)) for _ in range(300)]
        assert server.ask("/").status == 200
        links[0].settimeout(5)
        assert links[0].recv(1) == b""
        links[-1].sendall(b"GET / HTTP/1.1\r\nX: ")
        with pytest.raises(ConnectionError):
            for _ in range(60):
                links[-1].sendall(b"x")
                time.sleep(0.5)


def test_the_limits_on_tests_at_once_follow_the_client_behind_a_proxy(zonesweep, tld):
    with serving(zonesweep, *tld.options, *PATIENT, "--max-tests", "3", "--client-tests", "2",
                 "--trust-proxy", "127.0.0.1") as server:
        replies = [server.start(SLOW, {"X-Forwarded-For": client}) for client in (
            "2001:db8::1", "2001:db8::2", "192.0.2.9, 2001:db8::3", "192.0.2.1", "192.0.2.2")]
    assert [reply.status for reply in replies] == [202, 202, 429, 202, 503]
    assert [refusal(replies[i])[1] for i in (2, 4)] == ["client_busy", "server_busy"]
    assert int(replies[4].headers["Retry-After"]) > 0


def test_the_rate_is_limited_and_old_tests_are_forgotten(zonesweep, tld):
    with serving(zonesweep, *tld.options, "--client-rate", "3", "--keep-tests", "2") as server:
        ids = [server.test("healthy.example")["id"] for _ in range(3)]
        claimed = {"X-Forwarded-For": "192.0.2.1"}
        assert refusal(server.start("healthy.example", claimed)) == (429, "client_rate")
        assert [server.ask(f"/api/v1/tests/{one}").status for one in ids] == [404, 200, 200]


def test_a_test_that_runs_out_of_time_frees_its_place(zonesweep, tld):
    with serving(zonesweep, *tld.options, *PATIENT, "--test-timeout", "4", "--max-tests", "1",
                 "--keep-tests", "1") as server:
        test = server.start(SLOW).body
        with connect(server) as gone:
            gone.sendall(f"GET /api/v1/tests/{test['id']}?wait=30 HTTP/1.1\r\n"
                         "Host: localhost\r\n\r\n".encode())
        test = server.wait(test)
        assert (test["state"], test["record"]) == ("timed_out", None)
        assert server.test("healthy.example")["state"] == "done"


def test_it_stops_cleanly_with_a_request_held(zonesweep, tld):
    with serving(zonesweep, *tld.options, *PATIENT) as server:
        path = server.start(SLOW).headers["Location"]
        held = connect(server)
        held.sendall(f"GET {path}?wait=30 HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        assert server.ask(f"{path}?wait=1").body["state"] == "running"
    with held:
        assert held.recv(1) == b""


def test_100_tests_at_once_each_get_their_result_or_a_refusal(zonesweep, tld, scanned):
    domains = ([name for name in tld.domains if name != SLOW] * 2)[:100]
    for most in 100, 5:
        together = threading.Barrier(len(domains))

        def test(domain):
            together.wait()
            reply = server.start(domain)
            if reply.status != 202:
                assert refusal(reply) == (503, "server_busy")
                return False
            assert server.wait(reply.body)["record"]["messages"] == scanned[domain]["messages"]
            return True

        with serving(zonesweep, *tld.options, *NO_CLIENT_LIMITS, "--timeout", "3",
                     "--max-tests", str(most)) as server, ThreadPoolExecutor(len(domains)) as pool:
            assert sum(pool.map(test, domains)) >= most


@pytest.mark.parametrize("options, why", [
    (["--listen", "8053"], "--listen takes ADDRESS:PORT"),
    (["--listen", "127.0.0.1:{port}"], "cannot listen on 127.0.0.1"),
    (["--listen", "127.0.0.1:0", "-"], "not a regular file"),
    (["--listen", "127.0.0.1:0", "absent.ndjson"], "cannot open absent.ndjson"),
    (["--max-tests", "0"], "--max-tests"),
])
def test_a_bad_start_says_why(zonesweep, tld, server, options, why):
    done = subprocess.run([zonesweep, "serve", *tld.options,
                           *(one.format(port=server.port) for one in options)],
                          capture_output=True, text=True, timeout=30)
    assert done.returncode == 3 and why in done.stderr


@pytest.mark.namespace
def test_it_listens_on_loopback_unless_told_otherwise(zonesweep, tld):
    with subprocess.Popen([zonesweep, "serve", *tld.options], stdout=subprocess.PIPE) as process:
        line = process.stdout.readline()
        process.terminate()
    assert line == b"Listening on http://127.0.0.1:8053/\n"
