"""report.html in a browser, against the JSON report of the same run."""

import re

import pytest
from pages import SCENARIO, launch, run
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def show(browser, tmp_path):
    """Runs a scenario and opens its page, which must raise no error and load nothing else."""
    page = browser.new_page(offline=True)
    faults = []
    url = (tmp_path / "report.html").as_uri()
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.url == url or faults.append(request.url))

    def opened(text, *arguments, name="cell.toml"):
        (tmp_path / name).write_text(text)
        report = run(tmp_path / name, tmp_path, *arguments)
        page.goto(url)
        return page, report

    yield opened
    page.close()
    assert not faults


def go(page, slot):
    page.fill("#slot", str(slot))
    page.press("#slot", "Enter")


def each(page, selector, expression):
    return page.eval_on_selector_all(selector, f"all => all.map(it => {expression})")


def narrow(dcis):
    """The scenario's PUCCH on a cell of 8 blocks, whose recordings are small."""
    pucch = SCENARIO.read_text().partition("[pucch-Config]")[2]
    cell = "physCellId = 1\nsubcarrierSpacing = 'kHz30'\ncarrierBandwidth = 8"
    return f"c-RNTI = 1\n{dcis}\n[[cell]]\n{cell}\n[pucch-Config]{pucch}"


def every_slot(slots):
    dci = "{ slot = 0, format = '1_1', rnti = 1, rbs = { start = 0, size = 8 }, k1 = 1 }"
    return narrow(f"repeat = {{ times = {slots}, period = 1 }}\ndci = [{dci}]")


def test_each_grid_shows_the_reports_blocks(show):
    page, report = show(SCENARIO.read_text())
    pdschs = [line for line in report if line["event"] == "pdsch"]
    assert len(pdschs) == 10
    for slot in {pdsch["slot"] for pdsch in pdschs}:
        go(page, slot)
        crbs = [crb for pdsch in pdschs if pdsch["slot"] == slot for crb in pdsch["crbs"]]
        assert set(each(page, ".pdsch", "Number(it.dataset.crb)")) == set(crbs)
        ribbons = page.locator(".mapping title").all_text_contents()
        assert [int(re.search(r"CRB (\d+)", ribbon)[1]) for ribbon in ribbons] == crbs


def test_a_shared_slot_shows_regions_rntis_dmrs_and_the_permutation(show):
    page, _ = show(SCENARIO.read_text())
    go(page, 5)
    labels = page.locator(".grid text").all_text_contents()
    assert {"BWP, CRBs 0–50", "multicast CFR, CRBs 5–32"} <= set(labels)
    assert len(set(each(page, ".pdsch", "it.getAttribute('fill')"))) == 2
    assert page.locator(".dmrs").count() == 14 * 3 + 14 * 2
    # Rate matching cuts CRB 44 in two.
    assert page.locator("[data-crb='44']").count() == 2
    assert "VRB 2 → PRB 14 (CRB 19)" in page.locator(".mapping title").all_text_contents()


def test_each_codebook_is_explained_bit_by_bit(show):
    page, report = show(SCENARIO.read_text(), "--explain")
    feedbacks = [line for line in report if line["event"] == "feedback"]
    assert [feedback["bits"] for feedback in feedbacks] == ["10", "1101", "11", "11"]
    for feedback in feedbacks:
        go(page, feedback["slot"])
        assert "".join(page.locator(".bits .bit").all_text_contents()) == feedback["bits"]
        rows = page.locator(".codebook td:last-child, .codebook li").all_text_contents()
        for row, said in zip(rows, feedback["origins"] + feedback["reasons"], strict=True):
            assert said["text"] in row and said["clause"] in row


def test_the_timeline_leads_from_each_dci_to_its_feedback(show):
    page, _ = show(SCENARIO.read_text())
    tips = page.locator("#timeline title").all_text_contents()
    for slot, outcome, answer in [(0, "ack", 4), (1, "nack", 4), (6, "missed", 9)]:
        assert f"PDSCH of DCI 4_2, slot {slot}: {outcome}, answered in slot {answer}" in tips
    assert page.locator("#timeline .link").count() == 10
    assert each(page, "#timeline .failed", "it.dataset.slot") == ["1"]
    page.locator("#timeline rect.missed").click()
    assert page.locator(".codebook h2").text_content() == "Feedback in slot 9answers slot 6"


def test_keys_and_links_move_between_slots(show):
    page, _ = show(SCENARIO.read_text())
    assert page.is_disabled("#previous")
    for key, slot in [("ArrowRight", "1"), ("ArrowRight", "4"), ("ArrowLeft", "1")]:
        page.keyboard.press(key)
        assert page.input_value("#slot") == slot
    page.reload()
    assert page.input_value("#slot") == "1"


def test_a_faster_scell_shows_each_of_its_slots(show):
    dci = "{{ slot = {}, cell = 1, format = '1_1', rnti = 1, rbs = {{ start = 0, size = 8 }}, k1 = 2 }}"
    scell = "[[cell]]\nphysCellId = 2\nsubcarrierSpacing = 'kHz60'\ncarrierBandwidth = 11"
    page, _ = show(narrow(f"dci = [{dci.format(6)}, {dci.format(7)}]") + scell)
    assert page.input_value("#slot") == "3"
    assert page.locator(".grid").count() == 2
    assert "Feedback in slot 5" in page.text_content(".codebook")


def test_a_run_without_dcis_shows_its_cell(show):
    page, _ = show(narrow(""))
    assert "BWP, CRBs 0–7" in page.text_content(".grid")


def test_the_users_text_stays_text(show):
    name = "<!--<script><img src=x onerror=alert(1)>&amp;\"'\u2028é.toml"
    page, _ = show(SCENARIO.read_text(), name=name)
    assert page.text_content("#name") == name
    assert page.locator("img").count() == 0


def test_ten_thousand_slots_are_all_there_and_cost_no_elements(show):
    page, _ = show(every_slot(10_000), "--quiet")
    assert page.is_hidden("#notice")
    page.locator("#overview g").nth(140).click()
    assert abs(int(page.input_value("#slot")) - 5_000) < 40
    go(page, 9_999)
    assert "Resource grid of slot 9999" in page.text_content("#grids")
    assert "Feedback in slot 10000" in page.text_content("#codebooks")
    assert page.locator("*").count() < 2_500


def test_a_longer_run_says_where_the_page_ends(show):
    page, _ = show(every_slot(21_000), "--quiet")
    notice = "only the first part of the run: up to slot 19999, of a run that ends in slot 21000"
    assert notice in page.inner_text("#notice")
    go(page, 21_000)
    assert "Resource grid of slot 19999" in page.text_content("#grids")
