"""A participant's visit, worked by mouse in the analyzer's editor."""

from collections.abc import Callable

import desktop
import numpy as np
import screen
from clap_host import ClapPlugin
from desktop import Box, click, wait_for, wait_for_text
from participant import Participant

RATE = 2000
ATTEMPTS_RMS = [0.08, 0.1, 0.09]
MVC_RMS = max(ATTEMPTS_RMS)
LEAD_IN_S = 4
BUTTON_MARKER_S = 14
NOTE_MARKER_S = 20


class Visit:
    def __init__(self, plugin: ClapPlugin) -> None:
        self.plugin = plugin
        self.participant = Participant(RATE)
        plugin.activate(RATE, 1)
        plugin.transport(is_playing=False, is_recording=False)
        self.play(self.participant.rest(3))
        self.editor = screen.open_editor(plugin)

    def play(self, *stretches: np.ndarray) -> None:
        self.plugin.process(np.concatenate(stretches)[np.newaxis])

    def press(self, word: str, area: Box) -> None:
        click(wait_for_text(word, area).middle)

    def set_up(self) -> None:
        self.press("Study", screen.header(self.editor))
        panel = screen.settings(self.editor)
        desktop.type_over(screen.control_beside("Participant", panel), "P07")
        desktop.type_over(screen.control_beside("Condition", panel), "fresh")
        desktop.choose(panel, "target", "Hold")

    def capture_mvc(self, before_use: Callable[[], object] = lambda: None) -> None:
        self.press("Capture", screen.footer(self.editor))
        x, y = self.editor.middle
        dialog = Box(x - 310, y - 170, 620, 340)
        start = wait_for_text("Start", dialog)
        for rms in ATTEMPTS_RMS:
            click(start.middle)
            wait_for("the countdown", lambda: screen.shows_colour(dialog, screen.ORANGE))
            person = self.participant
            self.play(person.rest(3.5), person.contract(4, rms), person.rest(3))
            wait_for("the attempt's end", lambda: not screen.shows_colour(dialog, screen.ORANGE))
        before_use()
        self.press("Use", dialog._replace(top=start.top - 10, height=34))
        wait_for("the dialog to close", lambda: not desktop.find_text("Maximal", dialog))

    def hold(self, held_s: float, median_hz: tuple[float, float], is_started: bool) -> None:
        """One that is started by the button also gets two markers."""
        person = self.participant
        held = person.contract(held_s, MVC_RMS / 2, median_hz)
        signal = np.concatenate([person.rest(LEAD_IN_S), held, person.contract(6, MVC_RMS / 4)])
        first, second, third = np.split(signal, [BUTTON_MARKER_S * RATE, NOTE_MARKER_S * RATE])
        if is_started:
            self.press("Start", screen.footer(self.editor))
        self.play(first)
        strip = screen.strip(self.editor)
        wait_for_text("holding", strip)
        if is_started:
            effort = wait_for_text("Effort", strip)
            click((effort.left - 36, effort.middle[1]))  # Mark, whose word "Marker" has too
            wait_for_text("marker", strip._replace(width=strip.width // 2))
        self.play(second)
        if is_started:
            self.plugin.note(48)
        self.play(third)
        wait_for_text("held", strip)
        self.play(person.rest(12))

        def has_ended() -> object:
            self.play(person.rest(0.5))
            return desktop.find_text("Next", strip)

        wait_for("the trial to end by itself", has_ended)
