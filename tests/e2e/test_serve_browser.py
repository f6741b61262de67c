"""The pages in real Chromium. With $SCREENSHOTS set to a folder, each page is saved there."""

import json
import os
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

from records import FORMAT_1, two_nights
from serving import NO_CLIENT_LIMITS, serving

SCRIPT = "<script>alert(1)</script>"
WIDE, NARROW = 1200, 360


class Browser:
    def __init__(self, driver, url):
        self.driver, self.url = driver, url

    def open(self, path):
        self.driver.get(self.url + path)
        self.find("h1")

    def until(self, condition):
        return WebDriverWait(self.driver, 60, 0.05, [StaleElementReferenceException]).until(
            lambda _: condition())

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        return self.until(lambda: self.all(selector))[0]

    def texts(self, selector):
        return [element.text for element in self.all(selector)]

    def click(self, text):
        path = f"//*[self::a or self::button or self::summary][normalize-space()='{text}']"
        self.until(lambda: self.driver.find_elements(By.XPATH, path))[0].click()

    def type(self, *keys):
        self.driver.switch_to.active_element.send_keys(*keys)

    def test(self, domain):
        self.open("/")
        self.type(domain, Keys.ENTER)
        return self.find("#verdict")

    def resize(self, width, height=800, scheme="light"):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": scheme}]})

    def measure(self, name):
        return self.driver.execute_script(f"return document.documentElement.{name}")

    def fits(self, name):
        """The page needs no sideways scrolling, on a phone or a wide screen."""
        for width, scheme in (NARROW, "dark"), (WIDE, "light"):
            self.resize(width)
            assert self.measure("scrollWidth") <= self.measure("clientWidth")
            if folder := os.environ.get("SCREENSHOTS"):
                self.resize(width, self.measure("scrollHeight"), scheme)
                self.driver.save_screenshot(f"{folder}/{name}-{width}.png")
        self.resize(WIDE)


@pytest.fixture(scope="module")
def server(zonesweep, tld, results):
    with serving(zonesweep, *tld.options, *NO_CLIENT_LIMITS, results) as running:
        yield running


@pytest.fixture(scope="module")
def driver():
    options = webdriver.ChromeOptions()
    for flag in ("--headless=new", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage",
                 "--disable-background-networking", "--disable-component-update",
                 "--no-proxy-server", "--hide-scrollbars",
                 "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    options.ignore_local_proxy_environment_variables()
    with webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options) as chromium:
        yield chromium


@pytest.fixture
def browser(driver, server):
    """No page may raise an error or break the policy. A refusal's status is logged, and is fine."""
    page = Browser(driver, server.url)
    page.resize(WIDE)
    yield page
    assert [entry for entry in driver.get_log("browser") if entry["source"] != "network"] == []


def test_a_healthy_domain_by_keyboard_from_a_pasted_url(browser):
    browser.open("/?domain=")
    browser.fits("home")
    browser.type(" https://www.Bücher.example:8443/shop?x=1", Keys.TAB)
    browser.type(Keys.ENTER)
    assert "good health" in browser.find("#verdict.pass").text
    assert browser.find("h1").text == "bücher.example xn--bcher-kva.example"
    assert browser.texts("#servers .box b")[0] == "example"
    assert len(browser.all("#servers .box.pass")) >= 2
    chain = browser.texts("#chain .box.pass b")
    assert chain[0].startswith("For key") and {"On the key set", "On SOA"} <= set(chain)
    assert browser.all(".box.fail, .box.warning, .finding.fail, .finding.warning") == []
    browser.fits("healthy")


def test_a_broken_domain_has_its_findings_worst_first_and_its_link_marked(browser):
    assert "is down" in browser.test("wrong-ds.example").text
    assert "The right DS" in browser.find("#ds_matches_no_key").text
    levels = browser.texts(".finding .badge")
    assert levels[0] == "Error"
    assert levels == sorted(levels, key=["Critical", "Error", "Warning", "Notice"].index)
    assert "What to do: " in browser.find("#DNSSEC02-DS02_NO_MATCH_DS_DNSKEY .advice").text
    assert browser.texts("#chain .box.fail .kind")[0] == "DS RECORD"
    assert browser.all("#servers .box.fail") == []
    browser.fits("wrong-ds")
    browser.find("#chain .box.fail a").click()
    assert "DNSSEC02" in browser.find(".finding:target").text


@pytest.mark.parametrize("label, selector, text", [
    ("expired", "#chain .box.fail", "Not in force"),
    ("no-ds", "#chain .box.warning.absent", "None found"),
    ("ds-but-unsigned", "#chain .box.absent", "Not found in the zone"),
    ("half-lame", "#servers li li li .box:not(.pass)", "Answers"),
    ("forgotten-server", "#servers .box.fail", "Only at the parent"),
    ("lame", "#servers .box.fail", "Answers"),
])
def test_the_pictures_mark_the_part_at_fault(browser, label, selector, text):
    browser.test(f"{label}.example")
    assert text in " ".join(browser.texts(selector))
    browser.fits(label)


