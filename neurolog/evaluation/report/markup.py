"""Builds HTML and SVG as trees, so that a string is always text and never markup."""

from collections.abc import Iterable
from typing import TypeAlias
from xml.etree.ElementTree import Element

Content: TypeAlias = "Element | str | Iterable[Content] | None"


def tag(name: str, *content: Content, **attributes: object) -> Element:
    """`name` may end in classes, as in "p.note". An attribute's `_` stands for `-`."""
    name, *classes = name.split(".")
    element = Element(name, {key.replace("_", "-"): str(v) for key, v in attributes.items()})
    if classes:
        element.set("class", " ".join(classes))
    _fill(element, content)
    return element


def _fill(element: Element, content: Content) -> None:
    if isinstance(content, Element):
        element.append(content)
    elif isinstance(content, str) and len(element):
        element[-1].tail = (element[-1].tail or "") + _visible(content)
    elif isinstance(content, str):
        element.text = (element.text or "") + _visible(content)
    else:
        for part in content or ():
            _fill(element, part)


def _visible(text: str) -> str:
    """Spells out control characters, and the bytes of a file name that are no Unicode."""
    return "".join(c if c.isprintable() or c in "\n\t" else ascii(c)[1:-1] for c in text)


def note(*content: Content) -> Element:
    return tag("p.note", content)


def section(title: str, *content: Content) -> Element:
    return tag("section", tag("h2", title), content)
