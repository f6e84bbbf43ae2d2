"""Spreadsheets in and out.

The readers and writers are here. They build on `plans`, `contents`, `tables` and `saved`.
"""
