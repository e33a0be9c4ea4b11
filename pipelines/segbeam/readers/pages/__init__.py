"""The text of an HTML page, wherever it came from: a file, a crawl or a message."""

from itertools import compress

from segbeam.readers import limits
from segbeam.readers.extracted import Extracted
from segbeam.readers.isolation import isolated
from segbeam.readers.pages.blocks import count_tags, parse_page
from segbeam.readers.pages.kinds import block_kinds
from segbeam.readers.pages.main_text import fast, precise
from segbeam.readers.records import Unusable

__all__ = ["read_page"]

# A browser's parser can take time and memory as the square of a page's tags. Up to this many, that is safe.
_FEW_TAGS = 2500


def read_page(markup: bytes, main_text: str | None, mark_kinds: bool) -> Extracted:
    """`markup` is UTF-8. The one field is `title`. Raises Unusable."""
    tags = count_tags(markup)
    if tags > limits.MAX_HTML_TAGS:
        raise Unusable("too_many_tags", f"the page is over the limit of {limits.MAX_HTML_TAGS:,} tags")
    if tags <= _FEW_TAGS and main_text != "precise":
        return _extract(markup, main_text, mark_kinds)
    return isolated(len(markup), _extract, markup, main_text, mark_kinds)


def _extract(markup: bytes, main_text: str | None, mark_kinds: bool) -> Extracted:
    page = parse_page(markup)
    blocks, kinds = page.blocks, block_kinds(page) if mark_kinds else []
    if main_text:
        kept = fast(page) if main_text == "fast" else precise(page, markup)
        blocks, kinds = list(compress(blocks, kept)), list(compress(kinds, kept))
    extracted = Extracted.of_blocks(blocks, kinds)
    extracted.fields["title"] = page.title
    if len(blocks) < len(page.blocks):
        extracted.omitted["boilerplate_block"] = len(page.blocks) - len(blocks)
        extracted.omitted["boilerplate_character"] = sum(map(len, page.blocks)) - sum(map(len, blocks))
    return extracted
