"""Trains a model on phantoms alone, and writes a file for --model. It needs PyTorch, and uses one core."""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch

from varseg import _core
from varseg._training import fields, phantoms
from varseg._training.model_file import Model
from varseg._training.network import Network, untrained
from varseg._training.training import MEMORY, cooling, train, validate


def first_model(axes: int, start: str | None) -> Model:
    if start is None:
        return untrained(axes, [name for name in _core.channel_names() if axes == 2 or not name.endswith("hue")])
    return Model.from_bytes(_core.built_in_model(axes)) if start == "built-in" else Model.read(start, axes)


def main() -> None:
    parser = argparse.ArgumentParser("python -m varseg._training", description=__doc__)
    parser.add_argument("axes", type=int, choices=(2, 3))
    parser.add_argument("steps", type=int)
    parser.add_argument("model", type=Path)
    parser.add_argument("--start", help='a model file to go on from, or "built-in"; else random weights')
    parser.add_argument("--rate", type=float, default=1.5e-3, help="the highest learning rate")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--bfloat16", action="store_true", help="twice as fast where the processor has it")
    parser.add_argument("--validation", type=int, default=60, help="the number of phantoms to check on")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    rates = [options.rate * min((step + 1) / 100, cooling(step / options.steps)) for step in range(options.steps)]
    with fields.seeded(options.seed):
        try:
            model = first_model(options.axes, options.start)
        except ValueError as error:
            parser.exit(1, f"{error}\n")
        history = f"{model.description} {options.steps} steps on phantoms from seed {options.seed}.".strip()
        network, scores = Network(replace(model, description=history)), []
        precision = torch.bfloat16 if options.bfloat16 else torch.float32
        memory = min(MEMORY, options.steps // 10 + 1)
        for score in train(network, phantoms.scans(options.axes), rates, options.model, precision, memory):
            scores.append(score)
            if len(scores) % 250 == 0:
                minutes = time.process_time() / 60
                print(f"{len(scores)} steps, {minutes:.1f} min: soft Dice {np.mean(scores[-250:]):.3f}", flush=True)
    checked = validate(options.axes, options.model, options.validation)
    print("Dice on other phantoms at 1, 2 and 3 clicks:", *(f"{score:.3f}" for score in checked))


if __name__ == "__main__":
    main()
