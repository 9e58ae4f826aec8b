"""Runs the built product, and reads what it writes."""

import csv
import json
import os
import subprocess
from pathlib import Path
from typing import Any

import dawdreamer
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUNDLES = Path(os.environ.get("MYOBENCH_BUNDLES", ROOT / "target/bundled"))
COMMAND = os.environ.get("MYOBENCH", str(ROOT / "target/release/myobench"))
APP = Path(COMMAND).with_name("myobench-app")
RATE = 48_000


def bundle(name: str, kind: str = "vst3") -> str:
    return str(BUNDLES / f"Myobench {name}.{kind}")


def myobench(*arguments: object) -> str:
    done = subprocess.run(
        [COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout


def summary(folder: Path) -> dict[str, Any]:
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def column(table: Path, name: str, channel: int = 1) -> np.ndarray:
    with table.open(newline="", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["channel"] == str(channel)]
    return np.array([float(row[name] or "nan") for row in rows])


def longest_take(logs: Path) -> Path:
    return max(logs.glob("*/frames.csv"), key=lambda path: path.stat().st_size).parent


class Daw:
    """One of the VST3 plugins in DawDreamer."""

    def __init__(self, name: str, block: int = 512) -> None:
        self.engine = dawdreamer.RenderEngine(RATE, block)
        self.plugin = self.engine.make_plugin_processor("plugin", bundle(name))
        described = self.plugin.get_parameters_description()
        self.indices = {parameter["name"]: parameter["index"] for parameter in described}

    def set(self, name: str, normalized: float) -> None:
        self.plugin.set_parameter(self.indices[name], normalized)

    def get(self, name: str) -> float:
        return self.plugin.get_parameter(self.indices[name])

    def number(self, name: str) -> float:
        """The value that a parameter shows."""
        return float(self.plugin.get_parameter_text(self.indices[name]))

    def open_editor(self) -> None:
        self.plugin.open_editor()

    def save_state(self, path: str) -> None:
        self.plugin.save_state(path)

    def load_state(self, path: str) -> None:
        self.plugin.load_state(path)

    def automate(self, name: str, normalized: np.ndarray) -> None:
        self.plugin.set_automation(self.indices[name], normalized.astype("float32"))

    def generate(self, seconds: float) -> np.ndarray:
        self.engine.load_graph([(self.plugin, [])])
        self.engine.render(seconds)
        return self.engine.get_audio()

    def process(self, channels: np.ndarray) -> np.ndarray:
        source = self.engine.make_playback_processor("source", channels.astype("float32"))
        self.engine.load_graph([(source, []), (self.plugin, ["source"])])
        self.engine.render(channels.shape[1] / RATE)
        return self.engine.get_audio()

    def close(self) -> None:
        """Unloads the plugin, which ends its take."""
        del self.plugin, self.engine
