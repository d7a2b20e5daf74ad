// The look of a deck. A slide that overflows, or whose figure would be too small to read, fails the build.

#import "common.typ": blue, fitted, grey, ruled
#import "common.typ"

#let smallest-text = 20pt // to which a table or an equation may shrink
#let least-magnification = 1.25 // of a figure, whose labels are drawn at 9.5 pt

#let pages(body) = {
  let number = context align(right, text(12pt, fill: grey, counter(page).display()))
  set page(width: 13.333in, height: 7.5in, margin: (x: 0.6in, top: 0.45in, bottom: 0.5in), footer: number)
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

#let opening(title, source, made-by, notice) = page(footer: text(16pt, fill: grey, made-by), align(horizon)[
  #text(46pt, weight: "bold", fill: blue, title)

  #text(22pt, source)

  #text(22pt, weight: "bold", notice)
])

// In the largest of these sizes that fits.
#let slide(title, body, fill: white, sizes: (30pt, 28pt, 26pt, 24pt)) = page(fill: fill, {
  let whole(size) = [#heading(title) #set text(size); #body]
  layout(space => {
    let size = sizes.find(size => measure(whole(size), width: space.width).height < space.height)
    assert(size != none, message: "The slide '" + title + "' overflows. Split it, or cut words.")
    block(height: space.height, width: 100%, whole(size))
  })
})

#let figure-slide = slide.with(sizes: (24pt,))
#let prediction = slide.with(fill: rgb("#FFF6E0"))

#let displayed(number, body) = context common.displayed(number, body, least: smallest-text / text.size)

// It takes all the height that the words leave.
#let picture(file, name, top-share, cut-at-left, cut-at-top) = block(width: 100%, height: 1fr, above: 0.3em, below: 0.5em, layout(space => {
  if space.height == 0pt { return } // while the words are being measured
  let natural = measure(image(file))
  let share = top-share - cut-at-top
  let times = calc.min(space.width / natural.width, space.height / (share * natural.height))
  assert(times >= least-magnification, message: "The figure " + name + " is too small to read. Cut words from its slide.")
  let (width, height) = (times * natural.width, times * natural.height)
  let shown = place(top + left, dx: -cut-at-left * width, dy: -cut-at-top * height, image(file, width: width, height: height))
  align(center + horizon, box(width: (1 - cut-at-left) * width, height: share * height, clip: true, shown))
}))

#let results(rows) = align(center, fitted(text(24pt, ruled(rows)), least: smallest-text / 24pt))

#let measured(words) = block(stroke: (left: 4pt + blue.lighten(40%)), inset: (left: 0.6em, y: 0.2em), words)
