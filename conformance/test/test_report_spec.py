"""mayday spec, held against spec/, the vectors and the sources."""

import html
import json
import re
from urllib.parse import urldefrag

import pytest

from harness import ROOT, mayday, read_json, vectors, wait_until
from report_lab import ESNET, chromium, page_data

ESNET_STEP = "24.229/5.2.10.2/3B"


def entries(kind):
    return [entry for path in (ROOT / "spec").glob(f"*/{kind}.json") for entry in read_json(path)[kind]]


def text_of(markup):
    return html.unescape(re.sub(r"<[^>]*>", "", markup))


def targets_in(markup):
    return {urldefrag(address).fragment for address in re.findall(r' href="([^"]*)"', markup)}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spec")
    done = mayday("spec", "pages", cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder / "pages"


@pytest.fixture(scope="module")
def pages(site):
    return {path.name: path.read_text() for path in site.glob("*.html")}


@pytest.fixture(scope="module")
def sections(pages):
    return {name: markup for page in pages.values()
            for name, markup in re.findall(r'<section [^>]*id="([^"]*)">(.*?)</section>', page, re.S)}


def test_every_requirement_is_there_with_what_bears_on_it(sections):
    for requirement in entries("requirements"):
        name = requirement["id"]
        text = text_of(sections[name])
        assert text.startswith(f"{name} {requirement['level']} basis: {requirement['basis']}{requirement['text']}")
        assert requirement.get("excluded", "") in text
        linked = targets_in(sections[name])
        assert linked & vectors().keys() == {key for key, one in vectors().items() if name in one["requirements"]}
        assert ('class="code"' in sections[name]) or "excluded" in requirement or requirement["role"] == "codec", name


def test_readings_and_findings_are_there_and_linked_from_their_clauses(pages, sections):
    linked = {}
    for requirement in entries("requirements"):
        linked.setdefault(requirement["id"].rpartition("/")[0], []).append(targets_in(sections[requirement["id"]]))
    for reading in entries("readings"):
        assert all(text in text_of(pages["readings.html"]) for text in reading["values"].values())
        assert all(reading["name"] in targets for targets in linked.get(reading["clause"], []))
    for finding in entries("findings"):
        assert finding["proposal"] in text_of(pages["findings.html"])
        assert all(finding["id"] in targets for clause in finding["clauses"] for targets in linked.get(clause, []))


def test_every_link_resolves_and_every_page_is_linked(site, pages):
    anchors = {name: re.findall(r' id="([^"]*)"', page) for name, page in pages.items()}
    assert all(len(set(found)) == len(found) for found in anchors.values())
    links = {link for page in pages.values() for link in re.findall(r' (?:href|src|action)="([^"]*)"', page)}
    links = (links - {"data:,"}) | {entry["address"] for entry in page_data(site)["entries"]}
    for file, fragment in map(urldefrag, links):
        assert (site / file).is_file() and (not fragment or fragment in anchors[file]), (file, fragment)
    assert {urldefrag(link).url for link in links} == {path.name for path in site.glob("[!.]*")}


def test_the_code_is_that_of_the_sources(sections):
    places = re.findall(r"(?m)^  (\S+\.[ch]pp):(\d+)$", mayday("explain", ESNET_STEP).stdout)
    assert places
    for file, number in places:
        line = (ROOT / file).read_text().splitlines()[int(number) - 1]
        assert "step_3B" in line and line in text_of(sections[ESNET_STEP])
        assert f"L{number}" in targets_in(sections[ESNET_STEP])


def test_properties_are_those_that_trace_reports(sections):
    name = "24.229/5.2.10.2/failover"
    [traced] = json.loads(mayday("trace", name, "--format", "json").stdout)["requirements"]
    assert traced["properties"]
    assert set(re.findall(r'href="models.html#([^"]*)"', sections[name])) == set(traced["properties"])


def test_a_page_of_someone_else_is_not_replaced(tmp_path):
    own = tmp_path / "own.json"
    own.write_text(json.dumps({"format": 1, "vectors": [vectors()[ESNET]]}))
    (tmp_path / "index.html").write_text("mine")
    done = mayday("spec", tmp_path, "--vectors", own)
    assert done.returncode == 2 and "index.html: cannot write" in done.stderr
    assert {path.name for path in tmp_path.iterdir()} == {"index.html", "own.json"}


def test_a_reader_goes_from_the_search_to_a_ladder_and_a_diagram(site):
    with chromium() as browser:
        browser.open(site / "findings.html")
        browser.one("#search").send_keys("5.2.10.2 STEP 3b\n")
        wait_until(lambda: browser.all("#found li"), "the results")
        assert browser.texts("#found code") == [ESNET_STEP]
        browser.one("#found a").click()
        browser.one(f':target a[href$="#{ESNET}"]').click()
        wait_until(lambda: browser.all(":target .party"), "the ladder")
        assert browser.texts(":target .party")[:2] == ["ue", "pcscf"]
        browser.click(":target .rung > summary")
        assert browser.one(".message pre").text.startswith("INVITE urn:service:sos")
        assert browser.complaints() == []
        browser.open(site / "machine-unregistered.html")
        assert browser.texts(".machine .state")[0] == "idle" and browser.complaints() == []
