"""The articles and the slides, made by the Snakefile's rules and read back from the PDFs."""

import re
import shutil
from contextlib import chdir

import made_up_notebook
import nbformat
import numpy as np
import pypdfium2
import pytest
from conftest import CLASSES, NOTEBOOKS, PAPERS, ROOT, SUPPLEMENTS, tagged

import verhulst
from verhulst import InputError, plots
from verhulst.claims import statuses
from verhulst_workflow.editions.printing import articles, slides
from verhulst_workflow.editions.printing.chapter import Chapter
from verhulst_workflow.pipeline import ledger

pytestmark = pytest.mark.xdist_group("shaken run")

AWKWARD = '$x$ #panic() "q" \\ *b* <i> ```'


def text_of(file):
    pages = [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(file)]
    return " ".join(" ".join(pages).replace("\ufffe", "").split())  # that is a hyphen at a line's end


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_an_article_has_its_parts_and_nothing_that_needs_a_screen(editions, key):
    file = editions / "build" / "pdf" / f"{key}.pdf"
    text, notebook = text_of(file), nbformat.read(NOTEBOOKS[key], 4)
    assert all(part in text for part in ["Abstract", f"Verhulst {verhulst.__version__}", "References"])
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert all(f"({number})" in text for number in re.findall(r"\\tag\{(.+?)\}", prose))
    assert not re.search(
        r"(?<!moved a )[Ss]lider|folded|JupyterLab|Solution\.|plots\.panels|\\[a-z]{3}|\$", text
    )
    assert "Correct." not in text and "assert" not in text
    assert not any(words in text for words in ["paper.explain", "noqa", "fmt: o", "′s"])
    assert not any(
        words in text for words in ["out = None", "as_published", "given.read", "given.days", "suppress("]
    )

    if key in PAPERS:
        found = statuses(ledger.read(ROOT / "figures" / key / "claims.csv"))
        assert f"we reproduce {sum(found == 'reproduced')} and" in text
    kinds = [shape.type for page in pypdfium2.PdfDocument(file) for shape in page.get_objects(max_depth=1)]
    pictures = ["image/png" in o.get("data", {}) for cell in notebook.cells for o in cell.get("outputs", [])]
    assert kinds.count(pypdfium2.raw.FPDF_PAGEOBJ_FORM) >= sum(pictures)
    assert pypdfium2.raw.FPDF_PAGEOBJ_IMAGE not in kinds


def runs_of_words(text, length=6):
    words = re.findall(r"\w+", text.lower())
    return {tuple(words[start : start + length]) for start in range(len(words) - length + 1)}


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_an_article_is_short_and_opens_with_a_figure_and_no_repetition(editions, key):
    article = pypdfium2.PdfDocument(editions / "build" / "pdf" / f"{key}.pdf")
    assert len(article) <= 16
    assert any(shape.type == pypdfium2.raw.FPDF_PAGEOBJ_FORM for shape in article[0].get_objects(max_depth=1))
    abstract, introduction = (
        article[0].get_textpage().get_text_range().split("Abstract")[1].split("Introduction")
    )
    assert runs_of_words(abstract) & runs_of_words(introduction) == set()


def test_no_page_is_half_empty(editions):
    folder = editions / "build" / "pdf"
    for file in [
        *(folder / f"{key}.pdf" for key in NOTEBOOKS),
        *(folder / "supplements" / f"{key}.pdf" for key in SUPPLEMENTS),
    ]:
        gaps = []
        for page in pypdfium2.PdfDocument(file):
            body = page.render(grayscale=True).to_numpy().squeeze()[71:-65]  # between the margins
            inked = np.flatnonzero([True, *(body.min(axis=1) < 250), True])
            gaps.append(np.diff(inked).max() / len(body))
        assert max(gaps[:-1]) < 0.3 and gaps[-1] < 0.52, (file, gaps)


def test_a_still_has_a_plain_caption_and_a_causes_table_names_it(editions):
    text = text_of(editions / "build" / "pdf" / "book.pdf")
    assert "its projection, with the number of components noted." in text and "arrow keys" not in text
    assert "The cause that is tried: five parameters held." in text


def test_nothing_runs_off_a_page_or_a_slide(editions):
    for file in [editions / "build" / "pdf" / "book.pdf", *(editions / "build" / "slides").iterdir()]:
        for number, page in enumerate(pypdfium2.PdfDocument(file), start=1):
            picture = page.render(scale=0.5, grayscale=True).to_numpy().squeeze()
            edges = [picture[:, :12], picture[:, -12:], picture[:5], picture[-5:]]
            assert all(edge.min() == edge.max() for edge in edges), (file.name, number)


def test_the_book_lists_every_chapter_and_the_html_links_to_each(editions):
    book = pypdfium2.PdfDocument(editions / "build" / "pdf" / "book.pdf")
    are_supplements = [
        entry.get_title().startswith("Supplement") for entry in book.get_toc() if entry.level == 0
    ]
    assert are_supplements == [False] * len(NOTEBOOKS) + [True] * len(SUPPLEMENTS)
    for key, notebook in NOTEBOOKS.items():
        page = editions / "build" / "book" / "notebooks" / f"{notebook.stem}.html"
        html = page.read_text("utf-8")
        linked = page.parent / re.search(rf'href="([^"]+/{key}\.pdf)"', html)[1]
        assert linked.read_bytes() == (editions / "build" / "pdf" / f"{key}.pdf").read_bytes()
        assert "What do you predict?" not in html


