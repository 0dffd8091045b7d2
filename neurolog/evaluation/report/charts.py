"""Line charts as inline SVG, and bars as plain HTML."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from neurolog.evaluation.report.markup import tag

_WIDTH, _HEIGHT = 420, 270
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 404, 12, 226
_MOST_TICKS = 6


class Series(NamedTuple):
    style: str  # a class of the style sheet
    points: Sequence[tuple[float, float]]  # a single one is drawn as a dot
    label: str | None = None  # for the legend


class Axis(NamedTuple):
    title: str
    ticks: Sequence[float]

    @classmethod
    def up_to(cls, title: str, highest: float, *, whole: bool = False) -> "Axis":
        """From 0, in round steps."""
        least = max(highest / _MOST_TICKS, 1 if whole else 1e-6)
        power = 10.0 ** math.floor(math.log10(least))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
        return cls(title, [step * n for n in range(max(1, math.ceil(highest / step)) + 1)])

    def place(self, value: float, start: float, end: float) -> float:
        return round(start + (end - start) * value / self.ticks[-1], 1)


def line_chart(across: Axis, up: Axis, series: Sequence[Series]) -> list[Element]:
    """The chart and its legend."""
    picture = tag(
        "svg",
        _axes(across, up),
        (_drawn(one, across, up) for one in series),
        viewBox=f"0 0 {_WIDTH} {_HEIGHT}",
        role="img",
        aria_label=f"{up.title} against {across.title}",
    )
    keys = [
        tag("li", tag(f"i.{one.style}.{'dot' if len(one.points) == 1 else 'line'}"), one.label)
        for one in series
        if one.label
    ]
    return [picture, tag("ul.legend", keys)]


def _axes(across: Axis, up: Axis) -> Iterator[Element]:
    for tick in up.ticks:
        y = up.place(tick, _BOTTOM, _TOP)
        yield tag("line.grid", x1=_LEFT, x2=_RIGHT, y1=y, y2=y)
        yield tag("text", _short(tick), x=_LEFT - 7, y=y + 4, text_anchor="end")
    for tick in across.ticks:
        x = across.place(tick, _LEFT, _RIGHT)
        yield tag("text", _short(tick), x=x, y=_BOTTOM + 18, text_anchor="middle")
    yield tag("text", across.title, x=(_LEFT + _RIGHT) / 2, y=_HEIGHT - 6, text_anchor="middle")
    turned = f"translate(13 {(_TOP + _BOTTOM) / 2}) rotate(-90)"
    yield tag("text", up.title, transform=turned, text_anchor="middle")


def _short(tick: float) -> str:
    return f"{tick / 1000:g}k" if tick >= 1000 else f"{tick:g}"


def _drawn(series: Series, across: Axis, up: Axis) -> Element:
    places = [
        (across.place(x, _LEFT, _RIGHT), up.place(y, _BOTTOM, _TOP)) for x, y in series.points
    ]
    if len(places) == 1:
        return tag(f"circle.{series.style}", cx=places[0][0], cy=places[0][1], r=5.5)
    return tag(f"polyline.{series.style}", points=" ".join(f"{x:g},{y:g}" for x, y in places))


def bar(style: str, start: float, end: float) -> Element:
    """A track that is filled between two shares of its width."""
    extent = f"left:{start:.1%};width:{end - start:.1%}"
    return tag("span.track", tag(f"span.{style}", style=extent))
