"""Finds the visible text of an HTML page, in blocks, in the tree that a browser would build.

This is the only pass over every node. Kinds and the main text are worked out from what it returns.
"""

import re
from typing import NamedTuple

from selectolax.lexbor import LexborDocumentOptions, LexborHTMLParser, LexborNode

from segbeam.readers import limits
from segbeam.readers.extracted import gap_between
from segbeam.readers.records import Unusable

_INLINE, _LINK, _BLOCK, _PREFORMATTED, _TEXT, _BREAK, _UNSEEN = range(7)
_TAGS = {
    _LINK: "a",
    _BLOCK: "address article aside blockquote body button caption center dd details dialog dir div dl dt "
    "fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr legend li main menu nav "
    "ol option p search section select summary table tbody td tfoot th thead title tr ul",
    _PREFORMATTED: "listing plaintext pre textarea xmp",
    _BREAK: "br",
    _UNSEEN: "audio datalist iframe noembed noframes noscript rp rt script style svg template video",
}
_MAY_BE_HIDDEN = '[hidden], [style*="none" i], annotation'
_HIDING_STYLE = re.compile(r"(?<![\w-])display\s*:\s*none", re.I)
_SPACES = re.compile("  +")
_BR = "\0"  # stands for <br> until the source's line breaks are gone; the parser leaves no NUL in a text

Box = tuple[LexborNode, int, int]  # an element, and the range of the blocks that lie wholly in it


class Page(NamedTuple):
    blocks: list[str]
    link_lengths: list[int]  # for each block, about how many of its characters are in links
    boxes: list[Box]  # each comes after those inside it
    title: str


def _roles() -> dict[int, int]:
    """By the parser's number for each tag, which is quicker to get than its name."""
    tree = LexborHTMLParser("text")
    roles = {tree.create_node(tag).tag_id: role for role, tags in _TAGS.items() for tag in tags.split()}
    return roles | {node.tag_id: _TEXT for node in tree.css("body")[0].iter(include_text=True)}


def count_tags(markup: bytes) -> int:
    """Compiled, this is several times as fast as `count`."""
    tags = 0
    for byte in markup:
        tags += byte == 0x3C
    return tags


def parse_page(markup: bytes) -> Page:
    """`markup` is UTF-8. Raises Unusable."""
    # With scripting on, <noscript> holds raw text, so that a tag left open there cannot swallow the page.
    tree = LexborHTMLParser(markup, scripting=True, options=LexborDocumentOptions.WO_EVENTS)
    for element in tree.css(_MAY_BE_HIDDEN):
        if _is_hidden(element):
            element.decompose(recursive=False)
    assert tree.root
    blocks, link_lengths, boxes = _walk(tree.root)
    title = next((blocks[first] for element, first, _ in boxes if element.tag == "title"), "")
    return Page(blocks, link_lengths, boxes, title)


def _is_hidden(element: LexborNode) -> bool:
    if element.tag in ("html", "body"):  # which a script shows once it has loaded
        return False
    if element.tag == "annotation":  # of MathML, whose tags have no fixed numbers
        return True
    attributes = element.attrs
    hidden = attributes.get("hidden", "until-found") != "until-found"
    return hidden or _HIDING_STYLE.search(attributes.sget("style")) is not None


def _walk(node: LexborNode) -> tuple[list[str], list[int], list[Box]]:
    blocks: list[str] = []
    link_lengths: list[int] = []
    boxes = []
    pieces: list[str] = []  # of the block that is being gathered
    above: list[tuple[LexborNode, int, int]] = []  # each open element, its role and its first block
    most_depth = limits.MAX_HTML_DEPTH
    open_links = open_preformatted = link_length = 0
    last_link = None  # a link that has closed, if no text has come since
    while True:
        role = _ROLES.get(node.tag_id, _INLINE)
        if role == _TEXT:
            text = node.text_content or ""
            if pieces or open_preformatted or not text.isspace():
                if open_links:
                    link_length += len(text.strip())
                    if last_link is not None and pieces:
                        pieces.append(_gap_between_links(last_link, above, pieces[len(pieces) - 1], text))
                pieces.append(text)
                last_link = None
        elif role < _TEXT:
            if role >= _BLOCK and pieces:
                if text := _block_text(pieces, open_preformatted):
                    blocks.append(text)
                    link_lengths.append(link_length)
                link_length = 0
            if (child := node.first_child) is not None:
                above.append((node, role, len(blocks)))
                if role == _LINK:
                    open_links += 1
                elif role == _PREFORMATTED:
                    open_preformatted += 1
                if len(above) > most_depth:
                    raise Unusable(
                        "nested_too_deeply", f"the page is nested over the limit of {most_depth:,} levels"
                    )
                node = child
                continue
        elif role == _BREAK and pieces:
            pieces.append(_BR)
        while (following := node.next) is None:
            node, role, first = above.pop()
            if role >= _BLOCK and pieces:
                if text := _block_text(pieces, open_preformatted):
                    blocks.append(text)
                    link_lengths.append(link_length)
                link_length = 0
            if role == _LINK:
                open_links -= 1
                last_link = node
            elif role == _PREFORMATTED:
                open_preformatted -= 1
            if len(blocks) > first:
                boxes.append((node, first, len(blocks)))
            if not above:
                return blocks, link_lengths, boxes
        node = following


def _block_text(pieces: list[str], is_preformatted: int) -> str:
    """Empties `pieces`."""
    text = "".join(pieces).strip()
    pieces.clear()
    if not is_preformatted:
        text = text.replace("\n", " ").replace("\t", " ").replace("\r", " ").replace("\f", " ")
        if "  " in text:
            text = _SPACES.sub(" ", text)
        if _BR in text:
            text = text.replace(f" {_BR}", _BR).replace(f"{_BR} ", _BR)
    return text.replace(_BR, "\n").strip() if _BR in text else text


def _gap_between_links(
    last_link: LexborNode, above: list[tuple[LexborNode, int, int]], before: str, after: str
) -> str:
    """A style sheet keeps the links of a menu apart. Two links to one place are a word that an editor cut."""
    link = next(element for element, role, _ in reversed(above) if role == _LINK)
    target = link.attrs.sget("href")
    if target not in ("", "#") and target == last_link.attrs.sget("href"):
        return ""
    return gap_between(before, after)


_ROLES = _roles()
