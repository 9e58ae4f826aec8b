"""The CLAP plugins in the embedded host, with windows."""

import json
import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from product import RATE, bundle


class ClapHost:
    def __init__(self, process: subprocess.Popen[str]) -> None:
        self.process = process

    def ask(self, order: str, arguments: object) -> str:
        assert self.process.stdin and self.process.stdout
        print(json.dumps({order: arguments}), file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        if not answer:
            raise RuntimeError(f"the host ended at {order}")
        return answer.strip()

    def load(self, name: str) -> "ClapPlugin":
        return ClapPlugin(self, int(self.ask("Load", bundle(name, "clap"))))


class ClapPlugin:
    """Worked like a `product.Daw`."""

    def __init__(self, host: ClapHost, index: int) -> None:
        self.host, self.index = host, index

    def open_editor(self) -> None:
        self.host.ask("Open", self.index)

    def process(self, channels: np.ndarray) -> None:
        self.host.ask("Play", [self.index, channels.tolist()])

    def generate(self, seconds: float) -> None:
        self.process(np.zeros((2, round(seconds * RATE))))

    def number(self, name: str) -> float:
        return float(self.host.ask("Read", [self.index, name]).split()[0])

    def save_state(self, path: str) -> None:
        self.host.ask("Save", [self.index, path])

    def load_state(self, path: str) -> None:
        self.host.ask("Restore", [self.index, path])


@contextmanager
def clap_host() -> Iterator[ClapHost]:
    """Fails if the host does not end cleanly."""
    command = [os.environ["MYOBENCH_XTASK"], "windows"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        yield ClapHost(process)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
