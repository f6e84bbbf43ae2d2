"""The parts of a plan's CSV file and workbook, written and read."""
