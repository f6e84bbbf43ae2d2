"""Files as they are saved: CSV and workbooks, as rows of text."""
