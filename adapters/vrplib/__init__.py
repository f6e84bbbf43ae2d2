"""VRPLIB, TSPLIB and Solomon instances, and their solution files."""
