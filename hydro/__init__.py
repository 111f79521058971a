"""Ship statics: every calculation, as one call that returns a frozen result."""

import lazy_loader

# The public names stand in __init__.pyi. Each is imported when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
