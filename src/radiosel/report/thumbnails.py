"""Each subject's pictures for the report: a few kilobytes, so that 600 subjects fit in one page."""

import base64
import io

import numpy as np
from PIL import Image, ImageColor, ImageFilter

from radiosel.arrays import Array
from radiosel.report.colours import region_colour

_WIDTH = 150  # pixels a sequence


def data_address(content: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def strip(pictures: Array, aspect: float) -> str:
    """The sequences side by side with the tumour outlined, then the regions."""
    rows, columns = pictures.shape[1:]
    size = _WIDTH, int(np.clip(_WIDTH * aspect * rows / columns, 20, 2 * _WIDTH))
    labels = np.asarray(Image.fromarray(pictures[-1]).resize(size, Image.Resampling.NEAREST))
    tumour = Image.fromarray(np.uint8(255) * (labels > 0))
    edge = np.asarray(tumour.filter(ImageFilter.MaxFilter(3))) != np.asarray(tumour.filter(ImageFilter.MinFilter(3)))
    layers = []
    for picture in pictures[:-1]:
        layer = np.array(Image.fromarray(picture).resize(size, Image.Resampling.BILINEAR).convert("RGB"))
        layer[edge] = 255, 110, 0
        layers.append(layer)
    palette = [(0, 0, 0), *(ImageColor.getrgb(region_colour(index)) for index in range(labels.max()))]
    content = io.BytesIO()
    whole = Image.fromarray(np.hstack([*layers, np.array(palette, np.uint8)[labels]]))
    whole.save(content, "webp", quality=70, method=1)
    return data_address(content.getvalue(), "webp")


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
