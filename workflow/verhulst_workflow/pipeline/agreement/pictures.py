"""Compare two drawings of a figure. Antialiasing may differ, and a mark may snap to the next pixel."""

import io

import numpy as np
from PIL import Image

# In levels of 255. A thin line that moves by a quarter of a pixel changes by up to this much.
_STRONG = 64
# The faintest things that we draw, grid lines and bands, are about 20 levels from white.
_FAINT = 12
_MOST_FAINT_PIXELS = 100  # fewer than in the shortest grid line


def _opened(png: bytes) -> tuple[np.ndarray, str | None]:
    """Decode a PNG into its pixels, and the labels that `verhulst.figures` wrote into the file."""
    image = Image.open(io.BytesIO(png))
    return np.asarray(image.convert("RGB"), dtype=np.int16), image.info.get("Labels")


def _unmatched(picture: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Measure how far each pixel's colour lies outside the range of the nine pixels around it in `other`."""
    height, width, _ = other.shape
    padded = np.pad(other, [(1, 1), (1, 1), (0, 0)], mode="edge")
    around = [padded[y : y + height, x : x + width] for y in range(3) for x in range(3)]
    too_dark = np.minimum.reduce(around) - picture
    too_light = picture - np.maximum.reduce(around)
    return np.maximum(too_dark, too_light).max(axis=2)


def picture_difference(stored: bytes, fresh: bytes) -> str | None:
    try:
        old, old_labels = _opened(stored)
    except (OSError, SyntaxError):  # Pillow raises either for a damaged file
        return "the stored file is not a picture"
    new, new_labels = _opened(fresh)
    # Pixels alone cannot tell an i from an l, or a small 6 from an 8, if they may move by one.
    if old_labels and new_labels and old_labels != new_labels:
        changed = set(old_labels.splitlines()) ^ set(new_labels.splitlines())
        return f"its labels differ: {sorted(changed) or 'in order or number'}"
    if old.shape != new.shape:
        return "the picture has another size"
    unmatched = np.maximum(_unmatched(old, new), _unmatched(new, old))
    faint_pixels = np.count_nonzero(unmatched > _FAINT)
    if unmatched.max() <= _STRONG and faint_pixels <= _MOST_FAINT_PIXELS:
        return None
    y, x = np.unravel_index(unmatched.argmax(), unmatched.shape)
    return f"the picture differs, most at {x} pixels from the left and {y} from the top"
