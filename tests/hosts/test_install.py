"""The release archive and `cargo xtask install`, used from somewhere else."""

import os
import re
import subprocess
import tarfile
from pathlib import Path

import dawdreamer
import manual
import pytest
from product import RATE


def assert_plugins_load(folder):
    engine = dawdreamer.RenderEngine(RATE, 512)
    chain = [
        engine.make_plugin_processor(it, str(folder / f"Myobench {it}.vst3"))
        for it in ("Generator", "Analyzer")
    ]
    engine.load_graph([(chain[0], []), (chain[1], ["Generator"])])
    engine.render(10)
    assert engine.get_audio().std() == pytest.approx(10 ** (-24 / 20), rel=0.05)


def test_the_archive_works_where_it_is_unpacked(tmp_path, logs):
    printed = subprocess.check_output([os.environ["MYOBENCH_XTASK"], "dist"], text=True)
    with tarfile.open(printed.split("wrote ")[-1].strip()) as archive:
        archive.extractall(tmp_path / "unpacked")
    (home,) = (tmp_path / "unpacked").iterdir()
    assert_plugins_load(home / "VST3")
    for arguments in (["generate", "a.wav"], ["analyze", "a.wav"]):
        subprocess.run([home / "myobench", *arguments], cwd=tmp_path, check=True)
    assert (tmp_path / "a-results/report.html").exists()
    assert [len(list(home.glob(it))) for it in ("CLAP/*.clap", "Reaper/*.RPP", "INSTALL.txt")] == [
        3,
        3,
        1,
    ]
    stated = re.search(r"glibc 2\.(\d+)", (home / "INSTALL.txt").read_text())[1]
    for program in [home / "myobench", home / "myobench-app", *home.glob("CLAP/*.clap")]:
        needed = re.findall(rb"GLIBC_2\.(\d+)", program.read_bytes())
        assert max(map(int, needed)) <= int(stated)
    pages = manual.pages(home)
    assert [it.name for it in pages] == [it.name for it in manual.pages()]
    assert [it for page in pages for it in manual.broken_links(page)] == []
    licences = (home / "licences/THIRD-PARTY.txt").read_text()
    assert all(
        name in licences for name in ("nice-plug v", "rustfft v", "cpal v", "UBUNTU FONT LICENCE")
    )


def test_install_fills_the_users_folders(tmp_path, logs):
    tools = {"CARGO_HOME": Path.home() / ".cargo", "RUSTUP_HOME": Path.home() / ".rustup"}
    environment = tools | dict(os.environ) | {"HOME": tmp_path}
    subprocess.run([os.environ["MYOBENCH_XTASK"], "install"], env=environment, check=True)
    assert_plugins_load(tmp_path / ".vst3")
    assert len(list((tmp_path / ".clap").glob("*.clap"))) == 3
