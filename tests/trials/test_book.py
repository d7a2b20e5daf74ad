"""The book, built by its rule and opened from disk in a real browser."""

import re
from contextlib import chdir
from html import unescape
from urllib.parse import unquote, urlsplit

import pandas as pd
import pytest
from browser import cells_with_sliders, move_every_slider, page_in_chromium
from conftest import CLASSES, NOTEBOOKS, ROOT, copy_project

from verhulst_workflow import book as book_builder

pytestmark = pytest.mark.xdist_group("shaken run")


@pytest.fixture(scope="module")
def book(editions):
    return editions / "build" / "book"


@pytest.fixture(scope="module")
def phone():
    """A page as wide as a phone, which records and refuses every request that is not for a file."""
    with page_in_chromium(360, 740) as page:
        page.faults = []
        page.route(re.compile("^(?!file:|data:)"), lambda route: route.abort())
        page.on("requestfailed", lambda request: page.faults.append(request.url))
        page.on("pageerror", lambda error: page.faults.append(str(error)))
        yield page


def pages(book):
    return [path for path in sorted(book.rglob("*.html")) if "_static" not in path.parts]


def test_every_local_link_leads_somewhere(book):
    for page in pages(book):
        for link in re.findall(r'(?:href|src)="([^"]+)"', page.read_text("utf-8")):
            if not (parts := urlsplit(unescape(link))).scheme:
                assert (page.parent / unquote(parts.path)).exists(), (page.name, link)


def test_github_pages_will_serve_the_folders_with_an_underscore(book):
    assert (book / "_static").is_dir() and (book / ".nojekyll").exists()


@pytest.mark.filterwarnings("ignore::sphinx.deprecation.RemovedInSphinx11Warning")  # from its extensions
def test_a_broken_link_fails_the_build_and_keeps_the_old_book(book, tmp_path, capfd):
    project = copy_project(tmp_path, ["docs", "data", "figures", "lib/README.md"])
    with (project / "docs" / "inputs.md").open("a") as page:
        page.write("\nSee [nothing](nowhere.md).\n")
    with chdir(project):
        assert book_builder.build(book, {NOTEBOOKS["your_outbreak"]: None}) != 0
    assert "nowhere" in capfd.readouterr().err
    assert (book / "notebooks" / f"{NOTEBOOKS['batista'].stem}.html").exists()


def test_every_number_that_did_not_reproduce_is_listed(book):
    missed = pd.read_csv(ROOT / "figures" / "claims.csv").query("verdict != 'reproduced'")
    page = unescape((book / "differences.html").read_text("utf-8"))
    assert len(re.findall("<td>(close|differs)</td>", page)) == len(missed)
    for reason in missed["reason"]:  # its last sentence may speak of one row alone
        assert re.split(" A conjecture for this| No computation shows it", reason)[0] in page
    assert all(cause.lower() in page.lower() for cause in missed["cause"])
    assert all(name in page for name in pd.read_csv(ROOT / "data" / "papers.csv")["name"])
    assert "<details open" not in page.split("<article")[1]


def test_every_page_works_offline_on_a_phone(book, phone):
    for page in pages(book):
        phone.goto(page.as_uri())
        if formulas := phone.locator(".math").count():
            phone.wait_for_function(f"document.querySelectorAll('.math mjx-container').length == {formulas}")
        assert phone.locator("mjx-merror, [data-mjx-error]").count() == 0, page.name
        assert phone.evaluate("document.documentElement.scrollWidth") <= 360, page.name
        assert phone.locator("img:not([alt]), img[alt='']").count() == 0, page.name
        if page.parent.name in ("notebooks", "supplements"):
            assert formulas
            assert phone.locator("a.download[href$='.ipynb']").count() == 1
            assert phone.locator(".output img").count() <= phone.locator("p.caption.mathjax_ignore").count()
            assert phone.locator(".tag_solution pre:visible, .tag_plot .cell_input pre:visible").count() == 0
            assert not re.search(r"Solution\.|One answer\.|\$", phone.inner_text("article")), page.name
    assert phone.faults == []


def test_search_finds_shanks(book, phone):
    phone.goto((book / "search.html").as_uri() + "?q=Shanks")
    phone.wait_for_selector("ul.search a[href*='01_batista']")
    assert phone.faults == []


@pytest.mark.parametrize("key", CLASSES)
def test_every_slider_moves_offline_on_a_phone(book, phone, key):
    phone.goto((book / "notebooks" / f"{NOTEBOOKS[key].stem}.html").as_uri())
    figures = phone.locator(".slider").all()
    assert len(figures) == len(cells_with_sliders(NOTEBOOKS[key])) > 0
    for figure in figures:
        move_every_slider(phone, figure)
        assert not figure.locator("img").is_visible()
        for part in figure.locator("svg.marks, input").all():
            box = part.bounding_box()
            assert box["width"] > 200 and box["x"] >= 0 and box["x"] + box["width"] <= 360
    assert phone.faults == []


def test_without_scripts_a_still_picture_shows(book, phone):
    page = phone.context.browser.new_page(java_script_enabled=False)
    page.goto((book / "notebooks" / f"{NOTEBOOKS['batista'].stem}.html").as_uri())
    assert page.locator(".slider img").first.is_visible()
