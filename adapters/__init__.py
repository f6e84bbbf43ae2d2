"""Files and solvers: everything that speaks another tool's language."""
