"""What fairness costs: metrics, and methods compared side by side."""
