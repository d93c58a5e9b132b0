"""The report, in headless Chromium."""

import base64
import re
import shutil

import pytest

from harness import mayday, vectors, write_json
from report_lab import (ACTIVE, CALL, ESNET, FAILOVER, MARKUP, RECORD_ROUTE, chromium, product, report,
                        without_esnet)

ENTER, TAB = "\ue007", "\ue004"  # WebDriver's codes.
IBCF = min(name for name, vector in vectors().items() if vector.get("role") == "ibcf")
CLAUSE = "24.229/5.2.10.2"


def entry(name):
    return f'.vector[data-id="{name}"]'


def listed(browser):
    return browser.texts("#entries > details > summary > code")


def choose(browser, name, value):
    browser.click(f'#filters [name={name}] option[value="{value}"]')


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


@pytest.fixture(scope="module")
def broken(tmp_path_factory):
    """A P-CSCF that writes markup where its priority should be. Only the page is kept: it has to need nothing else."""
    folder = tmp_path_factory.mktemp("broken")
    arguments = product(folder, (b"esnet.1", MARKUP.encode() + "\u202e".encode() + b"\xff"),
                        hello={"name": "</title>" + MARKUP, "roles": ["pcscf"]})
    page = report(folder, *arguments, CALL, ESNET, FAILOVER, IBCF) / "index.html"
    return shutil.copy(page, folder / "alone.html")


@pytest.fixture
def page(browser, broken):
    browser.open(broken)
    yield browser
    assert browser.complaints() == []


def test_the_summary(page):
    assert page.one(".lead strong").text == "1 of 3 judged vectors failed."
    assert page.texts(".tile:not(.empty)") == ["1 failed", "2 passed", "1 skipped"]
    assert listed(page) == [ESNET, FAILOVER, CALL, IBCF]


def test_a_failure_shows_its_difference_and_its_message(page):
    text = page.one(entry(ESNET)).text
    for part in (vectors()[ESNET]["why"], "TS 24.229 5.2.10.2 step 3B (shall)", "marks the request with esnet",
                 "Resource-Priority in namespace esnet", f"mayday run {ESNET} --adapter"):
        assert part in text
    assert page.texts(entry(ESNET) + " .party") == ["ue", "pcscf", "e-cscf-1"]
    [fault] = page.all(".at-fault > summary")
    assert fault.get_attribute("aria-label") == "pcscf to e-cscf-1: INVITE urn:service:sos"
    assert "UDP from 127.0.0.1:5062 to 127.0.0.1:6001" in page.one(".at-fault .message").text


def test_markup_in_a_header_and_in_the_name_stays_text(page):
    assert page.one(".at-fault mark").text == f"Resource-Priority: {MARKUP}\\u202e\\xff"
    assert MARKUP in page.one(".actual").text
    assert page.one("h1").text == "</title>" + MARKUP
    assert page.driver.title == "Conformance report: </title>" + MARKUP
    assert page.all("img, b") == [] and len(page.all("script")) == 2
    assert not ACTIVE.search(page.one("main").text)


def test_the_policy_refuses_other_scripts_and_files(browser, broken, tmp_path):
    extra = '<script>document.title = "ran"</script><img src="picture.png"></body>'
    (tmp_path / "changed.html").write_text(broken.read_text().replace("</body>", extra))
    browser.open(tmp_path / "changed.html")
    assert browser.driver.title != "ran"
    assert len([line for line in browser.complaints() if "Content Security Policy" in line]) == 2


def test_without_its_script_the_page_has_the_failures(browser, broken, tmp_path):
    (tmp_path / "plain.html").write_text(re.sub(r"<script>.*</script>", "", broken.read_text(), flags=re.S))
    browser.open(tmp_path / "plain.html")
    text = browser.one("main").text
    assert f"FAIL {ESNET}" in text and MARKUP in text and "2 passed, 1 failed, 1 skipped" in text
    assert browser.all("img, b") == []


def test_the_filters(page):
    choose(page, "verdict", "pass")
    assert listed(page) == [FAILOVER, CALL]
    page.one("#filters input").send_keys("FAILS 480")
    assert listed(page) == [FAILOVER]
    page.driver.refresh()
    assert listed(page) == [FAILOVER]
    choose(page, "area", "ibcf")
    assert listed(page) == [] and page.one("#count").text.startswith("0 of 4 vectors")
    page.click("#filters button")
    assert len(listed(page)) == 4
    choose(page, "area", "ibcf")
    assert listed(page) == [IBCF]
    page.click("#filters button")
    choose(page, "clause", CLAUSE)
    assert listed(page) == [ESNET, FAILOVER, CALL]
    page.click(".tile.skip")
    assert listed(page) == [IBCF]


def test_the_keyboard_opens_a_vector_and_a_message(page):
    page.one("#filters input").send_keys(CALL)
    page.press(TAB, TAB, ENTER)
    assert page.all(".message") == []
    page.press(*[TAB] * (len(vectors()[CALL]["requirements"]) + 1), ENTER)
    [message] = page.all(".message pre")
    assert message.is_displayed() and message.text.startswith("INVITE urn:service:sos SIP/2.0\nVia: ")
    page.press(ENTER)
    assert not page.driver.execute_script("return arguments[0].checkVisibility()", message)


