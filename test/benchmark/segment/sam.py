"""SAM 2 behind those of the editor's methods that the scripted user needs on a picture."""

import time
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import torch
from boxes import Box
from harness import Array
from PIL import Image
from transformers import Sam2Model, Sam2Processor

SIDE = 1024  # of the square that it sees


@cache
def pretrained(name: str) -> tuple[Any, Any]:
    torch.set_num_threads(1)
    return Sam2Processor.from_pretrained(name), Sam2Model.from_pretrained(name).eval()


@dataclass
class Embedding:
    model: Any
    features: Any
    shape: tuple[int, ...]
    seconds: float


def embed(name: str, image: Array) -> Embedding:
    processor, model = pretrained(name)
    if image.dtype != np.uint8:
        image = np.interp(image, np.percentile(image, (0.5, 99.5)), (0, 255)).astype(np.uint8)
    start = time.process_time()
    with torch.inference_mode():
        pixels = processor(images=Image.fromarray(image).convert("RGB"), return_tensors="pt")["pixel_values"]
        features = model.get_image_embeddings(pixels)
    return Embedding(model, features, image.shape[:2], time.process_time() - start)


class Editor:
    """As its authors advise: the best of three masks by its own score for a lone click, and then its last logits."""

    def __init__(self, embedding: Embedding) -> None:
        self.changed = tuple(slice(0, size) for size in embedding.shape)
        self.warnings: list[str] = []
        self._embedding = embedding
        self._points: list[list[float]] = []
        self._inside: list[int] = []
        self._prompts: dict[str, Any] = {}
        self._found: Array = np.zeros(embedding.shape, bool)

    def click(self, point: Array, inside: bool = True) -> None:
        is_lone = not self._prompts
        self._points.append(self._placed(point))
        self._inside.append(int(inside))
        self._prompts["input_points"] = torch.tensor([[self._points]])
        self._prompts["input_labels"] = torch.tensor([[self._inside]])
        self._predict(several=is_lone)

    def box(self, corner: Array, opposite: Array) -> None:
        self._prompts["input_boxes"] = torch.tensor([[self._placed(corner) + self._placed(opposite)]])
        self._predict(several=False)

    def labels(self, region: Box) -> Array:
        return self._found[region]

    def _placed(self, point: Array) -> list[float]:
        """From a row and a column to x and y in its square, with pixels' centres at whole numbers in both."""
        return [float(each) for each in ((point + 0.5) * SIDE / self._embedding.shape - 0.5)[::-1]]

    def _predict(self, several: bool) -> None:
        embedding = self._embedding
        with torch.inference_mode():
            answer = embedding.model(image_embeddings=embedding.features, multimask_output=several, **self._prompts)
            logits = answer.pred_masks[:, :, int(answer.iou_scores.argmax())]
            self._prompts["input_masks"] = logits.clamp(-32, 32)
            self._found = torch.nn.functional.interpolate(logits, embedding.shape, mode="bilinear")[0, 0].numpy() > 0
