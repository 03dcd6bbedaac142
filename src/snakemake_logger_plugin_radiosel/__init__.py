"""Snakemake finds a logger by this package's name."""

from radiosel.pipeline.terminal import Terminal as LogHandler

__all__ = ["LogHandler"]
