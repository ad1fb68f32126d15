"""Chosen elements of XML, with their lines. No DTD is read, so no entity is ever declared or expanded."""

from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from dagster_project.intake import limits
from dagster_project.intake.refusal import Refusal


def elements(name: str, pieces: Iterable[bytes | str], *tags: str, bare: str = "") -> Iterator[Element]:
    """Each outermost element with one of `tags`, whole, and each with the tag `bare`, without what is in it.

    Tags lose their namespace prefixes, and every whole element has the attribute `line`.
    """
    parser, builder = expat.ParserCreate(), TreeBuilder()
    whole: list[Element] = []
    depth = chosen_depth = count = 0

    def refusal(problem: str) -> Refusal:
        return Refusal(f"the XML {problem}. Download or save the file again", sheet=name)

    def start(tag: str, attributes: dict[str, Any]) -> None:
        nonlocal builder, depth, chosen_depth, count
        tag, depth, count = tag.rpartition(":")[2], depth + 1, count + 1
        if depth > limits.MOST_XML_DEPTH:
            raise refusal(f"is nested more than {limits.MOST_XML_DEPTH} deep")
        if not chosen_depth and tag in tags:
            builder, chosen_depth, count = TreeBuilder(), depth, 0
            parser.CharacterDataHandler = builder.data
        if chosen_depth:
            if count > limits.MOST_XML_ELEMENTS:
                raise Refusal(f"the XML has more than {limits.MOST_XML_ELEMENTS:,} elements. Split it", sheet=name)
            attributes["line"] = parser.CurrentLineNumber
            builder.start(tag, attributes)
        elif tag == bare:
            whole.append(Element(tag, attributes))

    def end(tag: str) -> None:
        nonlocal depth, chosen_depth
        if chosen_depth:
            element = builder.end(tag)
            if depth == chosen_depth:
                whole.append(element)
                chosen_depth, parser.CharacterDataHandler = 0, None
        depth -= 1

    def doctype(*_: object) -> None:
        raise refusal("has a DTD, whose entities are never expanded")

    parser.StartElementHandler, parser.EndElementHandler, parser.StartDoctypeDeclHandler = start, end, doctype
    try:
        for piece in pieces:
            parser.Parse(piece)
            yield from whole
            whole.clear()
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise refusal(f"is damaged or cut short ({error})") from None
    yield from whole
