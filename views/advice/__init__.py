"""What every analysis gives beside its numbers: trust, suggestion, robustness and methods."""
