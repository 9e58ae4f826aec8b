"""The manual, held to the built product: its commands, their output, its links and its sources."""

import os
import re
import shlex
import subprocess

import manual
import pytest
from example_files import provide
from product import ROOT

PAGES = manual.pages()
TEXTS = {page.name: manual.read(page) for page in PAGES}
PLACEHOLDER = re.compile(r"[A-Z][A-Z|]+(\.\w+|\.\.\.)?")
NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?")
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z0-9-]*")
CITATION = re.compile(r"([A-Z][A-Za-zä-]+)(?:'s)?(?: et al\.)? \(?((?:19|20)\d\d)[),;]")


@pytest.fixture(scope="module")
def helps(tmp_path_factory):
    """The help of each command and subcommand."""
    home = tmp_path_factory.mktemp("help")
    found, waiting = {}, ["myobench"]
    while waiting:
        command = waiting.pop()
        found[command] = manual.run(f"{command} --help", home)
        listed = found[command].partition("Commands:\n")[2].partition("\n\n")[0]
        names = re.findall(r"^  (\w+)", listed, re.MULTILINE)
        waiting += (f"{command} {name}" for name in names if name != "help")
    return found


def assert_same_output(printed, quoted):
    """Another processor may round the last digit the other way."""
    assert NUMBER.sub("#", printed) == NUMBER.sub("#", quoted), printed
    for got, wanted in zip(NUMBER.findall(printed), NUMBER.findall(quoted), strict=True):
        decimals = len(wanted.partition(".")[2])
        assert abs(float(got) - float(wanted)) <= 1.5 * 10**-decimals * bool(decimals), printed


def follow(text, home, helps):
    """Runs a page's examples in order. One that only names a command must name it rightly."""
    for command, quoted in manual.examples(text):
        words = shlex.split(command, comments=True)
        name = max((it for it in helps if words[: len(it.split())] == it.split()), key=len)
        arguments = words[len(name.split()) :]
        if all(PLACEHOLDER.fullmatch(it) or FLAG.fullmatch(it) for it in arguments):
            assert set(FLAG.findall(command)) <= set(FLAG.findall(helps[name])), command
            assert quoted is None, command
            continue
        provide(arguments[1:] if name == "myobench generate" else arguments, home)
        printed = manual.run(command, home)
        if quoted is not None:
            assert_same_output(printed, quoted)


@pytest.mark.parametrize("page", [name for name, text in TEXTS.items() if manual.examples(text)])
def test_the_commands_of_a_page_run_as_written(page, tmp_path, helps):
    follow(TEXTS[page], tmp_path, helps)


def test_a_study_gives_the_finding_and_the_table_that_its_page_shows(tmp_path, helps):
    text = TEXTS["paper.md"]
    follow(text, tmp_path, helps)
    page = manual.read(tmp_path / "recordings/study-results/report.html").replace("\xa0", " ")
    finding = re.search(r"<p><b>(.*?)</b>(.*?)</p>", page)
    assert_same_output("".join(finding.groups()), re.search(r"^> (.*)", text, re.MULTILINE)[1])
    shown = re.findall(r"^\| ([^|]+\)) \| (.*±.*) \| (.*±.*) \|$", text, re.MULTILINE)
    assert shown
    for measure, *cells in shown:
        row = re.search(rf"<td>{re.escape(measure)}</td>(.*?)</tr>", page.replace("\n", ""))[1]
        assert_same_output(" ".join(re.findall(r">([^<]+)<", row)), " ".join(cells))


def test_no_command_or_quoted_output_escapes_being_run(helps):
    commands = re.compile(rf"\b(?:{'|'.join(set(helps) - {'myobench'})})\b")
    for name, text in TEXTS.items():
        taken = "\n".join(it.command for it in manual.examples(text))
        assert len(commands.findall(taken)) == len(commands.findall(text)), name
    first_test = TEXTS["first-test.md"]
    outputs = [it.output for it in manual.examples(first_test) if it.output]
    assert len(outputs) == first_test.count("```text") > 0


