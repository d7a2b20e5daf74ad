"""The book, built by its rule and opened from disk in a real browser."""

import re
import shutil
import zipfile
from contextlib import chdir
from html import unescape
from urllib.parse import unquote, urlsplit

import pandas as pd
import pytest
from browser import cells_with_sliders, move_every_slider, page_in_chromium
from conftest import CLASSES, FOR_STUDENTS, NOTEBOOKS, ROOT, SUPPLEMENTS, copy_project

from verhulst import InputError
from verhulst.kernel import execute
from verhulst_workflow.editions.book import site
from verhulst_workflow.editions.book.chapters import Run

pytestmark = pytest.mark.xdist_group("shaken run")

SILENTLY_CUT_OFF = """[...document.querySelectorAll('article mjx-math, article table')]
    .filter(it => it.checkVisibility() && !it.closest('.overflows'))
    .filter(it => it.getBoundingClientRect().right > it.closest('article').getBoundingClientRect().right + 8)
    .map(it => it.parentNode.textContent)"""
# The colour of some text, and that of the nearest thing behind it which has one.
COLOURS = """texts => texts.map(text => {
    let behind = text;
    while (getComputedStyle(behind).backgroundColor.endsWith(', 0)')) behind = behind.parentNode;
    return [getComputedStyle(text).color, getComputedStyle(behind).backgroundColor];
})"""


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
    project = copy_project(
        tmp_path, ["docs", "data", "figures", "lib/README.md", "requirements.lock", *FOR_STUDENTS]
    )
    with (project / "docs" / "inputs.md").open("a") as page:
        page.write("\nSee [nothing](nowhere.md).\n")
    # As a second entry in config.yaml, whose supplement was skipped.
    again = shutil.copy(NOTEBOOKS["cherniha"], tmp_path / "again.ipynb")
    with chdir(project), pytest.raises(InputError, match="left as it is"):
        site.build(book, [Run("cherniha", NOTEBOOKS["cherniha"], again, {})])
    warnings = capfd.readouterr().err
    assert "nowhere" in warnings and warnings.count("WARNING") == 1  # none of the absent chapters
    assert (book / "notebooks" / f"{NOTEBOOKS['batista'].stem}.html").exists()


def test_every_number_that_did_not_reproduce_is_listed(book):
    missed = pd.read_csv(ROOT / "figures" / "claims.csv").query("verdict != 'reproduced'")
    page = unescape((book / "differences.html").read_text("utf-8"))
    assert len(re.findall("<td>(explained|unexplained|input)</td><td>(stated|inferred|ours)", page)) == len(
        missed
    )
    assert not re.search("<td>(close|differs)</td>", page)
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
        phone.evaluate("document.fonts.ready.then(() => new Promise(requestAnimationFrame))")
        assert phone.locator("mjx-merror, [data-mjx-error]").count() == 0, page.name
        assert phone.evaluate("document.documentElement.scrollWidth") <= 360, page.name
        assert phone.locator("img:not([alt]), img[alt='']").count() == 0, page.name
        if page.parent.name in ("notebooks", "supplements"):
            assert formulas
            assert phone.evaluate(SILENTLY_CUT_OFF) == [], page.name
            assert phone.locator("a.download[href$='.ipynb']").count() == 1
            assert phone.locator(".output img").count() <= phone.locator("p.caption.mathjax_ignore").count()
            assert phone.locator(".tag_solution pre:visible, .tag_plot .cell_input pre:visible").count() == 0
            assert not re.search(r"Solution\.|One answer\.|\$", phone.inner_text("article")), page.name
    assert phone.faults == []


def test_an_equation_in_an_answer_is_measured_once_that_is_opened(book, phone):
    phone.goto(chapter_page(book, "hindsight").as_uri())
    for title in phone.locator(".admonition.dropdown .admonition-title").all():
        title.click()
    phone.wait_for_function(
        """[...document.querySelectorAll('.dropdown span.math:not(.overflows)')]
        .every(it => it.querySelector('mjx-math') && it.scrollWidth <= it.clientWidth + 1)""",
        timeout=5000,
    )


def chapter_page(book, key):
    return book / "notebooks" / f"{NOTEBOOKS[key].stem}.html"


@pytest.mark.parametrize(
    ("word", "key", "heading"),
    [
        ("Gompertz", "pelinovsky2022", "The Gompertz curve"),
        ("Postnikov", "postnikov", "5. One country"),
        ("cherniha", "cherniha", "4. Cases"),
        ("Shanks", "batista", None),
    ],
)
def test_a_search_leads_first_to_the_place_that_teaches_it(book, phone, word, key, heading):
    phone.goto((book / "search.html").as_uri() + f"?q={word}")
    phone.locator("ul.search a").first.click()
    phone.wait_for_url(f"**/notebooks/{NOTEBOOKS[key].stem}.html*")
    if heading:
        assert phone.locator("section:has(> :target) > :is(h1, h2)").inner_text().startswith(heading)
    assert phone.faults == []


