"""The typed work files that jobs hand to each other and to the report."""
