"""A real `varseg-serve` on a free port of loopback. The tests and the benchmark share it."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from nnInteractive.inference.remote.remote_session import nnInteractiveRemoteInferenceSession as Client

COMMAND = [sys.executable, "-m", "varseg._server"]


class Server:
    """Its home, its temporary folder and its working folder are one empty folder."""

    def __init__(self, *words: object, key: str = "") -> None:
        self._scratch, self._log = tempfile.TemporaryDirectory(), tempfile.NamedTemporaryFile()  # noqa: SIM115
        self.folder, self.key = Path(self._scratch.name), key
        variables = os.environ | {"HOME": str(self.folder), "TMPDIR": str(self.folder), "VARSEG_KEY": key}
        line = [*COMMAND, "--port", "0", *map(str, words)]
        self.process = subprocess.Popen(line, stdout=subprocess.PIPE, stderr=self._log, cwd=self.folder, env=variables)
        assert self.process.stdout
        said = re.search(r"http://127\.0\.0\.1:(\d+)", self.process.stdout.readline().decode())
        assert said, self.log
        self.url, self.port = said[0], int(said[1])

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.communicate()
        self._log.close()
        self._scratch.cleanup()

    @property
    def log(self) -> str:
        return Path(self._log.name).read_text()

    def megabytes(self, kind: str = "VmRSS") -> float:
        """VmHWM is the peak."""
        (kilobytes,) = re.findall(rf"{kind}:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())
        return int(kilobytes) / 1000

    def client(self, image: Any = None, spacing: Any = None) -> Any:
        client = Client(self.url, self.key)
        if image is not None:
            client.set_image(image[np.newaxis], {} if spacing is None else {"spacing": spacing})
            client.set_target_buffer(np.zeros(image.shape, np.uint8))
        return client
