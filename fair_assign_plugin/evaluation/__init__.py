"""What fairness costs: metrics, comparisons, sweeps and reports."""
