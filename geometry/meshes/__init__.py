"""How triangles hang together, and how loose points and loops become triangles."""
