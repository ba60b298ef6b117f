"""Names for the toolkit's palette."""

from vptcheck.toolkit import COLOURS

BLUE, RED, GREEN, PURPLE, ORANGE, _, BLACK, GREY = COLOURS
