// The look of a deck. A slide that overflows, or whose figure would be too small to read, fails the build.

#import "common.typ": blue, fitted, grey, ruled
#import "common.typ"

#let smallest-text = 20pt // to which a table or an equation may shrink
#let label-size = 18pt // as in slide_pictures.py
#let lowest-picture = 3in
#let drawn = json("inputs.json").drawn // pictures are drawn once their room has been measured

#let pages(body) = {
  let footer = context {
    let notes = query(<footnote>).filter(it => it.location().page() == here().page())
    text(label-size, fill: grey)[#notes.map(it => it.value).join("; ") #h(1fr) #counter(page).display()]
  }
  set page(width: 13.333in, height: 7.5in, margin: (x: 0.6in, top: 0.45in, bottom: 0.7in), footer: footer)
  set text(font: "DejaVu Sans", size: 24pt, lang: "en", region: "gb")
  set par(leading: 0.55em, spacing: 0.95em)
  set list(spacing: 0.8em)
  set enum(spacing: 0.8em)
  show math.equation: set text(size: 1.15em)
  show raw: set text(size: 1.2em)
  show heading: set text(32pt, fill: blue)
  show heading: set block(below: 0.8em)
  body
}

#let opening(title, source, made-by, notice) = page(footer: text(label-size, fill: grey, made-by), align(horizon)[
  #text(46pt, weight: "bold", fill: blue, title)

  #text(22pt, source)

  #text(22pt, weight: "bold", notice)
])

// Its words take the largest size that fits. Beside a picture they take the smallest.
#let slide(title, has-picture, is-prediction, body) = page(fill: if is-prediction { rgb("#FFF6E0") }, {
  let sizes = if has-picture { (24pt,) } else { (30pt, 28pt, 26pt, 24pt) }
  let whole(size) = [#heading(title) #set text(size); #body]
  layout(space => {
    let room = if has-picture { space.height - lowest-picture } else { space.height }
    let size = sizes.find(size => measure(whole(size), width: space.width).height < room)
    assert(size != none, message: "The slide '" + title + "' overflows. Split it, or cut words.")
    block(height: space.height, width: 100%, if has-picture { whole(size) } else {
      [#heading(title) #block(height: 1fr)[#v(1fr) #text(size, body) #v(2fr)]]
    })
  })
})

#let displayed(number, body) = context common.displayed(number, body, least: smallest-text / text.size)

// All the height that the words leave. That is none while they are being measured.
#let in-the-room(fill) = block(width: 100%, height: 1fr, above: 0.3em, below: 0.5em, layout(space => {
  if space.height > 0pt { fill(space) }
}))

#let picture(file, note) = in-the-room(space => {
  [#metadata((file: file, width: space.width.inches(), height: space.height.inches())) <measured>]
  [#metadata(note) <footnote>]
  if drawn { image(file, ..space) }
})

#let as-it-is(file) = in-the-room(space => image(file, ..space, fit: "contain"))

#let results(rows) = align(center, fitted(text(24pt, ruled(rows)), least: smallest-text / 24pt))
