"""The validation page, in Markdown."""

import textwrap
from collections.abc import Iterable, Sequence

from assetdb.results import WallResult
from assetdb.validation import anchors, appendix_f, calibration, hindcast, metal_loss, service_life
from assetdb.validation.table import Column, Figure, Section

TOPICS = [metal_loss, service_life, calibration, appendix_f, anchors]

_INTRODUCTION = """\
# Validation

Every published figure that assetdb computes, beside its own. Tables are those of NCHRP Report 675
(Transportation Research Board, 2011) unless another source is named. The verdicts have no published figure to
meet, so they get a [hindcast](#hindcast-of-the-verdicts).

- A cell reads *published* / *ours*. "None" means that there is no answer.
- A **✗** marks a miss: the two differ by more than the tolerance at the head of the column. The tolerances
  are ours, and nothing is tuned to meet them.
- A **†** marks a slip: the source contradicts that figure elsewhere, and we follow the other place.
- A column in *italics* holds figures that no source prints. They are not counted.

`python -m assetdb.validation > docs/validation.md` writes this page, and a test keeps it current."""

_HINDCAST = """\
## Hindcast of the verdicts

What assetdb would have said on the day that Caltrans dug into these walls in 2007. **This is no independent
test: the same tables shaped the rules.** They are why half-cells can pull only so far, why slow LPR on bare
steel earns nothing, and why a pit under zinc ends only its own element. Every other wall that the rules were
tried on is invented. We have no record of failures to test against.

A cell gives the status and the years left. A ⚑ is a flag. This is no assessment of the real structures."""
_SOUTH = """\
### Table B-4

We count a wall as severe where a rod read over 20 µm/yr and had lost section, and the rest as mild. The table
gives no ages or allowances. We take {age} years, the usual age in Tables B-2 and B-3, and the default
allowance of 708 µm. A rod's loss is its printed rate times that age."""
_NORTH = """\
### Tables B-2 and B-3

The report calls this corrosion mild to moderate, and no rod had used half of its allowance. So each flag here
may be a false alarm. The rods were picked for their pits, which makes their walls look worse than they are.
The allowances are those of Caltrans's model for 50 years."""
_STAGES = ("Fill alone", "With probes", "With the dig")


def render() -> str:
    topics = {topic.TITLE: topic.sections() for topic in TOPICS}
    blocks = [_INTRODUCTION, _summary(topics), *_hindcast()]
    for title, sections in topics.items():
        blocks.append(f"## {title}")
        for section in sections:
            note = textwrap.fill(section.note, 115, break_on_hyphens=False)
            blocks += filter(None, (f"### {section.title}", note, _figures(section)))
    return "\n\n".join(blocks) + "\n"


def _hindcast() -> list[str]:
    south = []
    for code, rows in hindcast.SOUTH.items():
        found = "severe" if code in hindcast.SEVERE else "mild"
        south.append((code, found, *map(_verdict, hindcast.verdicts(hindcast.southern_wall(rows)))))
    north = []
    for code, row in hindcast.NORTH.items():
        north.append((code, *map(_verdict, hindcast.verdicts(hindcast.northern_wall(row)))))

    age_yr = hindcast.ASSUMED_AGE_YR
    trials = [(f"{name}, at {age_yr} years", age_yr, stage) for stage, name in enumerate(_STAGES)]
    trials += [(f"{_STAGES[2]}, at {other_yr} years", other_yr, 2) for other_yr in (10, 26)]
    scores = []
    for name, trial_yr, stage in trials:
        caught, false_alarms = hindcast.flagged_south(trial_yr, stage)
        missed = [code for code in hindcast.SEVERE if code not in caught]
        scores.append(
            (name, f"{len(caught)} of 4", ", ".join(missed) or "none", ", ".join(false_alarms) or "none")
        )
    return [
        _HINDCAST,
        _SOUTH.format(age=age_yr),
        _table(("Evidence", "Severe walls flagged", "Missed", "Mild walls flagged, of 5"), scores),
        _table(("Wall", "Found", *_STAGES), south),
        _NORTH,
        _table(("Wall", *_STAGES), north),
    ]


def _verdict(result: WallResult) -> str:
    return f"`{result.status}`, {round(result.remaining_life_yr or 0)}{' ⚑' if result.flagged else ''}"


def _summary(topics: dict[str, list[Section]]) -> str:
    rows = []
    for title, sections in topics.items():
        verdicts = [verdict for section in sections for verdict in section.verdicts()]
        places = [each.title.split(":")[0] for each in sections if set(each.verdicts()) != {"met"}]
        counts = (len(verdicts), verdicts.count("missed"), verdicts.count("slip"))
        rows.append((title, *map(str, counts), "; ".join(places)))
    return _table(("Topic", "Published figures", "Misses", "Slips", "Where"), rows)


def _figures(section: Section) -> str:
    rows = []
    for row in section.rows:
        asides = [
            _ours(value, aside.decimals) for aside, value in zip(section.asides, row.asides, strict=True)
        ]
        rows.append((row.label, *map(_cell, section.columns, row.figures), *asides))
    aside_titles = [f"*{aside.title}*" for aside in section.asides]
    return _table(("Case", *map(_heading, section.columns), *aside_titles), rows)


def _heading(column: Column) -> str:
    parts = []
    if column.tolerance:
        parts.append(f"{column.tolerance:g}")
    if column.share:
        parts.append(f"{column.share:.1%}")
    return f"{column.title} (±{' + '.join(parts)})" if parts else column.title


def _cell(column: Column, figure: Figure) -> str:
    published = "none" if figure.published is None else f"{figure.published:g}"
    pair = f"{published} / {_ours(figure.ours, column.decimals)}"
    return {"met": pair, "missed": f"**{pair}** ✗", "slip": f"**{pair}** †"}[column.verdict(figure)]


def _ours(value: float | None, decimals: int) -> str:
    return "none" if value is None else f"{value:.{decimals}f}"


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (head, ["---"] * len(head), *rows))
