"""XML without entities, external references or deep nesting."""

import io
from typing import Any

from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.source import Source
from ftb_opt.support.errors import InputError


def parse_xml(source: Source) -> Any:
    """The root element, with namespaces taken off the tags."""
    from defusedxml import DefusedXmlException, ElementTree

    depth, root = 0, None
    try:
        for event, element in ElementTree.iterparse(io.StringIO(source.text.lstrip()), events=("start", "end")):
            depth = within_limit(depth + (1 if event == "start" else -1), "levels of nesting")
            element.tag, root = element.tag.rpartition("}")[2], element
    except DefusedXmlException:
        raise InputError("declares XML entities, which are never expanded") from None
    except ElementTree.ParseError as error:
        raise InputError(f"is not valid XML: {error}") from None
    return root
