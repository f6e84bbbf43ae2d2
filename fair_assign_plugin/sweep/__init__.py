"""Sweeps over many instances, on local processes or a cluster, with results that resume."""
