"""What a sheet's titles mean, and how its cells are spelled."""
