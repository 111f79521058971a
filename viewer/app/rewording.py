"""The calculations name keys and options as their cures. On the page, those are controls."""

import re

_CURES = (
    (r"Add \[\[opening\]\] tables for", "In Arrange, add openings for"),
    (r"Add \[\[compartment\]\] tables|Add its compartments", "Make it a room in Arrange"),
    (r"under \[particulars\]", "in Arrange's Particulars"),
    (r"Mark it `closed`", "Tick Shut in Arrange"),
    (r"Put in the real ones, and remove `placeholder = true`", "Put in the real ones, and say so"),
    (
        r" (?:If|To) [^.]*?, add --(?:units|up|bow|baseline|centreline|mirror|envelope).*",
        " See Inspect.",
    ),
    (
        r"`(passengers|crowding_moment|survival_craft_moment|downflooding_angle|area)`",
        lambda key: key[1].replace("_", " "),
    ),
)


def for_the_page(sentence: str) -> str:
    for pattern, words in _CURES:
        sentence = re.sub(pattern, words, sentence)
    return sentence