def test_each_class_has_a_deck_with_every_slide_of_its_script(editions):
    assert {file.stem for file in (editions / "build" / "slides").iterdir()} == set(CLASSES)
    for key in CLASSES:
        file = editions / "build" / "slides" / f"{key}.pdf"
        (script,) = tagged(nbformat.read(NOTEBOOKS[key], 4), "slides")
        assert len(pypdfium2.PdfDocument(file)) == 1 + len(re.findall("^## ", script.source, re.MULTILINE))
        assert text_of(file).count("What do you predict?") >= 2 and "@" not in text_of(file)
        assert not re.search(r"N_inf|N_p|\bR2\b", text_of(file))


def letter_sizes(page):
    """In points on the page, with any magnification of the picture that a letter is in."""
    text, matrix = page.get_textpage(), pypdfium2.raw.FS_MATRIX()
    for index in range(text.count_chars()):
        if text.get_text_range(index, 1).isalnum():
            pypdfium2.raw.FPDFText_GetMatrix(text, index, matrix)
            yield pypdfium2.raw.FPDFText_GetFontSize(text, index) * np.hypot(matrix.a, matrix.b)


@pytest.mark.parametrize("key", CLASSES)
def test_every_picture_can_be_read_from_the_back_of_a_room(editions, key):
    (script,) = tagged(nbformat.read(NOTEBOOKS[key], 4), "slides")
    _, *pages = pypdfium2.PdfDocument(editions / "build" / "slides" / f"{key}.pdf")
    for slide, page in zip(script.source.split("## ")[1:], pages, strict=True):
        if re.search("@(figure|bars|scatter|tally)", slide):
            sizes = np.array(list(letter_sizes(page)))
            assert sum(abs(sizes - 18) < 0.05) > 20, slide
            assert sizes.min() > 17.95 or "$" in slide, slide  # a formula's subscripts are smaller


def typeset(edition, editions, folder, change):
    """Notebook 1's run, after a change to its words."""
    notebook = nbformat.read(editions / "build" / "notebooks" / NOTEBOOKS["batista"].name, 4)
    change(notebook)
    nbformat.write(notebook, folder / "changed.ipynb")
    with chdir(editions):
        build = articles.build if edition == "pdf" else slides.build
        build(folder, [Chapter.read("batista", folder / "changed.ipynb")], "a version")


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("- a line\n" * 30, "'A slide' overflows"),
        ("@figure fig04_final_size\n" + "- a line\n" * 8, "'A slide' overflows"),
        ("@table date; day; C; K; r; A; t_peak; dC_peak; date_peak | 2020-02-01", "too wide"),
        ("@figure fig03_fit | c", "no such thing"),
        ("@figure gone", "no such thing"),
        ("@equation 99", "no such thing"),
        ("@table day; total if K = 10,000 | 15", "no such thing"),
        ("@movie one", "none of those"),
    ],
)
def test_a_bad_slide_is_named_and_the_old_deck_is_kept(editions, tmp_path, script, message):
    (tmp_path / "batista.pdf").write_text("the old deck")
    with pytest.raises(InputError, match=message):
        typeset(
            "slides",
            editions,
            tmp_path,
            lambda nb: tagged(nb, "slides")[0].update(source=f"## A slide\n{script}"),
        )
    assert (tmp_path / "batista.pdf").read_text() == "the old deck"


def slide_of(script, editions, folder):
    typeset(
        "slides", editions, folder, lambda nb: tagged(nb, "slides")[0].update(source=f"## A slide\n{script}")
    )
    return text_of(folder / "batista.pdf")


def test_a_slide_shows_the_panels_that_it_names_and_their_place(editions, tmp_path):
    text = slide_of("@figure fig03_fit | b", editions, tmp_path)
    assert "China, 2020" in text and "cases a day" in text and "total cases" not in text


def test_a_figure_that_cannot_be_pickled_is_shown_as_it_is(editions, tmp_path, monkeypatch):
    project = tmp_path / "project"
    shutil.copytree(editions / "build", project / "build", ignore=shutil.ignore_patterns("book", "pdf"))
    monkeypatch.setenv("VERHULST_RECORDS", str(tmp_path))
    (tmp_path / "pickles").mkdir()
    with made_up_notebook.notebook(tmp_path) as (paper, _):
        fig, ax = plots.panels()
        ax.xaxis.set_major_formatter(lambda x, _: "")
        paper.figure("opening", fig, "A figure.")
    shutil.copy(tmp_path / "pickles" / "opening.pickle", project / "build" / "runs" / "batista" / "figures")
    assert "total so far" in slide_of("@figure opening", project, tmp_path)


def test_words_for_print_cannot_outlive_their_sentence(editions, tmp_path):
    with pytest.raises(InputError, match="'gone'"):
        typeset("pdf", editions, tmp_path, lambda nb: nb.cells[0].metadata.update(in_print={"gone": ""}))


def test_a_run_whose_text_was_not_cut_down_has_a_notice_and_its_text_stays_text(editions, tmp_path):
    def change(notebook):
        printed = f"Changed from the paper: {AWKWARD}"
        tagged(notebook, "parameters")[0].outputs = [
            nbformat.v4.new_output("stream", name="stdout", text=printed)
        ]

    typeset("pdf", editions, tmp_path, change)
    text = text_of(tmp_path / "batista.pdf")
    assert AWKWARD in text and "other settings" in text
    assert "we reproduce" not in text

    typeset("slides", editions, tmp_path, change)
    text = text_of(tmp_path / "batista.pdf")
    assert "other settings" in text and "Is the paper reproduced?" not in text
