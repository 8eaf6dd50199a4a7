"""Families of codebooks, one module for each, and the matrices that they share."""
