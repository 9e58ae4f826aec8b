"""Reads the manual's pages: their commands, the output that they quote, and their links."""

import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from product import COMMAND, ROOT

FENCE = re.compile(r"^```(?P<language>\w*)\n(?P<fenced>.*?)^```$", re.MULTILINE | re.DOTALL)
CODE = re.compile(
    FENCE.pattern + r"|^ {4,}(?P<indented>(?:myobench|cargo) [^\n]*)|`(?P<inline>[^`\n]+)`",
    FENCE.flags,
)


class Example(NamedTuple):
    command: str
    # From a `text` block right under the command. It is all that the command prints.
    output: str | None = None


def pages(root: Path = ROOT) -> list[Path]:
    return [root / "README.md", *sorted((root / "docs").glob("*.md"))]


def read(page: Path) -> str:
    return page.read_text(encoding="utf-8")


def code(text: str) -> Iterator[Example]:
    """Every command line and every piece of inline code, in order."""
    found: list[Example] = []
    for match in CODE.finditer(text):
        if match["language"] == "text" and found and found[-1].command.startswith("myobench "):
            found[-1] = found[-1]._replace(output=match["fenced"])
        elif match["language"] in (None, "", "sh", "bash", "console"):
            lines = (match["fenced"] or match["indented"] or match["inline"] or "").splitlines()
            found += (Example(line.strip().removeprefix("$ ")) for line in lines)
    return iter(found)


def examples(text: str) -> list[Example]:
    return [it for it in code(text) if it.command.startswith("myobench ")]


def run(command: str, home: Path) -> str:
    """As typed into a shell in `home`. Returns what a terminal would show."""
    path = f"{Path(COMMAND).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-c", command],
        cwd=home,
        env=os.environ | {"HOME": str(home), "PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    if done.returncode:
        raise RuntimeError(f"{command}\n{done.stdout}")
    return done.stdout


def anchors(text: str) -> set[str]:
    """Of the headings, as GitHub makes them."""
    found: set[str] = set()
    for heading in re.findall(r"^#+ (.*)", FENCE.sub("", text), re.MULTILINE):
        name = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
        names = (f"{name}-{count}" if count else name for count in range(len(found) + 1))
        found.add(next(it for it in names if it not in found))
    return found


def defined(text: str, heading: str) -> set[str]:
    """The names in the first column of the tables between a heading and the next."""
    section = text.partition(f"# {heading}\n")[2].partition("\n#")[0]
    cells = (line.split("|")[1] for line in section.splitlines() if line.startswith("|"))
    return {name for cell in cells for name in re.findall(r"`(\w+)`", cell)}


def links(page: Path) -> list[tuple[Path, str]]:
    """The file and the anchor of each relative link and picture."""
    targets = re.findall(r"\]\(([^)]+)\)", CODE.sub("", read(page)))
    parts = (it.partition("#") for it in targets if "://" not in it)
    return [((page.parent / path).resolve() if path else page, anchor) for path, _, anchor in parts]


def broken_links(page: Path) -> list[str]:
    return [
        f"{page.name}: {path}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(read(path)))
    ]
