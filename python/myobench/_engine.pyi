from collections.abc import Callable
from pathlib import Path
from typing import Literal, TypedDict

from ._samples import Samples
from ._settings import Setting

VERSION: str
MISSING: list[str]

class Flag(TypedDict):
    keyword: str
    spelling: str
    kind: Literal[
        "switch", "choice", "pair", "number or pair", "number", "whole number", "path", "text"
    ]
    repeats: bool
    choices: list[str]
    value_name: str
    help: str

class Analyzed(TypedDict):
    files: dict[str, bytes]
    findings: str
    warnings: list[tuple[str, str, list[int], str]]

class Generated(TypedDict):
    samples: bytearray
    channels: int
    rate: int
    files: dict[str, bytes]
    warnings: list[tuple[str, str]]

class Scored(TypedDict):
    files: dict[str, bytes]
    findings: str
    warnings: list[str]

class Studied(TypedDict):
    folder: Path
    files: dict[str, bytes]
    findings: list[str]
    warnings: list[str]
    failures: list[tuple[int, str, str]]
    measured: int

def analysis_flags() -> list[Flag]: ...
def analyze(input: str | Samples, mvc: Samples | None, settings: list[Setting]) -> Analyzed: ...
def generator_flags() -> list[Flag]: ...
def generate(settings: list[Setting]) -> Generated: ...
def score_flags() -> list[Flag]: ...
def score(input: str | Samples, settings: list[Setting]) -> Scored: ...
def save(files: dict[str, bytes], folder: str, recording: str | None, force: bool) -> None: ...
def study(table: str, out: str | None, force: bool, tell: Callable[[str], None]) -> Studied: ...
def study_table(folder: str, out: str | None, tell: Callable[[str], None]) -> Path: ...
def read_table(table: bytes, text_columns: list[str]) -> list[tuple[str, bytes | list[str]]]: ...
