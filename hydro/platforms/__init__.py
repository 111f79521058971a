"""Bodies that may heel about any axis: twist, energy, and the path of least stability."""
