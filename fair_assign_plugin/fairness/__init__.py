"""The paper: notions, checker, Algorithms 1 and 2, exact decision. No geography."""
