"""The colours that tell classes and elements apart."""

from colorsys import hls_to_rgb


def colour(index: int) -> str:
    """Pale, and far in hue from the colours just before it."""
    return "#" + "".join(
        f"{round(255 * part):02x}" for part in hls_to_rgb((0.58 + index * 0.382) % 1, 0.8, 0.75)
    )
