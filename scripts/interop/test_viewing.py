"""The live window under Xvfb, and MP4 through ffmpeg."""

import json
import os
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest

from command import JOSTLE, run

GROUP_BLUE = bytes([0, 114, 178])
NO_FORCE_BLUE = bytes([96, 150, 205])


def output(*command: str | Path) -> bytes:
    return subprocess.run(command, check=True, capture_output=True).stdout


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.fixture
def display(monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1100x750x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        monkeypatch.setenv("DISPLAY", f":{server.stdout.readline().strip()}")
        yield
        server.terminate()


def screen() -> bytes:
    grab = ["-f", "x11grab", "-draw_mouse", "0", "-i", os.environ["DISPLAY"], "-frames:v", "1"]
    return output("ffmpeg", *grab, "-f", "rawvideo", "-pix_fmt", "rgb24", "-")


def is_still() -> bool:
    before = screen()
    time.sleep(0.5)
    return screen() == before


def press(*keys: str) -> None:
    """Without a window manager, keys go to the window under the pointer."""
    output("xdotool", "mousemove", "500", "400")
    for key in keys:
        output("xdotool", "keydown", key, "sleep", "0.2", "keyup", key, "sleep", "0.2")


def picture_after(key: str) -> bytes:
    before = screen()
    press(key)
    wait_until(lambda: screen() != before)
    wait_until(is_still)
    return screen()


@pytest.fixture
def live(
    display: None, tmp_path: Path, request: pytest.FixtureRequest
) -> Iterator["subprocess.Popen[bytes]"]:
    scenario, least_pixels = getattr(request, "param", ("room", 5000))
    with subprocess.Popen([JOSTLE, "run", scenario, "--live", "--quiet", "-o", tmp_path]) as process:
        try:
            wait_until(lambda: screen().count(GROUP_BLUE) > least_pixels)
            yield process
        finally:
            process.kill()


def test_the_window_pauses_shows_forces_and_stops(live: "subprocess.Popen[bytes]", tmp_path: Path) -> None:
    assert not is_still()
    press("space")
    wait_until(is_still)
    press("h")
    wait_until(lambda: GROUP_BLUE not in (pixels := screen()) and NO_FORCE_BLUE in pixels)
    press("space")
    wait_until(lambda: not is_still())
    press("q")
    assert live.wait(30) == 130
    assert json.loads((tmp_path / "summary.json").read_text())["status"] == "interrupted"


@pytest.mark.parametrize("live", [("tower", 100)], indirect=True)
@pytest.mark.usefixtures("live")
def test_keys_change_the_floor_and_turn_the_stack() -> None:
    press("space")
    wait_until(is_still)
    stack = screen()
    turned = picture_after("Left")
    assert picture_after("Right") == stack
    ground, first = picture_after("Page_Up"), picture_after("Page_Up")
    assert len({stack, turned, ground, first}) == 4
    assert first.count(GROUP_BLUE) > ground.count(GROUP_BLUE)
    assert picture_after("Page_Down") == ground


def test_watching_does_not_change_the_result(live: "subprocess.Popen[bytes]", tmp_path: Path) -> None:
    press(*["Up"] * 6)
    assert live.wait(60) == 0
    run("room", tmp_path / "unseen")
    assert (tmp_path / "trajectories.csv").read_bytes() == (tmp_path / "unseen/trajectories.csv").read_bytes()


def test_an_mp4_has_the_length_and_size_asked_for(tmp_path: Path) -> None:
    run("room", tmp_path, "--steps", "600")
    output(
        JOSTLE, "render", tmp_path, "-o", tmp_path / "a.mp4", "--until", "8", "--speed", "4", "--width", "401"
    )
    (video,) = json.loads(output("ffprobe", "-show_streams", "-of", "json", tmp_path / "a.mp4"))["streams"]
    assert (video["width"], video["nb_frames"], video["r_frame_rate"]) == (402, "51", "25/1")
