"""The post-selection posterior."""
