"""The route-aware assignment."""
