"""XML as a tree whose elements know their lines. No DTD is read, so no entity is ever declared or expanded."""

from dataclasses import dataclass, field
from xml.parsers import expat

from dagster_project.intake.refusal import Refusal

DEEPEST_XML = 40
MOST_XML_ELEMENTS = 5_000_000


@dataclass(slots=True)
class Element:
    tag: str
    line: int
    attributes: dict[str, str]
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def all(self, tag: str) -> list["Element"]:
        """The outermost elements with this tag, at any depth."""
        return [found for child in self.children for found in ([child] if child.tag == tag else child.all(tag))]

    def text_of(self, tag: str) -> str:
        return next((found.text.strip() for found in self.all(tag)), "")


def parse_xml(name: str, content: bytes) -> Element:
    """Tags lose their namespace prefixes."""
    # An editor that saves XML in another encoding leaves its declaration as it was, so the bytes decide.
    is_wide = b"\0" in content[:4]
    parser = expat.ParserCreate("utf-16" if is_wide else "utf-8")
    parser.buffer_text = True
    path, count = [Element("", 1, {})], 0

    def refusal(problem: str) -> Refusal:
        return Refusal(f"{problem}. Download the file again", sheet=name, line=parser.CurrentLineNumber)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if len(path) > DEEPEST_XML:
            raise refusal(f"the XML is nested more than {DEEPEST_XML} deep, as Green Button data never is")
        if count > MOST_XML_ELEMENTS:
            raise Refusal(f"the XML has more than {MOST_XML_ELEMENTS:,} elements. Download shorter periods", sheet=name)
        element = Element(tag.rpartition(":")[2], parser.CurrentLineNumber, attributes)
        path[-1].children.append(element)
        path.append(element)

    def text(data: str) -> None:
        if not path[-1].children:
            path[-1].text += data

    def doctype(*_: object) -> None:
        raise refusal("the XML has a DTD, which Green Button data never has and which is not read")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, doctype
    try:
        parser.Parse(content if is_wide else content.decode(errors="replace").encode(), True)
    except expat.ExpatError as error:
        raise refusal(f"the XML is damaged or cut short ({expat.ErrorString(error.code)})") from None
    return path[0]
