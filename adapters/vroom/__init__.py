"""VROOM: its input and output formats, and the solver as a peer."""
