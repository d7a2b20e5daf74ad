// What articles and slides share.

#let blue = rgb("#0072B2")
#let grey = luma(90)

// The body, made smaller if it is wider than the space. Under `least` of its size, that is an error.
#let fitted(body, least: 0) = layout(space => {
  let share = calc.min(1, space.width / measure(body).width)
  assert(share >= least, message: "A table or an equation is too wide to be read.")
  if share < 1 { scale(share * 100%, reflow: true, box(width: measure(body).width, body)) } else { body }
})

#let displayed(number, body, least: 0) = block(width: 100%, breakable: false, grid(
  columns: (1fr, auto),
  column-gutter: 1em,
  align: (center + horizon, right + horizon),
  fitted(body, least: least),
  if number != "" [(#number)],
))

#let is-numeric(cell) = cell == "" or cell.match(regex("^-?[0-9]|^unbounded$")) != none

// Three rules and no grid, with numbers to the right. The first row is the header.
#let ruled(rows, inset: (x: 0.5em, y: 0.28em)) = {
  let (header, ..body) = rows
  let sides = range(header.len()).map(i => if body.all(row => is-numeric(row.at(i))) { right } else { left })
  table(
    columns: header.len(),
    align: (x, y) => sides.at(x) + bottom,
    stroke: none,
    inset: inset,
    table.hline(stroke: 0.06em),
    table.header(..header.map(strong)),
    table.hline(stroke: 0.03em),
    ..body.flatten().map(cell => box(cell.replace(regex("^-[0-9]"), found => found.text.replace("-", "−")))),
    table.hline(stroke: 0.06em),
  )
}