def test_verdicts_by_clause_and_requirement(page):
    clause = f'.clause[data-id="{CLAUSE}"]'
    assert page.one(clause + " .badge").text == "fail"
    page.click(clause + " > summary")
    verdicts = {part: page.one(f'tr[data-id="{CLAUSE}/{part}"] .badge').text for part in ("3B", "failover", "3A")}
    assert verdicts == {"3B": "fail", "failover": "partly", "3A": "not run"}
    page.click(f'tr[data-id="{CLAUSE}/failover"] a')
    assert listed(page) == [FAILOVER]


def test_a_requirement_is_failed_only_by_a_vector_that_blames_it(browser, tmp_path):
    blame = {"requirements": [f"{CLAUSE}/3B"]}
    steps = [step | blame if "expect" in step else step for step in vectors()[ESNET]["steps"]]
    both = vectors()[ESNET] | {"id": "own/both", "requirements": [f"{CLAUSE}/3B", f"{CLAUSE}/3A"], "steps": steps}
    own = write_json(tmp_path / "own.json", {"format": 1, "vectors": [both, vectors()[FAILOVER]]})
    browser.open(report(tmp_path, *without_esnet(tmp_path), "--vectors", own) / "index.html")
    browser.click(f'.clause[data-id="{CLAUSE}"] > summary')
    verdicts = [browser.one(f'tr[data-id="{CLAUSE}/{part}"] .badge').text for part in ("3B", "3A", "failover")]
    assert verdicts == ["fail", "inconclusive", "pass"]


def test_the_rows_taken(page):
    assert "The product's internals are unknown" in page.one("#machines + p").text
    page.click('.states[data-id="unregistered"] > summary')
    rows = {"idle+request[listed]": "fail", "forwarded+unavailable[untried]": "pass", "forwarded+cancel": "not taken"}
    assert {row: page.one(f'tr[data-id="unregistered/{row}"] .badge').text for row in rows} == rows
    drawn = mayday("diagram", "unregistered").stdout
    assert set(page.texts(".machine .state")) == set(re.findall(r"-> (\w+)", drawn))
    assert len(page.all(".machine .edge")) == drawn.count("->")
    assert page.texts(".machine .edge.fail title") == ["request [listed] / forward_to_e_cscf"]
    page.click('tr[data-id="unregistered/forwarded+unavailable[untried]"] a')
    assert listed(page) == [FAILOVER]


def test_the_statement(page):
    facts = dict(zip(page.texts("#statement ~ .card dt"), page.texts("#statement ~ .card dd")))
    assert (facts["Roles"], facts["Skipped"]) == ("pcscf", "1: the product is no ibcf")
    assert facts["Strictness"].startswith("not strict") and f"4 of {len(vectors())} vectors" in facts["Selection"]
    assert re.search(r"version [\d.]+, format 1, SHA-256 [0-9a-f]{64}", facts["Shipped vectors"])


def test_printing_unfolds_failures_and_requirements(page):
    page.click(entry(ESNET) + " > summary")
    page.driver.execute_script("addEventListener('beforeprint', () => window.printed = document.body.innerText)")
    assert base64.b64decode(page.driver.print_page()).startswith(b"%PDF")
    printed = page.driver.execute_script("return printed")
    assert "Expected at step 2" in printed and "TS 24.229 5.2.10.2 step 3A" in printed
    assert page.all("#entries > [open], .clause[open]") == []


def test_a_warning_and_a_silence(browser, tmp_path):
    arguments = product(tmp_path, (b"Record-Route:", b"X-Route:"))
    browser.open(report(tmp_path, *arguments, RECORD_ROUTE, status=0) / "index.html", "#vectors?verdict=warn")
    assert browser.one(".lead.warn strong").text == "0 of 1 judged vector passed."
    assert len(browser.all(".at-fault.warn .message")) == 1
    browser.open(report(tmp_path, *product(tmp_path, (b"INVITE", b"UPDATE")), CALL) / "index.html")
    assert browser.one(".at-fault .absent").text.startswith("Expected here: INVITE to e-cscf-1")


def test_a_run_that_judged_nothing_says_so(browser, tmp_path):
    browser.open(report(tmp_path, "--adapter", "true", CALL, status=2) / "index.html", "#vectors?verdict=error")
    assert browser.one(".lead strong").text == "Nothing was judged."
    assert "the adapter" in browser.one(".reason").text and browser.complaints() == []


def test_the_whole_suite(browser, tmp_path):
    browser.open(report(tmp_path, status=0) / "index.html")
    assert len(listed(browser)) == 50 and len(browser.all("main *")) < 5000
    browser.click("#more")
    assert sorted(listed(browser)) == sorted(vectors())
    assert set(browser.texts(".clause .badge")) == {"pass"}

    browser.one("#filters input").send_keys("supl/set/gba/completes")
    browser.click(".vector > summary")
    browser.click('[aria-label*="ClientHello"]')
    assert browser.one(".message pre").text.startswith("0000  16 03")  # RFC 5246 6.2.1: a handshake record.
    browser.click('[aria-label*="SUPL POS INIT"]')
    size, dump = browser.texts(".message p")[1], browser.texts(".message pre")[1]
    assert int(dump[6:11].replace(" ", ""), 16) == int(size.split()[0])  # In the clear, ULP starts with its length.

    browser.driver.execute_script("for (const one of document.querySelectorAll('.states, .clause')) one.unfold()")
    assert len(browser.all("svg.machine")) == len(browser.all(".states")) > 20
    assert browser.complaints() == []
