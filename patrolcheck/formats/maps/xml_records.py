"""XML as a stream of records, with bounded nesting. Entities are refused."""

import re
from collections.abc import Container, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from impl.errors import InputError
from patrolcheck.formats.safe_io.reading import MAX_NESTING, MAX_XML_BYTES, InputFile, known_encoding

_MAX_OPEN_ELEMENTS = 100_000  # Within one record.
_DECLARED = re.compile(rb"<\?xml[^>]*encoding=['\"]([\w.-]+)")
_NO_MARKUP = re.compile(r"<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:]]>|$)|<\?.*?(?:\?>|$)", re.DOTALL)
_OPENING_TAG = re.compile(r"""<(?:[\w.-]++:)?([A-Za-z_][\w.-]*+)((?:[^<>"']++|"[^<"]*+"|'[^<']*+')*+)(>?)""")
_ATTRIBUTE = re.compile(r"""\s([\w.:-]++)\s*+=\s*+(["'])(.*?)\2""", re.DOTALL)


class OpeningTag(NamedTuple):
    name: str
    attributes: dict[str, str]


def opening_tags(start: str) -> list[OpeningTag]:
    """Those in the start of a file. One that is cut off is left out, unless it is the root."""
    found = _OPENING_TAG.findall(_NO_MARKUP.sub("", start))
    return [
        OpeningTag(name, {key: value for key, _, value in _ATTRIBUTE.findall(attributes)})
        for place, (name, attributes, end) in enumerate(found)
        if end or place == 0
    ]


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def attribute(element: Element, *names: str) -> str:
    for name in names:
        if (value := element.get(name)) is not None:
            return value
    raise InputError(f"a <{tag_of(element)}> has no {names[0]} attribute: add it")


def declared_encoding(file: InputFile) -> str | None:
    """Unless it is one of Unicode's, which are told from the bytes."""
    declared = _DECLARED.search(file.first_bytes(200))
    return known_encoding(declared[1].decode()) if declared and not declared[1].lower().startswith(b"utf") else None


def _events(file: InputFile, encoding: str | None) -> Iterator[tuple[str, Element]]:
    file.check_size(MAX_XML_BYTES)
    with file.text_stream(file.detect_encoding(encoding or declared_encoding(file))) as stream:
        skipped = re.match(r"[\ufeff\s]*", stream.read(4096))
        stream.seek(0)
        stream.read(skipped.end() if skipped else 0)
        try:
            yield from iterparse(stream, ("start", "end"))
        except SyntaxError as error:  # Which class of ParseError is raised depends on the version of defusedxml.
            raise InputError(f"not valid XML ({error}); it may be cut off") from None
        except DefusedXmlException:
            raise InputError("it declares XML entities, which can expand without bound: remove its DOCTYPE") from None


def records(file: InputFile, encoding: str | None, tags: Container[str]) -> Iterator[tuple[str, Element, Element]]:
    """Each outermost element with one of the tags once it is whole, with its tag and parent. It is then let go."""
    ancestors: list[Element] = []
    record, held = None, 0
    for event, element in _events(file, encoding):
        tag = tag_of(element)
        if event == "start":
            if tag == "hyperedge" or (tag in ("graph", "nodes") and record is not None):
                raise InputError("hyperedges and nested graphs have no place in the model: flatten the graph")
            if record is None and ancestors and tag in tags:
                record = element
            ancestors.append(element)
            if len(ancestors) > MAX_NESTING or (held := held + 1) > _MAX_OPEN_ELEMENTS:
                raise InputError(f"its elements are past the limit of {MAX_NESTING} levels of nesting, or too many")
            continue
        ancestors.pop()
        if element is record:
            record = None
            yield tag, element, ancestors[-1]
        if record is None and ancestors:
            held = 0
            del ancestors[-1][:]
