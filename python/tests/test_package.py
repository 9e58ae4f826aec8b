"""What is installed: its metadata, and stubs and help that keep up with the command."""

import ast
import inspect
import re
import sysconfig
from importlib import metadata
from pathlib import Path

import myobench
import pytest
from bench import command
from myobench import _engine

pytestmark = pytest.mark.quick

PACKAGE = Path(myobench.__file__).parent
# Python has `save`, `summary` and `help` for these, and no use for a Reaper project.
FLAGS_OF_THE_COMMAND_ALONE = {"out", "force", "json", "help", "project"}


def stub_of(name):
    """The annotation of each parameter."""
    stubs = ast.parse((PACKAGE / "__init__.pyi").read_text()).body
    [function] = [it for it in stubs if isinstance(it, ast.FunctionDef) and it.name == name]
    return {it.arg: it.annotation for it in function.args.args + function.args.kwonlyargs}


def test_it_is_installed_as_one_typed_package_that_needs_only_numpy():
    assert PACKAGE.parent.samefile(sysconfig.get_path("platlib"))
    assert (PACKAGE / "py.typed").is_file()
    installed = metadata.distribution("myobench")
    assert {file.parts[0].split("-")[0] for file in installed.files} == {"myobench"}
    assert [re.match(r"\w+", it)[0] for it in installed.requires] == ["numpy"]
    assert "Tag: cp310-abi3-" in installed.read_text("WHEEL")
    assert command("--version").split() == ["myobench", installed.version]
    assert myobench.__version__ == installed.version


@pytest.mark.parametrize(
    ("name", "own"),
    [
        ("analyze", {"samples_or_path", "names", "unit"}),
        ("generate", set()),
        ("score", {"samples_or_path"}),
    ],
)
def test_every_flag_is_a_setting_in_the_stub_the_signature_and_the_help(name, own):
    flags = re.findall(r"^ {2,6}(?:-\w, )?--([\w-]+)", command(name, "--help"), re.MULTILINE)
    keywords = {flag.replace("-", "_") for flag in flags} - FLAGS_OF_THE_COMMAND_ALONE
    function = getattr(myobench, name)
    assert set(stub_of(name)) == keywords | own
    assert set(inspect.signature(function).parameters) == keywords | own
    assert set(re.findall(r"^    (\w+): ", function.__doc__, re.MULTILINE)) >= keywords | own
    assert "--" not in function.__doc__


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("analyze", _engine.analysis_flags()),
        ("generate", _engine.generator_flags()),
        ("score", _engine.score_flags()),
    ],
)
def test_the_stub_has_each_flags_type_and_choices(name, flags):
    types = {
        "switch": "bool",
        "number": "float | None",
        "whole number": "int | None",
        "pair": "_Pair | None",
        "number or pair": "float | _Pair | None",
    }
    stub = stub_of(name)
    for flag in flags:
        annotation = stub[flag["keyword"]]
        values = [it.value for it in ast.walk(annotation) if isinstance(it, ast.Constant)]
        assert [it for it in values if isinstance(it, str)] == flag["choices"], flag["keyword"]
        if flag["kind"] in types:
            wanted = "float | Sequence[float] | None" if flag["repeats"] else types[flag["kind"]]
            assert ast.unparse(annotation) == wanted, flag["keyword"]


def test_all_that_is_public_has_help():
    classes = vars(myobench.Results), vars(myobench.Study)
    members = [member for own in classes for name, member in own.items() if name[0] != "_"]
    public = [myobench, *(getattr(myobench, name) for name in myobench.__all__), *members]
    assert [it for it in public if not it.__doc__] == []
