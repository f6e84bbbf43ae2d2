"""From rows to requests, drivers and a map."""
