"""A page of the manual as its code blocks, links and anchors."""

import re
import textwrap
from dataclasses import dataclass

BLOCK = re.compile(
    r"(?:^<!-- (?P<mark>[^\n]*) -->\n\n?)?"
    r"(?:^(?P<indent> *)```(?P<language>[^\n]*)\n(?P<fenced>.*?)^(?P=indent)```$"
    r"|(?<=\n\n)(?P<indented>(?: {4}[^\n]*\n|\n(?= {4}))+))",
    re.MULTILINE | re.DOTALL,
)


@dataclass
class Block:
    # None for an indented block.
    language: str | None
    text: str
    # The text of the HTML comment above it.
    mark: str
    line: int
    span: tuple[int, int]
    # Whether only blank lines lie between it and the block before.
    adjoins: bool


def blocks(page):
    last_end = 0
    for match in BLOCK.finditer(page):
        body = "fenced" if match["indented"] is None else "indented"
        yield Block(
            language=match["language"],
            text=textwrap.dedent(match[body]),
            mark=match["mark"] or "",
            line=page.count("\n", 0, match.start(body)) + 1,
            span=match.span(body),
            adjoins=not page[last_end : match.start()].strip(),
        )
        last_end = match.end()


def commands(script):
    """Each command of a shell script, with the lines that continue it. Comments are left out."""
    return re.findall(r"^[^#\n](?:\\\n|.)*", script, re.MULTILINE)


def transcript(text):
    """Each `$ command` of a console block, with the output below it."""
    before, *parts = re.split(r"^\$ ((?:\\\n|.)*)\n", text, flags=re.MULTILINE)
    assert not before, "a console block starts with `$ `"
    return list(zip(parts[::2], parts[1::2], strict=True))


def prose(page):
    return BLOCK.sub("\n", page)


def links(page):
    return re.findall(r"\]\(([^)\s]*)\)", re.sub(r"`[^`]*`", "code", prose(page)))


def anchors(page):
    """The headings' anchors, as GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]
