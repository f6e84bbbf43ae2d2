"""GeoJSON, for maps and GIS programs."""
