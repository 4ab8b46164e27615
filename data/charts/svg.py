"""Vega-Lite specifications as pictures, drawn by a second process.

vl-convert can end its process with no exception, as it does under `ulimit -v`, and that must not
take a solved run with it. It also takes most of a second to start. So this file is started as a
program, which stays to answer a line of JSON with another. It imports no other part of scotmod.
"""

import atexit
import base64
import json
import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

_drawers: dict[int, subprocess.Popen[bytes]] = {}
"""Drawing processes, by their parent's id, so that a forked copy does not share its parent's."""
_one_at_a_time = threading.Lock()


class DrawingError(RuntimeError):
    """A chart could not be drawn. The message says why."""


def draw(specs: Sequence[Mapping[str, Any]]) -> list[str]:
    """Draw each Vega-Lite specification as SVG text."""
    return [picture.decode() for picture in pictures(specs, "svg")]


def pictures(specs: Sequence[Mapping[str, Any]], kind: str) -> list[bytes]:
    """Draw each specification, as the bytes of an "svg", "png" or "pdf" file."""
    if not specs:
        return []
    request, answer = json.dumps([kind, specs]).encode() + b"\n", None
    with _one_at_a_time:
        try:
            drawer: Any = _drawer()
            drawer.stdin.write(request)
            drawer.stdin.flush()
            answer = json.loads(drawer.stdout.readline())
        except (OSError, ValueError) as error:
            raise DrawingError(
                "the program that draws charts stopped, or could not start. A limit on virtual "
                "memory, such as `ulimit -v`, is the usual cause"
            ) from error
        finally:
            if answer is None:  # after Ctrl-C too, or the next request would get this answer
                _stop()
    if isinstance(answer, str):
        raise DrawingError(answer)
    return [base64.b64decode(picture) for picture in answer]


@contextmanager
def drawing_aside() -> Iterator[None]:
    """Start the second process now, so that it is ready when there is something to draw."""
    is_ours = os.getpid() not in _drawers
    with suppress(OSError):
        _drawer(warm_up=True)
    try:
        yield
    finally:
        if is_ours:
            _stop()


def _drawer(*, warm_up: bool = False) -> subprocess.Popen[bytes]:
    if (drawer := _drawers.get(os.getpid())) is None or drawer.poll() is not None:
        _stop()
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        command = [sys.executable or "", "-P", __file__, str(int(warm_up)), *map(str, sys.path)]
        _drawers[os.getpid()] = subprocess.Popen(command, stderr=subprocess.DEVNULL, **pipes)
    return _drawers[os.getpid()]


@atexit.register
def _stop() -> None:
    if drawer := _drawers.pop(os.getpid(), None):
        with suppress(OSError), drawer:
            drawer.kill()


def _answer(kind: str, specs: Sequence[dict[str, Any]]) -> list[str] | str:
    """The pictures in base 64, or why there are none."""
    try:
        import vl_convert

        makers: dict[str, Any] = {
            "svg": lambda spec: vl_convert.vegalite_to_svg(spec).encode(),
            "png": lambda spec: vl_convert.vegalite_to_png(spec, scale=3),
            "pdf": vl_convert.vegalite_to_pdf,
        }
        return [base64.b64encode(makers[kind](spec)).decode() for spec in specs]
    except Exception as error:
        return f"{type(error).__name__}: {' '.join(str(error).split())[:200]}"


def _serve(warm_up: str, *search_path: str) -> None:
    sys.path.extend(search_path)
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a crash leaves no core file
    if int(warm_up):
        # The first chart takes half a second longer than the rest.
        axis = {"field": "x", "type": "quantitative", "title": "x"}
        sample = {"data": {"values": [{"x": x} for x in range(5)]}, "title": "x"}
        encoding = {"x": axis, "y": axis, "color": {"field": "x"}}
        _answer("svg", [sample | {"mark": m, "encoding": encoding} for m in ("line", "bar")])
    for line in sys.stdin.buffer:
        print(json.dumps(_answer(*json.loads(line))), flush=True)


if __name__ == "__main__":
    _serve(*sys.argv[1:])
