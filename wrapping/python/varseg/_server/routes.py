"""What each of a session's routes does. They run on a thread of the pool."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from fastapi import Response
from fastapi.responses import JSONResponse

from varseg import _core
from varseg._server import messages
from varseg._server.arrays import Array, Body, pack, unpack
from varseg._server.messages import parse
from varseg._server.prompts import Box, Click, Drawing
from varseg._server.session import Diff, Session

CAPABILITIES: dict[str, Any] = {
    "supported_interactions": dict.fromkeys(("points", "bbox2d", "bbox3d", "scribble", "lasso"), True),
    "channel_mapping": {},
    "num_interaction_channels": 0,
    "supports_initial_label": True,
    "supports_zero_shot_label_refinement": True,
    "supports_undo": True,
    "preferred_scribble_thickness": [1, 1, 1],
    "interaction_decay": None,
    "inference_session_version": f"varseg {_core.version}",
    "license": "Apache-2.0 (varseg)",
}


@dataclass
class Call:
    session: Session
    body: Body
    meta: str
    """The JSON that goes with an array."""
    most_bytes: int

    def mask(self) -> Array:
        return unpack(self.body, 3, self.most_bytes, within=self.session.shape)


def _answer(diff: Diff) -> Response:
    box = diff.region and [[part.start, part.stop] for part in diff.region]
    meta: dict[str, Any] = {"ran_prediction": diff.has_run, "bbox": box}
    if diff.values is not None:
        meta |= {"dtype": diff.values.dtype.name, "shape": diff.values.shape}
    body = b"" if diff.values is None else pack(diff.values)
    return Response(body, media_type="application/octet-stream", headers={"X-Meta": json.dumps(meta)})


def _set_image(call: Call) -> Response:
    spacing = parse(messages.Image, call.meta).spacing
    image = unpack(call.body, 4, call.most_bytes)
    call.session.set_image(image, spacing)
    return JSONResponse({"original_image_shape": image.shape})


def _set_target_buffer(call: Call) -> Response:
    call.session.set_target(parse(messages.Target, call.body).shape)
    return JSONResponse({})


def _reset(call: Call) -> Response:
    call.session.reset()
    return JSONResponse({})


def _add_point(call: Call) -> Response:
    sent = parse(messages.Point, call.body)
    click = Click.at(sent.coordinates, sent.include_interaction, call.session.shape)
    return _answer(call.session.add(click, sent.run_prediction))


def _add_box(call: Call) -> Response:
    sent = parse(messages.Box, call.body)
    box = Box.of(sent.bbox_coords, sent.include_interaction, call.session.shape)
    return _answer(call.session.add(box, sent.run_prediction))


def _add_drawing(call: Call, is_lasso: bool) -> Response:
    sent = parse(messages.Drawing, call.meta)
    drawing = Drawing.of(call.mask(), sent.interaction_bbox, sent.include_interaction, is_lasso, call.session.shape)
    return _answer(call.session.add(drawing, sent.run_prediction))


def _add_initial_mask(call: Call) -> Response:
    refines = parse(messages.InitialMask, call.meta).run_prediction
    return _answer(call.session.start_from(call.mask(), refines))


Route = Callable[[Call], Response]
WITH_JSON: dict[str, Route] = {
    "/set_target_buffer": _set_target_buffer,
    "/set_do_autozoom": lambda call: JSONResponse({}),  # The editor always finds the object's size itself.
    "/reset_interactions": _reset,
    "/add_point_interaction": _add_point,
    "/add_bbox_interaction": _add_box,
    "/predict": lambda call: _answer(call.session.predict()),
    "/undo": lambda call: _answer(call.session.undo()),
}
WITH_ARRAY: dict[str, Route] = {
    "/set_image": _set_image,
    "/add_scribble_interaction": partial(_add_drawing, is_lasso=False),
    "/add_lasso_interaction": partial(_add_drawing, is_lasso=True),
    "/add_initial_seg_interaction": _add_initial_mask,
}
