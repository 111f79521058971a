"""The clips that each axis of free trim takes, on van Santen's barge."""

from measuring import counting_clips, verdict

from metacentre.hydro import gz_curve
from metacentre.models import load_ship


def main() -> None:
    barge = load_ship("barge")
    # About y, the barge has no balance from 74° to 90°, and showing that takes many more.
    heels = range(0, 71, 5)
    for axis in "xyz":
        with counting_clips() as clips:
            gz_curve(barge, heels=heels, axis=axis)
        verdict(f"Clips a point about {axis}", sum(clips) / len(heels), at_most=5)


if __name__ == "__main__":
    main()
