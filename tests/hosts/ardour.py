"""Ardour 7, as Debian packs it, in a home folder of its own."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from desktop import QUIET, run, running, wait_for
from product import RATE, bundle

LIBRARIES = next(Path("/usr/lib").glob("ardour[0-9]*"), Path("/usr/lib/ardour7"))
BLOCK_LEN = 2048
MOST_ATTEMPTS = 4
# Only SSE. With AVX-512, Ardour 7.3 now and then mixes past the end of a buffer: see docs/daws.md.
WITHOUT_AVX = {"ARDOUR_FPU_FLAGS": "15"}

# Ardour then joins JACK without a question.
CONFIG = f"""<Ardour>
  <Config>
    <Option name="try-autostart-engine" value="1"/>
    <Option name="discover-plugins-on-start" value="0"/>
    <Option name="periodic-safety-backups" value="0"/>
  </Config>
  <Extra><AudioMIDISetup><EngineStates>
    <State backend="JACK" driver="Dummy" device="" input-device="" output-device=""
      sample-rate="{RATE}" buffer-size="{BLOCK_LEN}" n-periods="2" input-latency="0"
      output-latency="0" input-channels="0" output-channels="0" lm-input="" lm-output=""
      active="1" use-buffered-io="0" midi-option="None" lru="1"/>
  </EngineStates></AudioMIDISetup></Extra>
</Ardour>"""
ANSWERED_QUESTIONS = "<instant><no-memory-warning/></instant>"


class DroppedByJackError(Exception):
    """The server has closed its connection to Ardour."""


def tool(home: Path, *command: object) -> None:
    """Runs one of Ardour's programs that need no screen."""
    environment = os.environ | WITHOUT_AVX | {"HOME": str(home), "LD_LIBRARY_PATH": str(LIBRARIES)}
    arguments = [str(it) for it in command]
    subprocess.run(arguments, env=environment, check=True, timeout=300, stdin=subprocess.DEVNULL)


def install(home: Path, *names: str) -> None:
    for name in names:
        installed = shutil.copytree(bundle(name), home / ".vst3" / Path(bundle(name)).name)
        for path in installed.rglob("*"):
            os.utime(path, (1, 1))  # the scanner's cache must be newer than the bundle
        tool(home, LIBRARIES / "ardour-vst3-scanner", "-f", installed)


def script(home: Path, name: str, *arguments: object) -> None:
    tool(home, f"{LIBRARIES.name}-lua", Path(__file__).with_name(name), *arguments)


@contextmanager
def jack_server() -> Iterator[None]:
    """Meanwhile all programs use a server without a sound card, which waits for a late client."""
    name = f"myobench-{os.getpid()}"
    settings = {
        "JACK_DEFAULT_SERVER": name,
        "JACK_NO_AUDIO_RESERVATION": "1",
        "JACK_NO_START_SERVER": "1",
    }
    server = ["jackd", "--name", name, "--no-realtime", "--sync", "--timeout", 10_000]
    driver = ["-d", "dummy", "--rate", RATE, "--period", BLOCK_LEN]
    with mock.patch.dict(os.environ, settings), running(*server, *driver, **QUIET):
        wait_for("JACK", lambda: "system:capture_1" in run("jack_lsp"))
        yield


@contextmanager
def windows(home: Path, session: Path) -> Iterator[subprocess.Popen]:
    """Starts Ardour on a session, past the questions that it asks a new user."""
    folder = home / ".config" / LIBRARIES.name
    folder.mkdir(parents=True, exist_ok=True)
    (folder / LIBRARIES.name.replace("ardour", ".a")).touch()
    (folder / "config").write_text(CONFIG)
    (folder / "instant.xml").write_text(ANSWERED_QUESTIONS)
    environment = os.environ | WITHOUT_AVX | {"HOME": str(home), "LC_ALL": "C.UTF-8"}
    command = ["ardour", "--no-splash", "--no-announcements", session]
    output = home / "ardour.log"
    try:
        with (
            output.open("w") as log,
            running(*command, env=environment, stdout=log, stderr=log) as ardour,
        ):
            yield ardour
    except Exception as error:
        printed = output.read_text(errors="replace")
        print(printed)
        if "JACK HALTED" in printed:
            raise DroppedByJackError from error
        raise


def despite_jack(attempt: Callable[[Path], None], folder: Path) -> None:
    """Runs a test in a home folder below this one, and again if JACK drops Ardour.

    On a busy machine that happens now and then while Ardour sets ports up, also with no plugin
    loaded. Any other failure stands.
    """
    for number in range(1, MOST_ATTEMPTS + 1):
        home = folder / f"home-{number}"
        home.mkdir()
        try:
            return attempt(home)
        except DroppedByJackError:
            if number == MOST_ATTEMPTS:
                raise
