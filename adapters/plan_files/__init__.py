"""Our own JSON files: plans, audits and repairs."""
