"""The Validation page's figures, tables and controls."""
