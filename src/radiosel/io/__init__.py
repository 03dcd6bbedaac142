"""Readers and writers: one gate for tables and one for images."""
