// The look of an article, and of the book that binds them.

#import "common.typ": *

#let (top-margin, text-height) = (2.5cm, 24.9cm)
#let layouts = json("inputs.json").layouts // copyfitting.py finds each article's, by trial
#let this-layout = state("layout", layouts.values().first())
#let exhibits = counter("exhibits")

// Reports where the body lands, in shares of a page's text.
#let measured(body) = context {
  let number = exhibits.get().first()
  let section = query(selector(heading).before(here())).len()
  let share(y) = (y - top-margin) / text-height
  let top = share(here().position().y)
  body
  context [#metadata((number: number, section: section, page: here().page(), top: top, bottom: share(here().position().y))) <measured>]
}

#let running-head = context {
  let chapters = query(heading.where(level: 1)).filter(it => it.location().page() <= here().page())
  if chapters.len() > 0 and chapters.last().location().page() < here().page() {
    set text(8.5pt, fill: grey)
    [Verhulst #h(1fr) #emph(chapters.last().body)]
  }
}

#let pages(body) = {
  set page(paper: "a4", margin: (x: 2.4cm, top: top-margin, bottom: 29.7cm - top-margin - text-height), numbering: "1", header: running-head)
  set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, lang: "en", region: "gb")
  set par(justify: true, spacing: 1.05em)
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
  let in-every-article = ([Introduction], [What to take away], [Exercises], [References])
  show outline.entry: it => if it.element.body not in in-every-article { it }
  outline(title: none, depth: 2, indent: 1.2em)
}

#let article(name, title, source, made-by, body) = {
  pagebreak(weak: true)
  this-layout.update(layouts.at(name))
  exhibits.update(0)
  heading(level: 1, title)
  v(0.5em)
  if source != "" { par(justify: false, emph(source)) }
  place(bottom, float: true, clearance: 1em, text(8.5pt, fill: grey)[
    Typeset from a Jupyter notebook of #made-by. The notebook also has the settings, the plotting code, any helper
    that is not defined here, and the solutions of exercises.
  ])
  set par(leading: layouts.at(name).leading * 1em)
  body
  exhibits.step()
  measured(none)
}

#let abstract(body) = block(width: 100%, inset: (x: 1.2em, y: 0.9em), stroke: (y: 0.6pt), above: 1.3em)[
  #set text(10pt)
  *Abstract*

  #body
]

#let lead-in(body) = block(width: 100%, sticky: true, body)

// A caption begins with a name, such as "Figure 3".
#let name-in(words) = words.split(".").first()

#let caption(words) = {
  set text(9.3pt)
  set par(justify: false)
  [*#name-in(words).*#words.slice(name-in(words).len() + 1)]
}

// In the margin, where a float belongs in the text: the later page to which it has gone.
#let pointer(words) = place(dx: 100% + 0.6em, [#metadata(none) <pointer>] + context {
  let pointers = query(selector(<pointer>).before(here()))
  let there = query(<float>).at(pointers.len() - 1).location().page()
  let stacked = pointers.filter(it => it.location().position() == pointers.last().location().position()).len()
  let shown = name-in(words).replace("Figure", "Fig.")
  set text(7.5pt, fill: grey)
  set par(leading: 0.3em)
  if there > here().page() { move(dy: (stacked - 1) * 2.3em, box(width: 1.2cm)[#shown \ p. #there]) }
})

// A figure or a table, kept whole.
#let exhibit(words, body) = exhibits.step() + context {
  let whole = block(width: 100%, breakable: false, spacing: 1.2em, measured(body))
  if exhibits.get().first() in this-layout.get().floating {
    pointer(words)
    place(top, float: true, clearance: 1.5em, [#metadata(none) <float>] + whole)
  } else { whole }
}

#let picture(file, words) = exhibit(words, layout(space => {
  let tallest = 20.5cm
  let whole = image(file, width: this-layout.get().width * space.width, alt: words)
  align(center, if measure(whole).height > tallest { image(file, height: tallest, alt: words) } else { whole })
  caption(words)
}))

// A table that is too wide first wraps its header, and then shrinks.
#let table-with(rows, words) = layout(space => {
  if words != "" { block(sticky: true, below: 0.6em, caption(words)) }
  set text(9pt)
  set par(justify: false, leading: 0.45em)
  let (header, ..body) = rows
  let too-wide = measure(ruled(rows)).width > space.width
  let shown = ruled(if too-wide { (header.map(name => name.replace(" ", "\n", count: 1)), ..body) } else { rows })
  align(center, if measure(shown).width > space.width { fitted(shown) } else { shown })
})

// One with no caption belongs to the sentence before it, and so never floats.
#let results(rows, words) = {
  let (body, fits-a-page) = (table-with(rows, words), rows.len() <= 46)
  if words != "" and fits-a-page { exhibit(words, body) } else { block(width: 100%, breakable: not fits-a-page, spacing: 1.1em, body) }
}

// A page may end between two definitions, and within a long one.
#let listing(code) = context block(width: 100%, fill: luma(246), inset: 0.6em, {
  set text(9.6pt)
  set par(justify: false, leading: (this-layout.get().leading - 0.08) * 1em)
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
  block(stroke: result-rule, inset: (left: 0.6em, y: 0.2em), spacing: 0.7em, sticky: introduces, {
    words.split("\n\n").map(passage => par(justify: false, passage)).join()
  })
}
#let items(pairs) = list(..pairs.map(((lead, words)) => [*#lead* #words]))
