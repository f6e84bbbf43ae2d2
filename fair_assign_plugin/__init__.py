"""Certified-fair assignment of requests to drivers, for existing routing stacks."""

__version__ = "0.1.0"
