"""Makes the README's pictures: `cargo xtask screenshots`."""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import screen
import soundfile
from product import Daw, myobench


def exercise(scratch: Path, name: str, mdf: str, level: int, seed: int) -> np.ndarray:
    """Fifteen repetitions of a tiring muscle."""
    bursts = ["--amplitude", "bursts", "--start", 2.5, "--cycle-rate", 0.25, "--duty", 0.7]
    signal = ["--mdf", mdf, "--level", level, "--seed", seed, "--shape", "shwedyk", "--noise", -58]
    myobench("generate", scratch / name, "--seconds", 61, "--rise", 0.3, *bursts, *signal)
    return soundfile.read(scratch / name)[0]


def pictures(scratch: Path, out: Path) -> screen.Script:
    analyzer, generator = Daw("Analyzer"), Daw("Generator")
    analyzer.set("Log", 2 / 3)
    generator.set("Run", 0.5)
    muscles = [
        exercise(scratch, "a.wav", "112:64", -21, 1),
        exercise(scratch, "b.wav", "90:81", -27, 2),
    ]
    times = np.arange(60 * 48_000) / 48_000
    generator.automate("Median Frequency", (np.interp(times, [15, 60], [140, 72]) - 30) / 220)
    for daw, name, play in (
        (analyzer, "analyzer.png", lambda: analyzer.process(np.array(muscles))),
        (generator, "generator.png", lambda: generator.generate(60)),
    ):
        window = yield from screen.show(daw)
        play()
        yield from screen.shoot(window, out / name)
        yield from screen.close(window)


if __name__ == "__main__":
    out = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder, screen.window_manager():
        # A relative folder keeps this machine's paths out of the picture.
        os.chdir(folder)
        os.environ["MYOBENCH_LOG_DIR"] = "Documents/Myobench"
        screen.play(pictures(Path(folder), out))
