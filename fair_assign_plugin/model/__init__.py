"""Frozen, validated data: problem, profits, assignment and plan."""
