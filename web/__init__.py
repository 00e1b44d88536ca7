"""Builds the static site: the manual, the API reference, the lesson and the generator page."""
