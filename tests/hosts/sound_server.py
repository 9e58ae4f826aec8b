"""A PulseAudio server of the test's own, with one virtual interface."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from desktop import QUIET, run, running, wait_for

NAME = "Amplifier"
CHANNELS = 4
# The microphones' own names, so that the server would mix them if it were allowed to.
POSITIONS = "front-left,front-right,rear-left,rear-right"


def environment(home: Path) -> dict[str, str]:
    """What keeps a server and its clients away from the user's own."""
    home.mkdir(mode=0o700, exist_ok=True)
    folders = dict.fromkeys(["HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"], str(home))
    return folders | {"PULSE_SERVER": f"unix:{home}/native"}


@contextmanager
def sound_server(rate: int) -> Iterator[subprocess.Popen]:
    """Its interface gives back what is played into it. It needs `environment` to be in force."""
    socket = os.environ["PULSE_SERVER"].removeprefix("unix:")
    modules = [
        f"module-native-protocol-unix auth-anonymous=1 socket={socket}",
        (
            f"module-null-sink sink_name=cable format=float32le rate={rate} channels={CHANNELS} "
            f"channel_map={POSITIONS} norewinds=1 sink_properties=device.description={NAME}"
        ),
    ]
    options = ["-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm"]
    with running("pulseaudio", *options, *(f"--load={it}" for it in modules), **QUIET) as server:
        wait_for("the sound server", lambda: "cable" in run("pactl", "list", "short", "sources"))
        yield server


@contextmanager
def playing(samples: np.ndarray, rate: int, channel: int, file: Path) -> Iterator[subprocess.Popen]:
    """Into one channel of the interface, counted from 1."""
    frames = np.zeros((len(samples), CHANNELS), "<f4")
    frames[:, channel - 1] = samples
    frames.tofile(file)
    layout = [f"--rate={rate}", f"--channels={CHANNELS}", f"--channel-map={POSITIONS}"]
    # A long buffer, so that a busy machine leaves no hole in what is played.
    options = ["--raw", "--format=float32le", "--device=cable", "--latency-msec=2000"]
    with running("pacat", *options, *layout, file, **QUIET) as player:
        yield player
