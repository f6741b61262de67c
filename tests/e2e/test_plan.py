"""`plan`: the operators of an input, their load, and the time of a scan."""

import json

import pytest
from operations import run

pytestmark = pytest.mark.sanitize


@pytest.fixture
def zone(tmp_path):
    lines = ["xa. SOA a.nic.xa. h.nic.xa. 1 1 1 1 1", "xa. NS a.nic.xa.",
             "ns1.host.xa. A 192.0.2.1", "ns2.host.xa. A 192.0.2.2",
             "ns1.rival.xa. A 198.51.100.1", "odd.host.xa. A 198.51.100.1"]

    def delegate(name, *servers):
        lines.extend(f"{name}.xa. NS {server}." for server in servers)

    for i in range(300):
        delegate(f"h{i}", "ns1.host.xa", "ns2.host.xa")
    for i in range(50):
        delegate(f"a{i}", f"ns-{i}.awsdns-{i:02}.com", f"ns-{i}.awsdns-{i:02}.co.uk")
    for i in range(20):
        delegate(f"r{i}", "ns1.rival.xa")
    for i in range(7):
        delegate(f"shop{i}", f"x.shop{i}.xa", f"y.shop{i}.xa")
        lines += [f"x.shop{i}.xa. A 192.0.2.1", f"y.shop{i}.xa. A 192.0.2.2"]
    delegate("stray", "odd.host.xa", "ns1.rival.xa")
    delegate("one", "ns.one.xb")
    delegate("two", "ns.two.xc")
    path = tmp_path / "xa.zone"
    path.write_text("$TTL 60\n" + "\n".join(lines) + "\n")
    return path


def plan(zonesweep, *words):
    return json.loads(run(zonesweep, "plan", "--json", *words).stdout)


def sizes(planned):
    return [(row["operator"], row["domains"]) for row in planned["operators"]]


def test_operators_are_joined_by_table_and_glue_and_not_by_a_stray(zonesweep, zone):
    planned = plan(zonesweep, zone)
    assert planned["domains"] == 380
    assert sizes(planned) == [("host.xa", 308), ("awsdns-00.com", 50), ("rival.xa", 21),
                              ("one.xb", 1), ("two.xc", 1)]
    assert planned["operators"][1]["name"] == "Route 53"


def test_a_user_adds_a_provider(zonesweep, zone, tmp_path):
    (tmp_path / "providers").write_text("one.xb two.xc One and Two\n")
    planned = plan(zonesweep, zone, "--providers", tmp_path / "providers")
    assert sizes(planned)[3:] == [("one.xb", 2)]


def test_the_tightest_budget_sets_the_time(zonesweep, zone, tmp_path):
    def bound(*options):
        planned = plan(zonesweep, zone, "--timeout", "0.001", *options)
        return round(planned["seconds"]), planned["set_by"], planned["set_at"]

    (tmp_path / "limits").write_text("awsdns-07.com rate=10\n")
    assert bound() == (round(308 * 17 / 200), "--server-rate", "host.xa")
    assert bound("--limits", tmp_path / "limits") == (340, "--operator-rate", "awsdns-00.com")
    assert bound("--rate", "101") == (380, "--rate", None)


@pytest.mark.parametrize("line, complaint", [
    ("192.0.2.300 rate=1", "not an address"), ("ns1.host.xa rate=1", "operator host.xa"),
    ("host.xa in-flight=3", "rate=N or tcp=N")])
def test_a_wrong_line_of_limits_is_refused(zonesweep, zone, tmp_path, line, complaint):
    (tmp_path / "limits").write_text(line + "\n")
    done = run(zonesweep, "plan", zone, "--limits", tmp_path / "limits", status=3)
    assert complaint in done.stderr


def test_a_list_shows_no_operators(zonesweep):
    said = run(zonesweep, "plan", "-", input="a.xa\nb.xa\n").stdout
    assert said.startswith("2 domains") and "no operator for 2 of them" in said
