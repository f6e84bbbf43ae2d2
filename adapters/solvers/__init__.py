"""OR-Tools and PyVRP."""