def test_the_chain_runs_through_both_kinds_of_key_and_shows_what_is_loose(browser):
    """The sample's zones have one key each, so this picture is drawn from a made-up test."""
    def link(keytag, **more):
        return {"keytag": keytag, "algorithm": 13, **more}

    def signature(keytag, covers):
        return link(keytag, covers=covers, in_force=True, inception="2026-01-01T00:00:00Z",
                    expiration="2026-02-01T00:00:00Z")

    def fault(tag, level, **args):
        return {"testcase": "DNSSEC", "tag": tag, "level": level, "args": args, "message": ""}

    browser.open("/results?domain=absent.example")
    browser.driver.execute_async_script("""
        const { chainPicture } = await import("/static/chain_picture.js");
        document.querySelector("main").replaceChildren(chainPicture(arguments[0]));
        arguments[1]();""", {
        "record": {"outcome": "fail"},
        "findings": [fault("DS09_MISSING_RRSIG_IN_RESPONSE", "ERROR"),
                     fault("DS02_NO_DNSKEY_FOR_DS", "WARNING", keytag=9)],
        "chain": {"ds": [link(1, digest_type=2), link(1, digest_type=4), link(9, digest_type=2)],
                  "keys": [link(2, sep=False), link(1, sep=True)],
                  "signatures": [signature(2, "SOA"), signature(7, "SOA"),
                                 signature(1, "DNSKEY")]}})
    assert browser.texts(".box b") == ["For key 1", "Key 1", "On the key set", "Key 2", "On SOA",
                                       "For key 9", "Key 9", "None found", "Key 7", "On SOA"]
    assert browser.texts(".box.warning b") == ["For key 9"]
    assert browser.texts(".box.fail b") == ["Key 2"]
    assert browser.texts(".box.absent b") == ["Key 9", "None found", "Key 7"]
    browser.fits("two-keys")


def test_progress_shows_while_a_server_is_silent(browser, zonesweep, tld):
    with serving(zonesweep, *tld.options, "--timeout", "30", "--test-timeout", "5") as slow:
        browser.url = slow.url
        browser.open("/?domain=dead-server.example")
        browser.type(Keys.ENTER)
        assert int(browser.find("progress").get_attribute("max")) > 50
        browser.fits("progress")
        browser.until(lambda: "ran out of time" in browser.find("main").text)
        browser.fits("timed-out")


def test_an_undelegated_test_starts_from_the_parent_s_data(browser):
    browser.open("/?domain=wrong-ds.example")
    browser.click("Advanced options")
    browser.click("Fill in from the parent")
    assert browser.until(lambda: browser.find("#ds").get_property("value")).count(",") == 3
    assert browser.find("#nameservers").get_property("value").count("/") >= 2
    browser.click("ZONE")
    browser.fits("advanced")
    browser.find("#ds").clear()
    browser.click("Test with these options")
    assert "The given set-up works" in browser.find("#verdict").text
    assert browser.texts("#servers .box b")[0] == "Not asked"
    assert browser.all(".finding.fail") == []
    browser.fits("undelegated")


def test_options_reach_the_downloaded_record_and_come_back_to_the_form(browser, tmp_path):
    browser.driver.execute_cdp_cmd("Browser.setDownloadBehavior",
                                   {"behavior": "allow", "downloadPath": str(tmp_path)})
    browser.open("/?domain=mx-alias.example&ipv6=off")
    browser.click("ZONE")
    browser.find("[value=ZONE08]").send_keys(Keys.SPACE)
    browser.click("Test with these options")
    browser.click("Download JSON")
    file = Path(tmp_path, "mx-alias.example.json")
    record = json.loads(browser.until(lambda: file.exists() and file.read_text()))
    assert (record["outcome"], record["tests"]) == ("fail", ["BASIC00", "ZONE08"])
    assert not any(":" in one["address"] and one["answered"] for one in record["nameservers"])
    browser.click("Change options")
    assert browser.find("[value=ZONE08]").is_selected()
    assert not browser.find("#ipv6").is_selected()


def test_a_bad_name_is_explained_at_its_field(browser):
    browser.open("/")
    browser.type("two..dots.example", Keys.ENTER)
    assert "not a domain name" in browser.until(lambda: browser.find("form > .error").text)
    assert browser.driver.switch_to.active_element == browser.find("#domain[aria-invalid]")
    browser.fits("bad-name")


def test_a_host_name_leads_to_its_domain(browser):
    browser.test("mail.healthy.example")
    browser.click("Test healthy.example instead")
    assert browser.find("#domain").get_property("value") == "healthy.example"


