"""The frame of the report, and the blocks that its sections are made of."""

from collections.abc import Iterable, Sequence

from emg_prosthesis.evaluation.report.svg import STYLE, Markup, tag

_HEAD = Markup("""
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
""")
_STYLE = """
body { margin: 0 auto; padding: 24px 16px; max-width: 1090px; background: #f3f5f7; color: #1b2530;
  font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; print-color-adjust: exact }
h1 { margin: 0; font-size: 26px; break-after: avoid } h1 ~ h1 { margin-top: 28px }
h2 { margin: 0; font-size: 17px }
p { margin: 4px 0 10px; color: #52606d } .notes { white-space: pre-wrap; color: inherit }
section, .tiles div { background: #fff; border: 1px solid #dde2e7; border-radius: 8px;
  padding: 16px 20px; margin-top: 14px; min-width: 0; break-inside: avoid }
.tiles, .pair, .panels { display: grid; gap: 0 14px;
  grid-template-columns: repeat(auto-fit, minmax(min(var(--least), 100%), 1fr)) }
.tiles { --least: 150px } .pair { --least: 440px } .panels { --least: 300px; row-gap: 8px }
.tiles b { display: block; font-size: 30px; line-height: 1.25 } .tiles span { color: #52606d }
.caution { margin: 8px 0 0; padding: 8px 14px; border-left: 4px solid #d97706; background: #fff4e0;
  color: #5c3a00 }
.table { overflow-x: auto }
table { width: 100%; margin-top: 6px; border-collapse: collapse; overflow-wrap: normal;
  font-variant-numeric: tabular-nums }
th, td { padding: 4px 0 4px 14px; border-bottom: 1px solid #edf0f3; text-align: right;
  white-space: nowrap; vertical-align: top }
th { font-weight: 600 } tr { break-inside: avoid } tr > :first-child { padding-left: 0 }
.words { text-align: left; white-space: normal }
.legend { display: flex; flex-wrap: wrap; gap: 2px 14px; margin: 0 0 10px; padding: 0;
  list-style: none; font-size: 13px }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 5px;
  border-radius: 2px }
td svg { max-width: none; margin: 0 }
svg { display: block; max-width: 100%; margin: 0 auto; overflow: visible; break-inside: avoid }
details { margin-top: 8px; font-size: 13px } summary { cursor: pointer; font-size: 15px }
@page { margin: 14mm }
@media print { body { padding: 0; background: none; font-size: 12px } details { display: none }
  .pair { --least: 300px } .panels { --least: 200px } .tiles b { font-size: 22px }
  section, .tiles div { padding: 8px 12px; margin-top: 8px } .long { break-inside: auto } }
"""


def page(title: str, body: Iterable[Markup]) -> str:
    head = tag("head", _HEAD, tag("style", Markup(_STYLE + STYLE)), tag("title", title))
    return f"<!DOCTYPE html>\n{tag('html', head, tag('body', body), lang='en')}\n"


def section(title: str, words: str, *content: Markup, long: bool = False) -> Markup:
    """A `long` section may be printed across two pages."""
    return tag("section", tag("h2", title), tag("p", words), content, class_="long" * long)


def pair(*sections: Markup) -> Markup:
    return tag("div", sections, class_="pair")


def table(rows: Sequence[Sequence[str]], worded: Sequence[int] = (0,), head: bool = True) -> Markup:
    """The `worded` columns hold text, and the others figures."""

    def row(cells: Sequence[str], kind: str) -> Markup:
        marked = (tag(kind, cell, class_="words" * (i in worded)) for i, cell in enumerate(cells))
        return tag("tr", marked)

    heading = tag("thead", (row(cells, "th") for cells in rows[: int(head)]))
    body = (row(cells, "td") for cells in rows[int(head) :])
    return tag("div", tag("table", heading, body), class_="table")
