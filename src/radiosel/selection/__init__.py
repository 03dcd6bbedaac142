"""Outcomes and the two selection stages."""
