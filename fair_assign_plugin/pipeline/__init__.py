"""The two stages, and the audit and repair of existing plans."""
