"""The selection-aware posterior."""
