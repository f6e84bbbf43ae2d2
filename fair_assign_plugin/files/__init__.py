"""Files in and out: `read`, `write`, and the table of formats behind them."""
