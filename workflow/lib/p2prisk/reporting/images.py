"""Figures made light enough to put many in one page."""

import base64
import io

from matplotlib.image import imread, imsave

from p2prisk.files import PathLike

QUALITY = 55


def compact(image: PathLike) -> dict[str, str | int]:
    """The attributes of an HTML image that holds a PNG file's picture as WebP."""
    pixels, stream = imread(str(image)), io.BytesIO()
    imsave(stream, pixels, format="webp", pil_kwargs={"quality": QUALITY, "method": 2})
    address = "data:image/webp;base64," + base64.b64encode(stream.getvalue()).decode()
    return {"src": address, "width": pixels.shape[1], "height": pixels.shape[0]}
