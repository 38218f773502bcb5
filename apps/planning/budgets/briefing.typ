// Every word that varies comes from the JSON as a string, which Typst shows and never parses.
#let d = json(bytes(sys.inputs.content))
#let (ink, quiet, rule) = (rgb("#111827"), rgb("#566070"), 0.5pt + rgb("#d1d5db"))
#let alone = d.plans.len() == 1
#let subject = if alone { d.plans.first().name } else { "Scenarios compared" }

#set document(title: "Budget briefing: " + subject)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink, lang: "en")
#set page(paper: d.paper, margin: (x: 17mm, top: 16mm, bottom: 18mm), footer: context {
  set text(7pt, quiet)
  [#subject · from the records of #d.printed]
  h(1fr)
  counter(page).display("1 / 1", both: true)
})
#show title: set text(16pt)
#show heading.where(level: 1): set text(11pt, rgb("#1a4fae"))
#show heading.where(level: 1): set block(above: 1.5em, below: 0.7em)
#show regex("\S{28,}"): word => word.text.clusters().map(box).join()
#set table(stroke: (_, _) => (bottom: rule), inset: (left: 0pt, right: 9pt, y: 3.5pt))

#let aside(words) = text(7pt, quiet, words)
#let panel(paper, letters, body) = block(width: 100%, fill: rgb(paper), radius: 3pt, inset: 7pt, text(rgb(letters), body))
#let plot(chart, heading: none) = block(breakable: false)[
  #strong(chart.title)#if heading != none [: #heading]
  #image(bytes(chart.svg), format: "svg", alt: chart.alt, width: 100%)
]
#let listing(each) = {
  set text(7.5pt)
  let is-cut = each.rows.len() < each.count
  let total = each.total
  if is-cut and total.len() > 0 { total.at(0) = "Total of all " + str(each.count) }
  table(
    columns: each.widths.map(share => if share == 0 { auto } else { share * 1fr }),
    align: each.is_number.map(is-number => if is-number { right } else { left }),
    table.header(..each.head.map(strong)),
    ..each.rows.flatten(),
    ..total.map(strong),
  )
  if is-cut { aside[The first #each.rows.len() of #each.count are shown. The workbook has them all.] }
}
#let urgent(plan) = if plan.urgent.count > 0 {
  let walls = if plan.urgent.count == 1 [1 urgent wall is] else [#plan.urgent.count urgent walls are]
  panel("#fee2e2", "#7f1d1d")[
    *#if not alone [#plan.name: ]#walls not funded in time.*
    #listing(plan.urgent)
  ]
}

#title[Budget briefing: #subject]
#for plan in d.plans { urgent(plan) }

#if alone {
  let plan = d.plans.first()
  [#text(11pt, plan.headline) #parbreak() #plan.shortcomings #aside(plan.terms)]
  v(4pt)
  grid(columns: (1fr,) * 4, column-gutter: 10pt, row-gutter: 11pt, ..plan.figures.map(((label, value, detail)) => [
    #aside(label) \ #text(10.5pt, strong(value)) \ #aside(detail)
  ]))
  v(6pt)
  grid(columns: (1fr, 1fr), gutter: 10pt, plot(plan.spending), plot(d.backlog), plot(plan.statuses), [
    *How to read this*

    The backlog is what it would cost to clear the walls that are urgent, poor or past their life.

    Walls known only by national rates are measured first. Money for them is reserved, and is spent only if the need is confirmed.

    #d.risk
  ])
  for each in plan.tables.filter(each => each.count > 0) {
    block(breakable: false, above: 1.6em)[= #each.title
      #listing(each)]
  }
  aside[Spent and reserved are in the money of their year. A cost marked ≈ rests on an estimated face area.]
} else {
  for plan in d.plans [*#plan.name.* #plan.headline #plan.shortcomings \ #aside(plan.terms) #parbreak()]
  table(
    columns: (auto,) + (1fr,) * d.plans.len(),
    table.header([*Scenario*], ..d.plans.map(plan => strong(plan.name))),
    ..for (place, (label, ..)) in d.plans.first().figures.enumerate() {
      (label, ..d.plans.map(plan => [#strong(plan.figures.at(place).at(1)) #aside(plan.figures.at(place).at(2))]))
    },
  )
  v(4pt)
  grid(columns: (3fr, 2fr), gutter: 12pt, plot(d.backlog), [
    *How to read this*

    The backlog is what it would cost to clear the walls that are urgent, poor or past their life.

    #d.risk
  ])
  pagebreak(weak: true)
  for plan in d.plans {
    grid(columns: (1fr, 1fr), gutter: 10pt, plot(plan.spending, heading: plan.name), plot(plan.statuses, heading: plan.name))
  }
}

= What this rests on
#let shared = d.plans.first().assumptions.filter(line => d.plans.all(plan => line in plan.assumptions))
#list(
  ..shared,
  ..for plan in d.plans { plan.assumptions.filter(line => line not in shared).map(line => [#plan.name: #line]) },
  [Lives are forecasts. The end of one calls for an engineer, who may find that less work will do.],
  [Later years show today's forecasts running on. Walls that become poor or urgent later are not foreseen.],
)
#if d.notices.len() > 0 { panel("#fef3c7", "#713f12", d.notices.join(parbreak())) }