def test_a_version_with_a_script_tag_stays_text(browser):
    browser.test("script-version.example")
    assert SCRIPT in browser.find("#servers").text and SCRIPT in browser.find("#findings").text
    browser.fits("script-version")
    for path in "/results?domain=script-version.example", "/report", f"/results?server={SCRIPT}":
        browser.open(path)
        assert SCRIPT in browser.find("main").text
        assert browser.all("body script") == []


def test_a_link_shows_the_same_test_and_outlives_it(browser):
    text = browser.test("two-spf.example").text
    path = browser.driver.current_url.removeprefix(browser.url)
    browser.open(path)
    assert browser.find("#verdict").text == text
    browser.open(f"/tests/{'0' * 32}?{path.split('?')[1]}")
    assert browser.find("h1").text == "This test is no longer kept"
    browser.fits("forgotten")
    browser.click("Test again")
    assert browser.find("#ZONE11-Z11_SPF_MULTIPLE_RECORDS")


def test_the_look_up_of_a_domain_in_results(browser):
    browser.open("/results")
    browser.fits("results")
    browser.type("Expired.example", Keys.ENTER)
    assert "Scanned" in browser.find("#verdict.fail").text
    assert "SIGNATURES" in browser.texts("#chain .box.fail .kind")
    browser.fits("record")
    browser.open("/results?domain=arrives.example")
    assert browser.find("h1").text == "Not in the latest scan"


def test_the_report_leads_to_the_domains_behind_a_tag_and_a_cause(browser):
    browser.open("/report")
    assert browser.find(".card").value_of_css_property("border-top-width") == "1px"
    browser.fits("report")
    browser.click("MX_RECORD_IS_CNAME")
    assert "mx-alias.example" in browser.find("#domains").text
    browser.open("/report")
    browser.find("a[href*='address='], a[href*='server='], a[href*='operator=']").click()
    assert browser.find("#domains a").text.endswith(".example")


def test_a_long_list_comes_in_pages(browser):
    browser.open("/results")
    Select(browser.find("select")).select_by_value("tag")
    browser.find("#subject").send_keys("ds07_not_signed", Keys.ENTER)
    browser.find("#domains")
    whole = browser.texts("#domains a")
    browser.open(f"/results?tag=DS07_NOT_SIGNED&limit={len(whole) - 1}")
    browser.fits("listing")
    browser.click("Show more")
    browser.until(lambda: browser.texts("#domains a") == whole)


@pytest.mark.parametrize("label, sentence, first", [
    ("expired", "is down for everyone whose resolver validates", ["signatures_expired"]),
    ("half-lame", "works only in part", ["server_lame"]), ("healthy", "works", [])])
def test_a_verdict_opens_with_whether_the_domain_works(browser, label, sentence, first):
    browser.test(f"{label}.example")
    assert browser.texts("main h2")[0].startswith(f"This domain {sentence}")
    assert browser.texts(".problem .source code")[:1] == first
    browser.fits(f"verdict-{label}")


def test_the_first_page_is_the_morning_view(browser, zonesweep, tld, tmp_path):
    old, new, summary = two_nights(tmp_path)
    with serving(zonesweep, *tld.options, "--summary", summary, old, new) as morning:
        browser.url = morning.url
        browser.open("/")
        assert "3 domains went down" in browser.find("#changes").text
        assert browser.texts("main h2") == [
            "What went down", "What came back", "What will break within days",
            "The scan’s own incidents", "Scorecard of registrars", "Scorecard of operators",
            "Test a domain now"]
        assert browser.texts("#went-down .badge") == ["Down", "Degraded"]
        browser.fits("morning")
        browser.click("Acme")
        browser.until(lambda: len(browser.all("#domains a")) == 4)
        browser.click("still.xa")
        assert "(5 days)" in browser.find("#problems").text
        browser.open("/report")
        browser.fits("morning-report")


def test_public_pages_name_no_domain(browser, zonesweep, tld, tmp_path):
    with serving(zonesweep, *tld.options, "--public", *two_nights(tmp_path)[:2]) as public:
        browser.url = public.url
        browser.open("/")
        assert "Acme" in browser.find("#registrars").text and ".xa" not in browser.find("main").text
        assert not any(link.is_displayed() for link in browser.all("a[href^='/results']"))
        browser.fits("public")


def test_a_record_of_release_1_says_that_it_has_no_diagnosis(browser, zonesweep, tld):
    with serving(zonesweep, *tld.options, FORMAT_1) as old:
        browser.url = old.url
        browser.open("/")
        assert "no diagnosis" in browser.find("h1").text
        domain = old.ask("/api/v1/results/stats").body["tags"][0]["example"]
        browser.open(f"/results?domain={domain}")
        assert "has no diagnosis" in browser.find("#verdict").text
