"""Figures as Markdown tables."""

from collections.abc import Mapping
from typing import Any


def print_table(corner: str, rows: Mapping[Any, Mapping[str, Any]]) -> None:
    columns = list(dict.fromkeys(column for row in rows.values() for column in row))
    lines = [[corner, *columns], ["---"] * (len(columns) + 1)]
    lines += [[str(name), *(_cell(row.get(c, "")) for c in columns)] for name, row in rows.items()]
    print(*(f"| {' | '.join(line)} |" for line in lines), "", sep="\n", flush=True)


def print_figures(title: str, figures: Mapping[str, Any]) -> None:
    print_table(title, {name: {"Measured": value} for name, value in figures.items()})


def _cell(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return (
        f"{value:.2f}" if abs(value) < 10 else f"{value:.1f}" if value < 1000 else f"{value:,.0f}"
    )
