// Every string comes from report.json, and Typst sets a string as it stands.
#let report = json("report.json")
#let soft = luma(90)
#let pale = luma(243)

#set document(title: report.title)
#set page(paper: "a4", margin: (x: 18mm, top: 18mm, bottom: 20mm), footer: context {
  set text(8pt, soft)
  grid(columns: (1fr, auto), gutter: 1em, report.title, counter(page).display("1 of 1", both: true))
})
#set text(font: "Libertinus Serif", size: 10.5pt, hyphenate: false, ligatures: false)
#set par(spacing: 0.8em)
#show heading.where(level: 1): it => block(above: 1.6em, below: 0.9em, sticky: true, width: 100%, stroke: (bottom: 0.5pt + soft), inset: (bottom: 5pt), text(16pt, it.body))
#show heading.where(level: 2): set text(11.5pt)
#show heading.where(level: 2): set block(above: 1.3em, below: 0.7em)
// A long name or checksum may break anywhere rather than run over its neighbour.
#let anywhere(it) = it.text.clusters().map(box).join(h(0pt))
#show regex("[^\s]{26,}"): anywhere

#let note(words) = if words != "" { block(above: 0.6em, text(8.5pt, soft, words)) }
#let title(words) = if words != "" { heading(level: 2, outlined: false, words) }

#let exhibit(data, wide) = {
  let count = data.header.len()
  let cells(columns, pad: 0pt) = table(
    columns: columns,
    align: (x, y) => (if x < data.labels { left } else { right }) + if y == 0 { bottom } else { top },
    inset: (x, y) => (left: 0.4em + if x >= data.labels { 2 * pad } else { 0pt }, right: 0.4em + if x < data.labels { 2 * pad } else { 0pt }, y: 0.36em),
    stroke: (x, y) => (top: if y == 1 { 0.6pt } else if y - 1 in data.totals { 0.4pt + soft } else if y > 1 { 0.3pt + luma(225) }),
    table.header(..data.header.map(strong)),
    ..data.rows.enumerate().map(((y, row)) => row.map(cell => if y in data.totals { strong(cell) } else { cell })).flatten(),
  )
  block(breakable: data.rows.len() > if data.wraps { 10 } else { 24 }, above: 1.2em, {
    title(data.title)
    layout(room => {
      if data.wraps { return text(8.5pt, cells((1fr, 2fr))) }
      if wide { return text(10pt, cells((1fr,) + (auto,) * (count - 1), pad: 4pt)) }
      // The largest type in which the rows fit on one line each. The headings may wrap.
      let body = table(columns: count, inset: 0.4em, ..data.rows.flatten())
      let size = (9pt, 8pt, 7.25pt).find(size => measure(text(size, body)).width <= 0.97 * room.width)
      if size == none { return { show regex("[^\s]{14,}"): anywhere; text(7.25pt, cells(count)) } }
      let whole = table(columns: count, inset: 0.4em, ..data.header.map(strong), ..data.rows.flatten())
      let spare = room.width - measure(text(size, whole)).width
      text(size, cells(count, pad: calc.max(spare / count / 2 - 1pt, 0pt)))
    })
    note(data.note)
  })
}

#let part(data, first) = {
  if data.kind == "figure" {
    block(breakable: false, above: 1.2em, {
      title(data.title)
      image(data.file, width: 100%, alt: data.title)
      note(data.note)
    })
  } else if data.kind == "exhibit" {
    exhibit(data, first)
  } else if data.kind == "verdict" {
    let edge = ("met": rgb("#009E73"), "breached": rgb("#D55E00"), "too close to call": rgb("#E69F00")).at(data.word, default: soft)
    block(width: 100%, fill: pale, inset: 10pt, above: 1.2em, stroke: (left: 4pt + edge), text(14pt, strong(data.text)))
  } else if data.kind == "tiles" {
    let tiles = data.figures.pairs().map(((label, figure)) => [#text(9pt, soft, label) \ #text(17pt, strong(figure))])
    block(above: 1.4em, grid(columns: (1fr,) * tiles.len(), gutter: 6pt, fill: pale, inset: 8pt, ..tiles))
  } else {
    title(data.title)
    if data.listed { list(..data.paragraphs) } else {
      // A single paragraph introduces what follows, and stays with it.
      block(sticky: data.paragraphs.len() == 1, for words in data.paragraphs { par(words) })
    }
  }
}

#text(21pt, strong(report.title))

#text(soft, report.subtitle)

#for (position, section) in report.sections.enumerate() {
  if position == 1 { pagebreak() }
  if position > 0 { heading(section.title) }
  for row in section.rows {
    if row.first().at("paired", default: false) {
      block(breakable: false, above: 1.3em, grid(columns: (1fr, 1fr), gutter: 14pt, ..row.map(data => part(data, false))))
    } else { part(row.first(), position == 0) }
  }
}
