"""Calculations written apart from the product, which they never import: the source of expected values."""
