"""The JSON that viewers send. Keys that mean nothing here, such as `override_capability_checks`, are ignored."""

from typing import Annotated, TypeVar

from pydantic import BaseModel, Field, PositiveInt, ValidationError

from varseg._server.arrays import Body

Place = Annotated[float, Field(ge=-1e9, le=1e9)]
Span = tuple[Place, Place]
Range = tuple[int, int]


class Properties(BaseModel):
    spacing: tuple[Place, Place, Place] | None = None


class Image(BaseModel):
    image_properties: Properties | None = None

    @property
    def spacing(self) -> list[float]:
        """napari flips an axis by a negative one."""
        given = self.image_properties.spacing if self.image_properties else None
        return [abs(step) for step in given or (1.0, 1.0, 1.0)]


class Target(BaseModel):
    shape: tuple[PositiveInt, PositiveInt, PositiveInt]
    dtype: str = Field("uint8", pattern="^(bool|u?int(8|16|32|64))$")


class Prompt(BaseModel):
    include_interaction: bool
    run_prediction: bool = True


class Point(Prompt):
    coordinates: tuple[Place, Place, Place]


class Box(Prompt):
    bbox_coords: tuple[Span, Span, Span]


class Drawing(Prompt):
    interaction_bbox: tuple[Range, Range, Range] | None = None


class InitialMask(BaseModel):
    run_prediction: bool = False


Message = TypeVar("Message", bound=BaseModel)


def parse(kind: type[Message], text: Body | str) -> Message:
    try:
        return kind.model_validate_json(text or "{}")
    except ValidationError as error:
        first = error.errors()[0]
        raise ValueError(f"{'.'.join(map(str, first['loc'])) or 'The request'}: {first['msg']}.") from None