def test_every_figure_and_table_links_to_its_counts_and_every_table_to_its_csv(book, phone):
    for page in sorted((book / "notebooks").rglob("*.html")):
        phone.goto(page.as_uri())
        tables, lines = phone.locator(".output table").all(), phone.locator("p.files").all_text_contents()
        assert len(lines) == len(tables) + phone.locator(".output img").count() > 0
        assert all(re.search(r"\.csv$|Uses no reported counts$", line) for line in lines), page.name
        for table, link in zip(tables, phone.locator("a.csv").all(), strict=True):
            saved = pd.read_csv(page.parent / link.get_attribute("href"), dtype=str, keep_default_na=False)
            last_row = table.locator("tbody tr").last.locator("td").all_text_contents()
            assert len(saved) == table.locator("tbody tr").count()
            shown = {cell.replace(",", "").replace("unbounded", "inf") for cell in last_row}
            assert shown <= {cell.replace(",", "").removeprefix("'") for cell in saved.iloc[-1]}

    supplement = (book / "notebooks" / "supplements" / f"{NOTEBOOKS['postnikov'].stem}.html").read_text(
        "utf-8"
    )
    assert (
        re.search(r"cause_provinces.png\">Enlarge.*?>(\w+\.csv)<", supplement)[1] == "postnikov_provinces.csv"
    )
    assert re.search(r"extra_sir.png\">Enlarge</a> · Uses no", supplement)


def test_the_front_page_the_articles_and_the_causes_lead_on(book):
    front = (book / "index.html").read_text("utf-8").split("<article")[1].split("</article")[0]
    assert all(
        f'<strong><a class="reference internal" href="notebooks/{file.stem}.html"' in front
        for file in NOTEBOOKS.values()
    )
    for key, file in SUPPLEMENTS.items():
        assert (
            f'href="supplements/{file.stem}.html"'
            in chapter_page(book, key).read_text("utf-8").split("<article")[1]
        )

    causes = pd.read_csv(ROOT / "figures" / "claims.csv").query("verdict != 'reproduced'")
    named = causes[["paper", "cause"]].drop_duplicates()
    page = (book / "differences.html").read_text("utf-8")
    links = re.findall(r'<p class="cause[^>]*><b>.*</p>\s*<p>See <a [^>]*href="(.+?)#(.+?)"', page)
    assert len(links) == len(named)
    assert all(f'id="{label}"' in (book / file).read_text("utf-8") for file, label in links)


def test_a_downloaded_notebook_runs_in_the_downloaded_student_edition(book, tmp_path):
    zipfile.ZipFile(next(book.rglob("*.zip"))).extractall(tmp_path)
    (folder,) = tmp_path.iterdir()
    assert (folder / "start.py").exists()
    execute(
        next(book.rglob(NOTEBOOKS["pelinovsky2022"].name)),
        tmp_path / "run.ipynb",
        {},
        tmp_path / "log",
        cwd=folder,
    )
    assert (folder / "build" / "scratch" / "pelinovsky2022" / "table1_first_waves.csv").exists()


def luminance(colour):
    """By WCAG 2."""
    shares = [int(part) / 255 for part in re.findall(r"\d+", colour)[:3]]
    linear = [share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4 for share in shares]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("mode", ["light", "dark"])
def test_captions_and_outputs_can_be_read_in_either_mode(book, phone, mode):
    phone.emulate_media(color_scheme=mode)
    for key in ("batista", "your_outbreak"):
        phone.goto(chapter_page(book, key).as_uri())
        assert phone.locator("html").get_attribute("data-theme") == mode
        for pair in phone.locator(".output :is(p, a:not(.enlarges), td, th, summary, pre)").evaluate_all(
            COLOURS
        ):
            darker, lighter = sorted(map(luminance, pair))
            assert (lighter + 0.05) / (darker + 0.05) >= 4.5, pair


def test_on_a_phone_a_figure_enlarges_and_the_drawer_closes(book, phone):
    for page, picture in [
        (book / "docs" / "experiments.html", "article img"),
        (book / "index.html", "figure img"),
        (chapter_page(book, "batista"), ".enlarges img"),
    ]:
        phone.goto(page.as_uri())
        phone.locator(picture).first.click()
        assert phone.locator(picture).first.bounding_box()["width"] >= 860
        assert phone.locator(".enlarged.overflows").count() == 1
        assert phone.evaluate("document.documentElement.scrollWidth") <= 360
    phone.locator("button.secondary-toggle:visible").click()
    phone.locator("dialog[open] a", has_text="Exercises").click()
    assert phone.locator("dialog[open]").count() == 0
    phone.wait_for_function("document.querySelector('#exercises').getBoundingClientRect().top < 200")


@pytest.mark.parametrize("key", CLASSES)
def test_every_slider_moves_offline_on_a_phone(book, phone, key):
    phone.goto(chapter_page(book, key).as_uri())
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
    page.goto(chapter_page(book, "batista").as_uri())
    assert page.locator(".slider img").first.is_visible()
