"""Data that is completable only up to rounding."""
