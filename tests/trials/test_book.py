"""The book, built from the stored notebooks and opened from disk in a real browser."""

import os
import re
import shutil
from html import unescape
from urllib.parse import unquote, urlsplit

import pandas as pd
import pytest
from conftest import ROOT, copy_project, python
from playwright.sync_api import sync_playwright

pytestmark = pytest.mark.xdist_group("book")  # built once

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("the book")
    done = python("verhulst._pipeline.book", folder, *NOTEBOOKS, cwd=ROOT)
    assert done.returncode == 0, done.text
    return folder


@pytest.fixture(scope="module")
def phone():
    """A page as wide as a phone, which records and refuses every request that is not for a file."""
    browser = os.environ.get("VERHULST_BROWSER") or shutil.which("chromium") or shutil.which("google-chrome")
    if not browser:
        pytest.skip("Chromium is not on the PATH, and VERHULST_BROWSER does not name a browser")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=browser).new_page(
            viewport={"width": 360, "height": 740}
        )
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


def test_a_broken_link_fails_the_build_and_keeps_the_old_book(book, tmp_path):
    project = copy_project(tmp_path, ["docs", "data", "figures"])
    with (project / "docs" / "inputs.md").open("a") as page:
        page.write("\nSee [nothing](nowhere.md).\n")
    done = python("verhulst._pipeline.book", book, NOTEBOOKS[-1], cwd=project)
    assert done.returncode != 0 and "nowhere" in done.text
    assert (book / "notebooks" / f"{NOTEBOOKS[0].stem}.html").exists()


def test_every_number_that_did_not_reproduce_is_listed(book):
    missed = pd.read_csv(ROOT / "figures" / "claims.csv").query("verdict != 'reproduced'")
    page = unescape((book / "differences.html").read_text("utf-8"))
    assert len(re.findall("<td>(close|differs)</td>", page)) == len(missed)
    assert all(reason in page for reason in missed["reason"])


def test_every_page_works_offline_on_a_phone(book, phone):
    for page in pages(book):
        phone.goto(page.as_uri())
        if formulas := phone.locator(".math").count():
            phone.wait_for_function(f"document.querySelectorAll('.math mjx-container').length == {formulas}")
        assert phone.locator("mjx-merror, [data-mjx-error]").count() == 0, page.name
        assert phone.evaluate("document.documentElement.scrollWidth") <= 360, page.name
        assert phone.locator("img:not([alt]), img[alt='']").count() == 0, page.name
        if page.parent.name == "notebooks":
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
