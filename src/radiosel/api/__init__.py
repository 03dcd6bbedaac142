"""The public functions. Paths, frames and arrays from a user end here."""
