"""Drives a real window with xdotool, on a display of its own. The tests, the benchmark and the animation share it."""

import atexit
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

SIZE = (1280, 800)


@cache
def start_display() -> None:
    """Before Qt starts. The user's own display and napari settings are left alone."""
    listening, telling = os.pipe()
    line = ["Xvfb", "-displayfd", str(telling), "-screen", "0", "{}x{}x24".format(*SIZE), "-nolisten", "tcp"]
    server = subprocess.Popen([*line, "-terminate"], pass_fds=[telling], stderr=subprocess.DEVNULL)
    os.close(telling)
    with os.fdopen(listening) as number:
        os.environ["DISPLAY"] = ":" + number.readline().strip()
    assert server.poll() is None, "Xvfb did not start"
    settings = tempfile.TemporaryDirectory()
    atexit.register(settings.cleanup)
    os.environ.pop("WAYLAND_DISPLAY", None)
    os.environ.update(
        QT_QPA_PLATFORM="xcb", XDG_CONFIG_HOME=settings.name, XDG_CACHE_HOME=settings.name, XDG_DATA_HOME=settings.name
    )
    from napari.qt import get_qapp

    # It keeps the server alive, which ends with its last client.
    get_qapp()


def pump(seconds: float = 0.05) -> None:
    from qtpy.QtCore import QEventLoop, QTimer

    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def until(holds: Callable[[], object], patience: float = 60) -> None:
    end = time.monotonic() + patience
    while not holds():
        assert time.monotonic() < end, "The window did not get there"
        pump(0.01)


def xdotool(*words: object) -> None:
    """Returns once the window has handled the events."""
    from qtpy.QtGui import QCursor

    tool = subprocess.Popen(["xdotool", *map(str, words)])
    until(lambda: tool.poll() is not None)
    assert tool.returncode == 0
    QCursor.pos()  # A round trip to the server, so that all its events have come.
    pump()


def press(widget: Any) -> None:
    from qtpy.QtCore import QPoint
    from qtpy.QtWidgets import QCheckBox

    assert widget.isVisible()
    middle = widget.rect().center()
    centre = widget.mapToGlobal(QPoint(10, middle.y()) if isinstance(widget, QCheckBox) else middle)
    xdotool("mousemove", centre.x(), centre.y(), "click", 1)


def answer(*words: object) -> None:
    """Sends these to the next modal dialog, once it is there."""
    from qtpy.QtCore import QTimer
    from qtpy.QtWidgets import QApplication

    def look() -> None:
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog.property("answered") or not dialog.windowHandle().isExposed():
            QTimer.singleShot(20, look)
        else:
            dialog.setProperty("answered", True)
            # So that a dialog which stays makes a test fail, and not hang.
            QTimer(dialog, singleShot=True, timeout=dialog.reject).start(30_000)
            subprocess.Popen(["xdotool", "windowfocus", str(int(dialog.winId())), "sleep", "0.3", *map(str, words)])

    QTimer.singleShot(20, look)


class Hand:
    """A user at one viewer. Places are voxels of the layer as it is shown."""

    def __init__(self, viewer: Any, panel: Any) -> None:
        self.viewer, self.panel = viewer, panel
        self.window, self.canvas = panel.window(), viewer.window._qt_viewer.canvas
        self.window.setGeometry(0, 0, *SIZE)
        until(lambda: self.window.windowHandle().isExposed())
        pump(0.2)
        viewer.reset_view()

    @property
    def work(self) -> Any:
        return self.panel.current.work

    def pixel_of(self, place: Sequence[float], side: int | None = None) -> tuple[int, int]:
        """In the large view, or in that one of the two beside it."""
        from qtpy.QtCore import QPoint

        canvas = self.canvas if side is None else self.panel.desk.views.sides[side].widget.canvas
        world = np.array(self.work.labels.data_to_world(place))[list(canvas.viewer.dims.displayed)]
        x, y = (canvas.view.transform * canvas.view.scene.transform).map(world[::-1])[:2]
        pixel = canvas.native.mapToGlobal(QPoint(round(x), round(y)))
        return pixel.x(), pixel.y()

    def unfold(self, widget: Any) -> None:
        """Opens More, and turns to the control's tab."""
        more = self.panel.more
        self.panel.fold.expand(animate=False)
        more.setCurrentIndex(next(tab for tab in range(more.count()) if more.widget(tab).isAncestorOf(widget)))
        xdotool("windowfocus", int(self.window.winId()))

    def press(self, wanted: Any) -> None:
        """A control under More, or a button there by its name."""
        widget = self.panel.more.buttons[wanted] if isinstance(wanted, str) else wanted
        self.unfold(widget)
        press(widget)

    def choose(self, box: Any, text: str) -> None:
        """In a list under More that drops down."""
        self.unfold(box)
        pixel = box.mapToGlobal(box.rect().center())
        xdotool("mousemove", pixel.x(), pixel.y(), "mousedown", 1)
        until(box.view().isVisible, 10)
        entry = box.view().visualRect(box.model().index(box.findText(text), 0))
        pixel = box.view().viewport().mapToGlobal(entry.center())
        xdotool("mousemove", pixel.x(), pixel.y(), "mousemove", pixel.x() + 20, pixel.y(), "sleep", 0.5, "mouseup", 1)

    def wheel(self, notches: int, holding: str = "") -> None:
        """Away from the user if above 0, wherever the mouse is."""
        down, up = (["keydown", holding], ["keyup", holding]) if holding else ([], [])
        xdotool(*down, "click", "--repeat", abs(notches), "--delay", 5, 4 if notches > 0 else 5, *up)

    def scroll_to(self, place: Sequence[float]) -> None:
        self.panel.current.go_to(np.array(place))

    def settle(self) -> None:
        until(lambda: not self.work.worker.pending)

    def click(self, place: Sequence[float], button: int = 1, holding: str = "", waits: bool = True) -> None:
        self.scroll_to(place)
        down, up = (["keydown", holding], ["keyup", holding]) if holding else ([], [])
        xdotool("mousemove", *self.pixel_of(place), *down, "click", button, *up)
        if waits:
            self.settle()

    def drag(self, places: Sequence[Sequence[float]], button: int = 1) -> None:
        self.scroll_to(places[0])
        xdotool("mousemove", *self.pixel_of(places[0]), "mousedown", button)
        for place in places[1:]:
            xdotool("mousemove", *self.pixel_of(place))
        xdotool("mouseup", button)
        self.settle()

    def key(self, name: str, waits: bool = True) -> None:
        xdotool("windowfocus", int(self.window.winId()))
        self.canvas.native.setFocus()
        xdotool("key", name)
        if waits:
            self.settle()

    def screenshot(self) -> Any:
        from PIL import Image
        from qtpy.QtGui import QImage

        pump(0.15)
        picture = self.window.screen().grabWindow(0).toImage().convertToFormat(QImage.Format.Format_RGBA8888)
        return Image.frombytes("RGBA", SIZE, picture.bits().asstring(picture.sizeInBytes())).convert("RGB")
