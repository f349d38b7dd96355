"""first_prompt.py: starts the installed varseg-serve, and sends it one click by nnInteractive's own client."""

import subprocess
import sys
from pathlib import Path

import numpy as np
from nnInteractive.inference.remote.remote_session import nnInteractiveRemoteInferenceSession

ball = np.linalg.norm(np.indices((32, 32, 32)) - 15, axis=0) < 9
line = [Path(sys.executable).with_name("varseg-serve"), "--port", "0"]
with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
    try:
        (address,) = [word for word in server.stdout.readline().split() if word.startswith("http://127.0.0.1:")]
        with nnInteractiveRemoteInferenceSession(address) as client:
            client.set_image((100 * ball + np.random.default_rng(0).normal(0, 5, ball.shape))[np.newaxis])
            client.set_target_buffer(mask := np.zeros(ball.shape, np.uint8))
            client.add_point_interaction((15, 15, 15), True)
    finally:
        server.terminate()
assert np.count_nonzero(mask != ball) < 0.1 * ball.sum(), "The click did not give the ball"
print(f"varseg-serve answered, and one click gave {mask.sum()} voxels.")
