"""What the adapters of other solvers share."""
