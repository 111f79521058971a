"""Where a ship floats, its GZ curve, and the part of that curve which is judged."""
