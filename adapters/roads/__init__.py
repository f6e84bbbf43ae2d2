"""Travel along real roads, from an OpenStreetMap extract or from the user's own server."""
