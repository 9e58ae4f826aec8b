"""Makes the manual's pictures: `cargo xtask screenshots`."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

import desktop
import manual
import numpy as np
import screen
import sound_server
import soundfile
from clap_host import clap_host
from example_files import provide
from PIL import Image, ImageOps
from product import APP, ROOT, Daw, myobench
from visit import MVC_RMS, Visit

# Each picture of the report runs from one piece of its HTML to just before another.
FIGURE = "<figure><figcaption><b>"
REPORT_PARTS = {
    "finding": ("<h1>", "<h2>Hold"),
    "hold": (FIGURE + "Level", '<p class="note">'),
    "trend": (FIGURE + "Median frequency", FIGURE + "Spectrum"),
    "spectrum": (FIGURE + "Spectrum", "<h2>Methods"),
}
BROWSER_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--hide-scrollbars",
    "--window-size=960,1200",
]
MARGIN = 12
LATE_IN_THE_DRY_RUN_S = 45


def exercise(scratch: Path, name: str, mdf: str, level: int, seed: int) -> np.ndarray:
    """Fifteen repetitions of a tiring muscle."""
    bursts = ["--amplitude", "bursts", "--start", 2.5, "--cycle-rate", 0.25, "--duty", 0.7]
    signal = ["--mdf", mdf, "--level", level, "--seed", seed, "--shape", "shwedyk", "--noise", -58]
    myobench("generate", scratch / name, "--seconds", 61, "--rise", 0.3, *bursts, *signal)
    return soundfile.read(scratch / name)[0]


def pictures(scratch: Path, out: Path) -> screen.Script:
    analyzer, dry_run, generator = Daw("Analyzer"), Daw("Analyzer"), Daw("Generator")
    analyzer.set("Log", 2 / 3)
    dry_run.set("Log", 2 / 3)
    myobench("generate", scratch / "ramp.wav", "--preset", "fatiguing")
    ramp = np.tile(soundfile.read(scratch / "ramp.wav")[0], (2, 1))
    generator.set("Run", 0.5)
    muscles = [
        exercise(scratch, "a.wav", "112:64", -21, 1),
        exercise(scratch, "b.wav", "90:81", -27, 2),
    ]
    times = np.arange(60 * 48_000) / 48_000
    generator.automate("Median Frequency", (np.interp(times, [15, 60], [140, 72]) - 30) / 220)
    for daw, name, play in (
        (analyzer, "analyzer.png", lambda: analyzer.process(np.array(muscles))),
        (dry_run, "dry-run.png", lambda: dry_run.process(ramp)),
        (generator, "generator.png", lambda: generator.generate(60)),
    ):
        window = yield from screen.show(daw)
        play()
        yield from screen.shoot(window, out / name)
        yield from screen.close(window)


def study(out: Path) -> None:
    with clap_host() as host:
        visit = Visit(host.load("Analyzer"))

        def shoot(name: str) -> None:
            desktop.run("xdotool", "mousemove", 0, 0, "sleep", 2)
            desktop.picture(visit.editor).save(out / name)

        visit.set_up()
        visit.capture_mvc(before_use=lambda: shoot("mvc.png"))
        person = visit.participant
        visit.press("Start", screen.footer(visit.editor))
        visit.press("Participant", screen.header(visit.editor))
        visit.play(person.rest(4), person.contract(12, 1.02 * MVC_RMS / 2))
        desktop.wait_for_text("holding", screen.footer(visit.editor))
        shoot("participant.png")


def app(scratch: Path, out: Path) -> None:
    """Late in the hold of its dry run."""
    own_home = mock.patch.dict(os.environ, sound_server.environment(scratch / "home"))
    with own_home, desktop.running(APP):
        name = desktop.wait_for("the window", lambda: desktop.window_named("Myobench"))
        button = desktop.wait_for_text("Try", desktop.box_of(name)._replace(height=48))
        desktop.click(button.middle)
        desktop.run("xdotool", "mousemove", 0, 0, "sleep", LATE_IN_THE_DRY_RUN_S)
        desktop.picture(desktop.box_of(name)).save(out / "app.png")


def browse(html: str, scratch: Path) -> Image.Image:
    """The page as Chromium shows it, without the white around it."""
    browser = shutil.which("chromium") or sys.exit("the report's pictures need chromium")
    page, picture = scratch / "part.html", scratch / "part.png"
    page.write_text(html, encoding="utf-8")
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []  # or it refuses to start
    places = [f"--user-data-dir={scratch / 'browser'}", f"--screenshot={picture}", page.as_uri()]
    subprocess.run([browser, *BROWSER_FLAGS, *as_root, *places], check=True, capture_output=True)
    whole = Image.open(picture).convert("RGB")
    return ImageOps.expand(whole.crop(ImageOps.invert(whole).getbbox()), MARGIN, "white")


def report(scratch: Path, out: Path) -> None:
    """That of the first test's own commands."""
    for command, output in manual.examples(manual.read(ROOT / "docs/first-test.md")):
        manual.run(command, scratch)
        if output:
            break
    html = manual.read(scratch / "hold-results/report.html")
    head = html[: html.index("<h1>")]
    for name, (first, after) in REPORT_PARTS.items():
        start = html.index(first)
        part = html[start : html.index(after, start)]
        browse(head + part, scratch).save(out / f"report-{name}.png")


def figure(scratch: Path, out: Path) -> None:
    """That of the page on studies."""
    for command, _ in manual.examples(manual.read(ROOT / "docs/paper.md")):
        provide(command.split(), scratch)
        manual.run(command, scratch)
    shutil.copy(scratch / "recordings/study-results/figure.svg", out / "study.svg")


def shrink(path: Path) -> None:
    """A palette takes about a third of the bytes."""
    picture = Image.open(path).convert("RGB")
    picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1).save(path, optimize=True)


if __name__ == "__main__":
    out = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder, desktop.window_manager():
        # A relative folder keeps this machine's paths out of the picture.
        os.chdir(folder)
        os.environ["MYOBENCH_LOG_DIR"] = "Documents/Myobench"
        screen.play(pictures(Path(folder), out))
        # The embedded host works in the folder above this, which would else be the project.
        os.environ["CARGO_MANIFEST_DIR"] = f"{folder}/xtask"
        study(out)
        app(Path(folder), out)
        report(Path(folder), out)
        figure(Path(folder), out)
    for path in out.glob("*.png"):
        shrink(path)
