"""Physical constants."""

GRAVITY = 9.80665
ATMOSPHERE = 101.325  # kPa
AIR_DENSITY = 1.222e-3  # t/m³
