"""Bundled samples, public benchmark sets and a generator."""
