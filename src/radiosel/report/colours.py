"""Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness."""

BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7"
YELLOW, GREY = "#F0E442", "#666666"
_REGIONS = (SKY, YELLOW, VERMILION, GREEN, PURPLE, BLUE, ORANGE)


def region_colour(index: int) -> str:
    return _REGIONS[index % len(_REGIONS)]