@pytest.mark.parametrize(
    ("right", "wrong", "complaint"),
    [
        ("--mdf 110:70", "--median 110:70", "unexpected argument '--median'"),
        ("--mvc mvc.wav", "--mvc best.wav", "best.wav"),
        ("myobench generate mvc", "myobench make mvc", "unrecognized subcommand"),
        ("initial MDF 1", "initial MDF 2", "initial MDF 1"),
        ("points to fatigue.\n", "points to recovery.\n", "points to fatigue"),
    ],
)
def test_a_mistake_in_a_page_is_caught(right, wrong, complaint, tmp_path, helps):
    with pytest.raises((RuntimeError, AssertionError), match=complaint):
        follow(TEXTS["first-test.md"].replace(right, wrong), tmp_path, helps)


def test_flags_named_in_the_text_exist_with_their_values(helps):
    entries = re.split(r"^ +(?:-\w, )?(?=--[a-z])", "".join(helps.values()), flags=re.MULTILINE)
    spans = {it.command for text in TEXTS.values() for it in manual.code(text)}
    named = [it.split() for it in spans if FLAG.match(it)]
    assert named
    for flag, *values in named:
        described = " ".join(it for it in entries if it.split()[0] == flag)
        assert described, flag
        choices = [it for it in values if re.fullmatch(r"\d?[a-z][a-z-]+", it)]
        assert all(re.search(rf"(- |values: |, ){it}\b", described) for it in choices), values


def test_the_tasks_that_are_named_exist():
    usage = subprocess.run(
        [os.environ["MYOBENCH_XTASK"]], capture_output=True, text=True, check=False
    ).stderr
    named = set(re.findall(r"cargo xtask ([a-z-]+)", "".join(TEXTS.values())))
    assert {"demo", "test"} <= named <= set(re.findall(r"^  ([a-z-]+) ", usage, re.MULTILINE))


def test_every_link_leads_somewhere():
    assert [it for page in PAGES for it in manual.broken_links(page)] == []


def test_a_wrong_file_or_anchor_is_a_broken_link(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# It's `here`\n[a](#its-here) [b](#there) [c](page.md) ![d](gone.png)")
    assert [it.rpartition("/")[2] for it in manual.broken_links(page)] == [
        "page.md#there",
        "gone.png#",
    ]


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    readme, *others = PAGES
    assert set(others) <= {path for path, _ in manual.links(readme)}
    linked = {path for page in PAGES for path, _ in manual.links(page)}
    assert set((ROOT / "docs/images").iterdir()) <= linked


def sources():
    """All Rust code, with its broken strings and comments joined."""
    files = subprocess.check_output(["git", "ls-files", "*.rs"], cwd=ROOT, text=True).split()
    code = "\n".join(manual.read(ROOT / name) for name in files)
    return re.sub(r"\\\n *|(?<=\n) *//[/!]? ", "", code).replace("\n", " ")


def test_every_warning_has_a_remedy_and_is_quoted_rightly():
    warnings = manual.defined(TEXTS["results.md"], "Warnings")
    lines = TEXTS["troubleshooting.md"].splitlines()
    seen = " ".join(line.split("|")[1] for line in lines if line.startswith("|"))
    assert "clipping" in warnings
    assert warnings <= set(re.findall(r"`(\w+)`", seen))
    code = sources()
    assert [it for it in re.findall(r'"([^"]+)"', seen) if it not in code] == []


@pytest.mark.parametrize("table", ["frames.csv", "bursts.csv"])
def test_every_column_of_a_table_is_defined(table, tmp_path):
    provide(["take.wav"], tmp_path)
    manual.run("myobench analyze take.wav", tmp_path)
    headings = manual.read(tmp_path / "take-results" / table).partition("\n")[0].split(",")
    assert set(headings) - manual.defined(TEXTS["results.md"], table) == {"channel"}


def test_the_manual_stays_short():
    """New text has to take the place of old. Bars and dashes are no words."""
    text = "\n".join(TEXTS.values())
    rows = [line for line in text.splitlines() if line.startswith("|")]
    assert len(PAGES[1:]) <= 20
    assert sum(any(map(str.isalnum, word)) for word in text.split()) <= 29_000
    assert [cell for row in rows for cell in row.split("|") if len(cell.split()) > 35] == []


def test_every_work_that_is_cited_has_a_reference():
    cited = set(CITATION.findall(" ".join([*TEXTS.values(), sources()])))
    works = re.findall(r"^- ([^(\n]+)\((\d{4})\)", TEXTS["references.md"], re.MULTILINE)
    listed = {(name, year) for authors, year in works for name in re.findall(r"[\w-]+", authors)}
    assert ("Luca", "1997") in cited
    assert cited - listed == set()
