"""PyVRP, as a router and as a peer."""
