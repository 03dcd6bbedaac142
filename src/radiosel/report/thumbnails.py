"""Each subject's pictures for the report: a few kilobytes, so that 600 subjects fit in one page."""

import base64
import io

import numpy as np
from PIL import Image, ImageColor

from radiosel.arrays import Array
from radiosel.report.colours import region_colour

_WIDTH = 150  # pixels a sequence


def data_address(content: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _edge(inside: Array, around: bool) -> Array:
    """The pixels just inside a shape's outline, and on request those just ``around`` it."""
    padded = np.pad(inside, 1, "edge")
    edge = (padded[:-2, 1:-1] != inside) | (padded[2:, 1:-1] != inside)
    edge |= (padded[1:-1, :-2] != inside) | (padded[1:-1, 2:] != inside)
    return edge if around else edge & inside


def strip(pictures: Array, aspect: float) -> str:
    """The sequences side by side with the brain and the tumour outlined, then the regions."""
    rows, columns = pictures.shape[1:]
    size = _WIDTH, int(np.clip(_WIDTH * aspect * rows / columns, 20, 2 * _WIDTH))
    brain, labels = (np.asarray(Image.fromarray(own).resize(size, Image.Resampling.NEAREST)) for own in pictures[-2:])
    outlines = (
        (np.nonzero(_edge(brain > 0, False)), (0, 200, 255)),
        (np.nonzero(_edge(labels > 0, True)), (255, 110, 0)),
    )
    layers = []
    for picture in pictures[:-2]:
        layer = np.array(Image.fromarray(picture).resize(size, Image.Resampling.BILINEAR).convert("RGB"))
        for edge, colour in outlines:
            layer[edge] = colour
        layers.append(layer)
    palette = [(0, 0, 0), *(ImageColor.getrgb(region_colour(index)) for index in range(labels.max()))]
    content = io.BytesIO()
    whole = Image.fromarray(np.hstack([*layers, np.array(palette, np.uint8)[labels]]))
    whole.save(content, "jpeg", quality=70)  # WebP is a sixth smaller, but takes three times as long
    return data_address(content.getvalue(), "jpeg")


def outline(profile: list[float]) -> str:
    """An SVG path around a histogram whose heights run to 100."""
    return "M0 100L" + " ".join(f"{place} {100 - height:.0f}" for place, height in enumerate(profile)) + "V100"


def rows_of(png: bytes, count: int) -> list[str]:
    """A picture cut into rows of equal height."""
    whole, addresses = Image.open(io.BytesIO(png)), []
    for row in range(count):
        whole.crop((0, row * whole.height // count, whole.width, (row + 1) * whole.height // count)).save(
            content := io.BytesIO(), "png", compress_level=3
        )
        addresses.append(data_address(content.getvalue(), "png"))
    return addresses
