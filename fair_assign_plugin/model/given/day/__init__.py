"""One driver's day in ticks: its legs, its timing, its loads and the rules that it breaks."""
