"""What every model works with: cells, certificates, completions, and the interface."""
