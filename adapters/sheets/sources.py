"""Moved to `saved.sheet_files`."""

from fair_assign_plugin.adapters.sheets.saved.sheet_files import file_of as file_of
