// Every word that varies comes from content.json as a string, which Typst shows and never parses.
#let d = json("content.json")
#let (ink, quiet, rule) = (rgb("#111827"), rgb("#566070"), 0.5pt + rgb("#d1d5db"))
#let looks = (
  critical: ("▲", "#b91c1c", "#ffffff"),
  near_end: ("◆", "#fdba74", "#5c1d06"),
  unknown: ("?", "#ddd6fe", "#4c1d95"),
  watch: ("■", "#fef08a", "#713f12"),
  good: ("●", "#ccfbf1", "#115e59"),
  not_applicable: ("–", "#e5e7eb", "#374151"),
)

#set document(title: "Condition report: " + d.wall)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink, lang: "en")
#set par(leading: 0.7em)
#set page(paper: d.paper, margin: (x: 18mm, top: 18mm, bottom: 20mm), footer: context {
  set text(7pt, quiet)
  [#d.wall · as of #d.as_of]
  if d.pending [ · *awaits reassessment*]
  h(1fr)
  counter(page).display("1 / 1", both: true)
})
#show title: set text(17pt)
#show heading.where(level: 1): set text(11.5pt, rgb("#1a4fae"))
#show heading.where(level: 1): set block(above: 1.7em, below: 0.8em)
#show heading.where(level: 2): set text(9pt)
#show heading.where(level: 2): set block(above: 1.4em, below: 0.7em)
// A long code or address may break anywhere, where it would run off the page.
#show regex("\S{28,}"): word => word.text.clusters().map(box).join()

#let badge(status, name) = {
  let (sign, paper, letters) = looks.at(status)
  box(fill: rgb(paper), radius: 3pt, inset: (x: 6pt, y: 4pt), text(rgb(letters), weight: "bold")[#sign #name])
}
#let notice(body) = block(width: 100%, fill: rgb("#fef3c7"), radius: 3pt, inset: 8pt, text(rgb("#713f12"), body))
#let pairs(items) = grid(
  columns: (1fr,) * 4,
  gutter: 10pt,
  ..items.map(((label, value, ..note)) => [
    #text(7pt, quiet, label) \ #strong(value)
    #for words in note.filter(words => words != "") [\ #text(7pt, quiet, words)]
  ]),
)
// Too many columns for a page: each row's cells run on, each after its name.
#let folded(each) = (
  head: (each.head.first(), "As recorded"),
  rows: each.rows.map(((name, ..cells)) => {
    let filled = each.head.slice(1).zip(cells).filter(((_, cell)) => cell != "")
    (name, filled.map(pair => pair.join(": ")).join("  ·  ", default: ""))
  }),
)
#let listing(each) = {
  let (head, rows, ..) = if each.head.len() > 8 { folded(each) } else { each }
  let is-short = rows.flatten().all(cell => cell.len() <= 14)
  set text(7.5pt)
  table(
    columns: if is-short { (1fr,) * head.len() } else { head.len() },
    stroke: (_, _) => (bottom: rule),
    inset: (left: 0pt, right: 9pt, y: 4pt),
    table.header(..head.map(strong)),
    ..rows.flatten().map(cell => if cell.len() <= 10 { box(cell) } else { cell }),
  )
  if each.total > rows.len() [#rows.len() of #each.total are shown: the latest, and earlier ones that failed.]
}

#title[Condition report: #d.wall]
#text(quiet)[#if d.about != "" [#d.about \ ] Result as of #d.as_of. Printed on #d.printed.]

#if d.pending {
  notice[*This result awaits reassessment.* The wall's records or the method have changed since it was worked out,
    so the verdict may not follow from the data below. Do not sign this copy.]
}
#if d.caveat != "" { notice(d.caveat) }

// The first page is for someone who is no engineer.
#[
  #set text(10pt)
  #show heading.where(level: 1): set block(above: 1.3em, below: 0.7em)
  #let run(sentences) = par(sentences.join(" "))

  #block(width: 100%, stroke: rule, radius: 4pt, inset: 10pt, above: 1.2em)[
    #badge(d.status, d.status_name) #h(6pt) #text(12pt, weight: "bold", d.headline)
  ]

  #grid(
    columns: if d.map == none { (1fr,) } else { (1fr, 82mm) },
    gutter: 14pt,
    [
      = Where it is
      #for words in d.where { par(words) }
    ],
    ..if d.map != none {
      ([#image(d.map.file, alt: d.map.alt, width: 100%) #v(-9pt) #align(right, text(6pt, quiet, d.map.credit))],)
    },
  )

  #if d.how_bad.len() > 0 [
    = How bad it is
    #run(d.how_bad)
  ]
  #if d.judgement != none {
    block(width: 100%, stroke: (paint: quiet, thickness: 0.5pt, dash: "dashed"), radius: 4pt, inset: 8pt)[
      *An engineer's own judgement:* #badge(d.judgement.status, d.judgement.name) #d.judgement.text
    ]
  }

  = How sure that is
  #run(d.how_sure)

  #if d.next != "" [
    = What to do next
    #d.next
  ]

  = What it may cost
  #if d.costs.rows.len() > 0 {
    grid(
      columns: 3,
      column-gutter: 18pt,
      row-gutter: 7pt,
      align: (left, right, left),
      ..d.costs.rows.map(((work, amount, footing)) => (work, strong(amount), text(quiet, footing))).flatten(),
    )
  }
  #run(d.costs.notes)

  #v(0.6em)
  #text(8pt, quiet)[A service life ends when the steel has too little to spare for rust. That calls for an engineer.
    A share or chance in this report is not a probability of collapse. The pages that follow are for an engineer.]
]
#pagebreak()

= Verdict
#block(width: 100%, stroke: rule, radius: 4pt, inset: 10pt)[
  #badge(d.status, d.status_name)

  #text(11pt, d.verdict)
]
#pairs(d.figures)

#for (name, sentences) in d.lists [
  == #name
  #list(..sentences)
]
#for (name, verdict, figures) in d.parts [
  == Reinforcement #name
  #verdict
  #pairs(figures)
]

#if d.description.len() > 0 [
  = The wall
  #pairs(d.description)
]

#if d.charts.len() > 0 [= Plots]
#for chart in d.charts {
  block(width: 100%, breakable: false, above: 1.4em)[
    == #chart.title
    #align(center, image(chart.file, alt: chart.alt, width: 112mm))
    #text(7.5pt, quiet, chart.caption)
  ]
}

#if d.photos.len() > 0 [
  = Latest photos
  #grid(columns: (1fr, 1fr), gutter: 12pt, ..d.photos.map(photo => block(breakable: false)[
    #if photo.file != none { image(photo.file, alt: "Photo: " + photo.caption, width: 100%, height: 60mm, fit: "contain") }
    #text(7.5pt, quiet, photo.caption)
  ]))
]

#if d.tables.len() > 0 [= Data]
#for each in d.tables [
  == #each.title
  #listing(each)
]

#block(breakable: false, above: 2em)[
  = Method and its limits
  #d.method

  #list(..d.limits)

  = Review
  This report is computed from the records. It is an engineer's opinion only once it is signed.
  #v(28pt)
  #grid(
    columns: (3fr, 2fr, 3fr, 1.5fr),
    gutter: 12pt,
    ..("Engineer", "Licence number", "Signature", "Date").map(name => block(
      width: 100%,
      stroke: (top: 0.6pt + ink),
      inset: (top: 4pt),
      text(7pt, quiet, name),
    )),
  )
]
