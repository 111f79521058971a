"""What the viewer and the stand-alone page share: a scene as JSON, and the scripts that draw it."""
