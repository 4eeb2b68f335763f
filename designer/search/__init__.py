"""The search behind ``designer run``."""
