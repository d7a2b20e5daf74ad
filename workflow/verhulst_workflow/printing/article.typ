// The look of an article, and of the book that binds them.

#import "common.typ": *

#let running-head = context {
  let chapters = query(heading.where(level: 1)).filter(it => it.location().page() <= here().page())
  if chapters.len() > 0 and chapters.last().location().page() < here().page() {
    set text(8.5pt, fill: grey)
    [Verhulst #h(1fr) #emph(chapters.last().body)]
  }
}

#let pages(body) = {
  set page(paper: "a4", margin: (x: 2.4cm, top: 2.5cm, bottom: 2.3cm), numbering: "1", header: running-head)
  set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, lang: "en", region: "gb")
  set par(justify: true, leading: 0.58em, spacing: 1.05em)
  set list(indent: 0.6em)
  set enum(indent: 0.6em)
  show link: set text(fill: blue)
  show heading: set par(justify: false)
  show heading.where(level: 1): set text(20pt)
  show heading.where(level: 2): set text(13pt)
  show heading.where(level: 2): set block(above: 1.6em, below: 0.8em)
  show heading.where(level: 3): set text(11pt, style: "italic")
  show heading.where(level: 3): set block(above: 1.3em, below: 0.7em)
  // A table that was written in Markdown.
  show figure.where(kind: table): it => {
    set text(9.5pt)
    set par(justify: false)
    set table(stroke: (x, y) => (bottom: 0.3pt + luma(190)))
    show table.cell: set align(left)
    show table.cell.where(y: 0): strong
    it
  }
  body
}

#let cover(made-by) = {
  page(numbering: none, align(center + horizon)[
    #text(40pt, weight: "bold")[Verhulst]

    #text(15pt)[Five papers on epidemic growth curves, recomputed from the counts]
    #v(5cm)
    #text(fill: grey, made-by)
  ])
  text(20pt, weight: "bold")[Contents]
  show outline.entry.where(level: 1): set text(weight: "bold")
  show outline.entry.where(level: 1): set block(above: 1.2em, sticky: true)
  outline(title: none, depth: 2, indent: 1.2em)
}

#let article(title, source, made-by) = {
  pagebreak(weak: true)
  heading(level: 1, title)
  v(0.5em)
  if source != "" { par(justify: false, emph(source)) }
  text(8.5pt, fill: grey)[
    Typeset from a run of this notebook in #made-by. The other notebooks that it names, and its files, belong to the
    same project. Its cells of imports, plotting and bookkeeping are not printed, nor are the solutions of exercises.
    A name that the printed code uses without defining it comes from those cells.
  ]
}

#let abstract(body) = block(width: 100%, inset: (x: 1.2em, y: 0.9em), stroke: (y: 0.6pt), above: 1.3em)[
  #set text(10pt)
  *Abstract*

  #body
]

// Only the paper's own figures and tables have numbers.
#let caption(kind, words) = {
  set text(9.3pt)
  set par(justify: false)
  let numbered = words.find(regex("^(Figure|Table) [0-9]+[a-z]?\."))
  if numbered == none [*#kind.* #words] else [*#numbered*#words.slice(numbered.len())]
}

#let picture(file, words) = block(width: 100%, breakable: false, above: 1.2em, below: 1.2em, layout(space => {
  let tallest = 20.5cm
  let whole = image(file, width: 0.92 * space.width, alt: words)
  align(center, if measure(whole).height > tallest { image(file, height: tallest, alt: words) } else { whole })
  caption("Figure", words)
}))

// A table is kept whole if it fits on a page. One that is too wide first wraps its header, and then shrinks.
#let results(rows, words) = block(width: 100%, breakable: rows.len() > 46, above: 1.1em, below: 1.1em, layout(space => {
  if words != "" { block(sticky: true, below: 0.6em, caption("Table", words)) }
  set text(9pt)
  set par(justify: false, leading: 0.45em)
  let (header, ..body) = rows
  let too-wide = measure(ruled(rows)).width > space.width
  let shown = ruled(if too-wide { (header.map(name => name.replace(" ", "\n", count: 1)), ..body) } else { rows })
  align(center, if measure(shown).width > space.width { fitted(shown) } else { shown })
}))

// A page may end between two definitions, and within a long one.
#let listing(code) = block(width: 100%, fill: luma(246), inset: 0.6em, {
  set text(9.6pt)
  set par(justify: false, leading: 0.5em)
  for part in code.split("\n\n\n") {
    block(breakable: part.split("\n").len() > 16, spacing: 1.6em, raw(part, lang: "python"))
  }
})

#let result-rule = (left: 1.5pt + blue.lighten(50%))
#let printed(words) = block(stroke: result-rule, inset: (left: 0.6em, y: 0.2em), breakable: false, {
  text(9.6pt, par(justify: false, raw(words)))
})
#let sentence(words) = {
  let introduces = words.ends-with(":")
  block(stroke: result-rule, inset: (left: 0.6em, y: 0.2em), spacing: 0.7em, sticky: introduces, words)
}
#let items(pairs) = list(..pairs.map(((lead, words)) => [*#lead* #words]))
