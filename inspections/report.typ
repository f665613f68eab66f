#let data = json("data.json")
#set document(title: data.title)
#set page(paper: "a4", margin: 2cm, numbering: "1 / 1", header: text(fill: rgb("#a4161a"), weight: "bold", data.warning))
#set text(size: 10pt)

#heading(data.title)
#v(0.5em)
#grid(columns: (auto, 1fr), gutter: 0.7em, ..data.summary.map(((name, value)) => (strong(name), value)).flatten())
#v(1em)

#if data.elements.len() > 0 {
  table(
    columns: (1fr, auto, auto, auto, auto, auto, auto),
    align: (x, _) => if x == 0 { left } else { right },
    stroke: (x: none, y: 0.4pt + gray),
    table.header(..data.headings.map(strong)),
    ..data.elements.map(element => (
      { element.name; for remark in element.remarks { linebreak(); text(size: 9pt, emph(remark)) } },
      ..element.cells,
    )).flatten(),
  )
}

#if data.photos.len() > 0 {
  heading(level: 2, data.photos_heading)
  grid(
    columns: (1fr, 1fr),
    gutter: 1em,
    ..data.photos.map(photo => block(breakable: false, {
      image(photo.file, width: 100%, height: 6cm, fit: "contain")
      text(size: 9pt, photo.caption)
    })),
  )
}
