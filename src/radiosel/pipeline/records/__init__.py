"""The steps, and the traces of what their files were made from."""
